"""Reading folders over IMAP."""
