"""The contest rules, as pure functions."""
