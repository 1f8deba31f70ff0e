"""Newbuilding minimum thickness. Advice beside an item's status, which it never changes."""
