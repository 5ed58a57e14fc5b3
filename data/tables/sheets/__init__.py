"""The cells of a CSV file, a workbook or a DataFrame."""
