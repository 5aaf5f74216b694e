"""Shortens what goes into a language model, by deterministic linguistic rules."""

from lingcomp.compressor import Compressor, compress
from lingcomp.errors import LingcompError
from lingcomp.history.compressor import HistoryCompressor
from lingcomp.history.view import HistoryResult
from lingcomp.programs.program import load_program
from lingcomp.results import Passage, Result

__all__ = [
    "Compressor",
    "HistoryCompressor",
    "HistoryResult",
    "LingcompError",
    "Passage",
    "Result",
    "compress",
    "load_program",
]
