"""Results for people. Start with ``summary``, the lines that a solve prints; ``overview`` does so for an instance.

``lightpaths`` and ``outages`` fill ``tables``, ``terminal`` shows progress, and ``gnpy`` hands a plan to GNPy.
``usage`` lays a plan on the links, for the plots and the report.
"""
