"""The report of a result as one HTML page. Start with ``page``; ``blocking`` explains the refusals."""
