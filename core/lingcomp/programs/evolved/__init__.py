"""The best programs that the paper evolved, one for each of its ratios."""
