"""Embedded mail servers and simulated contests."""
