"""Annotations from spaCy and WordNet. Neither library is imported until a program needs it."""
