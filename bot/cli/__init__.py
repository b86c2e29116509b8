"""The refbot command."""
