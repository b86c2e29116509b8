"""IMAP in, files out of MIME, SMTP out. Knows nothing of contests."""
