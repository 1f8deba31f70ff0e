"""Word documents (.docx): their tables, one under another with the paragraphs between them, as one sheet."""
