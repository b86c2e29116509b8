"""From IMAP to the spool, and from the outbox to SMTP."""
