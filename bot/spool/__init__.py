"""What is kept on disk: raw mail, files, the ledger and the outbox."""
