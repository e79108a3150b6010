"""The files of other programs, and of people. Each reader fills a `ParsedFile`, which `parsed` defines.

Start with `formats`, which tells from a file's content which reader it needs. Tables, in CSV or in a `workbook`,
share `table` (rows and cells), `headings` and `columns` (what each column holds), `names` (spellings) and
`skipped_rows` (totals and notes). `assembly` then makes the instance, with `demands` or `flexible_demands` for the
traffic, and `spectrum` for the grid.
"""
