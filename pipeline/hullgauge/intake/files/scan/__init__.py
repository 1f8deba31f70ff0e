"""Scans and photographs of pages to the words and lines that the PDF table finder takes.

`document` drives a child process, which alone imports the extra `[ocr]`. There `pictures` decodes a page, `cleaning`
and `geometry` make it level and black on white, `segments` finds its rules and lines of text, and `engine` reads them.
"""
