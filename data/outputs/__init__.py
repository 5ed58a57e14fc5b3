"""A solution's routes as a table, a workbook, a map file or a picture."""
