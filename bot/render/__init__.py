"""From results to mail, pages, tables, PDF and JSON. No arithmetic."""
