"""Stations that sent no log: all that is known of them is what the others logged."""
