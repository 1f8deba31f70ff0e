"""A PDF to sheets, one a table.

`ink` takes each page's words and lines in a process of its own, `document` drives it, and `edits` applies what was done
in a viewer. A page's words become `phrases`, and with its `ruling` they become `rows`. `tables` follows each `header`
and its `columns` over the pages.
"""
