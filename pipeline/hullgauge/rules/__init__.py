"""The acceptance rules. Pure functions: no I/O and no clock."""
