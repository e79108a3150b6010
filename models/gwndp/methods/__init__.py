"""The methods of the table in `wavecol.models.gwndp.table`."""
