"""Accounts for every figure of a file after it has been read, and asks about those that are left."""
