"""Bytes to tidy rows, each carrying its file, sheet and cell."""
