"""The public data sets of the benchmarks. docs/benchmarks.md says who made each."""

from pathlib import Path

from lingcomp.errors import InputError
from lingcomp_evaluation import Item, load_items

# Documents as users have them, in the order that a retriever ranked their chunks.
REAL = ("tatqa", "contractnli", "covidqa", "doqa", "mtrag", "emanual", "awsdocs", "qmsum")
# Further genres, likewise.
MORE = ("doc2dial", "fairytaleqa", "obliqa", "subjqa")
SHUFFLED, WHOLE_TEXTS = ("hotpotqa", "2wiki", "musique"), ("qasper", "squad", "narrativeqa")
WIKIPEDIA = (*SHUFFLED, *WHOLE_TEXTS)
LANGUAGES = ("xquad-de", "xquad-es", "xquad-ru", "xquad-zh")
CHATS = ("longmemeval", "locomo")
AGENTS = ("taubench", "mcpmark", "codingagents", "longcoding", "research", "longtools")


def path_of(data: Path, name: str) -> Path:
    """The set is the file or folder in `data` that has its name."""
    found = [path for path in sorted(data.glob(f"{name}*")) if path.name.split(".")[0] == name]
    if not found:
        raise InputError(f"{data} has no file or folder named {name}; docs/benchmarks.md says where it is published")
    return found[0]


def items_of(data: Path, name: str) -> list[Item]:
    return load_items(path_of(data, name), name=name)
