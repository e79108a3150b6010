"""The methods of the table in `wavecol.models.rwa.table`, one a file."""
