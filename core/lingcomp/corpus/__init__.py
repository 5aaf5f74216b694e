"""Compresses a field of every record of a large file; docs/corpora.md describes it."""
