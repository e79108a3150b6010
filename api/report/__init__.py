"""The report of a result as one HTML page. Start with ``page``, which fills the template ``page.html``.

The words come from ``findings`` and ``blocking``, and the pictures from ``network_map`` and ``spectrum_map``. None of
them needs a script. ``script_data`` gives the scripts their facts, and ``picking.js`` is where those start.
"""
