"""Tables as labs keep them, in stages.

1. Cells: `workbooks` and `text_files` turn bytes into pages of filled cells.
2. Header: `layout` finds the tables on a page, `headings` names their columns, and `choosing` picks one.
3. Units and numbers: `column_units` with `unit_words`, `decimals` and `columns`.
4. Rows: `summaries` finds the statistics among them, by `statistic_words` and `coincidences`.
   `account` says what was read.
"""
