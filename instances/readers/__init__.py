"""The files of other programs, and of people. Each reader fills a `ParsedFile`, which `parsed` defines.

Start with `formats`, which tells from a file's content which reader it needs. Tables, in CSV or in a `workbook`,
share `table` (rows and cells), `headings` and `columns` (what each column holds), and `names` (spellings and totals).
`demands` turns the traffic of any format into demands.
"""
