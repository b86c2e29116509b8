"""Carrying out the correcteur's orders, from a mail or the command line."""
