"""From a mail's bytes to its sender, its text and its files."""
