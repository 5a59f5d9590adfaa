"""Columns of numbers in text files and workbooks, however they were typed or exported.

Read `cells` and `headings` first, for one number and one name. `layout` finds the rows in a text
and `workbooks` the sheet, from which `parsing` builds the class in `table`. `columns` then chooses
among its columns for `profiles` and `soundings`. `words` is for files whose lines differ in length.
"""
