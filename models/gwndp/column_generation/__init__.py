"""Network design by column generation: lightpaths on the fibre layer, and traffic routes on the lightpath layer.

Start with ``master``. ``routes`` prices its columns; ``cuts``, ``residual_capacity`` and ``branch_and_price`` add
rows on its ``original_variables``.
"""
