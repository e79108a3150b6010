"""Results for people: summaries, tables and the report page."""
