"""The header finder, for plain tables, forms and PDFs.

`roles` says what each text can be in a header, `band` which rows make the header, and `mapping` what each column then
holds. `doubts` asks where that is not sure, and puts the answers into the mapping.
"""
