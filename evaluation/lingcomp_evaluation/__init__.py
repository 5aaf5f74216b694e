"""Measure what compression costs and saves, through the adapters that users run."""
