"""Answering an entrant's mail."""
