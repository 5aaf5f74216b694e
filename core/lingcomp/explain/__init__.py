"""Shows what a compressor cut, and why; docs/explain.md describes it."""

from lingcomp.explain.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
