"""Faults of a whole log: proven by its partners, and read as corrected."""
