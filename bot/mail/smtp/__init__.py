"""Composing mail and sending it over SMTP."""
