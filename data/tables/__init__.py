"""Tables as planners keep them and order systems export them, read into an instance.

Start at `problem.py`. Each folder imports only from those listed before it.

- `headings`: the words of a heading, and the role that they suggest.
- `sheets`: the cells of a CSV file, a workbook or a DataFrame.
- `columns`: what a column holds, what the user says of it, and the questions that remain.
- `loads`, `times`: the two things whose units must agree across the tables.
- `legs`, `stops`, `depots`, `vehicles`: one for each kind of table.
"""
