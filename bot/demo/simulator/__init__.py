"""Seeded contests with planted faults and known truth."""
