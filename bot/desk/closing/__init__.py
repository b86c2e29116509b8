"""Telling the correcteur: the digest, its cases to decide, the summary and alerts."""
