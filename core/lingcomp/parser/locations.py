"""Where the spaCy model and WordNet are looked for."""

import os
from pathlib import Path

OFFICIAL_MODEL = "en_core_web_sm"
SYSTEM_WORDNET = Path("/usr/share/wordnet")


def data_folder() -> Path:
    """Where `lingcomp setup` puts what it fetches."""
    if chosen := os.environ.get("LINGCOMP_HOME"):
        return Path(chosen).expanduser()
    base = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_DATA_HOME")
    return (Path(base) if base else Path.home() / ".local" / "share") / "lingcomp"


def model_name(option: str | None) -> str:
    """The name or folder of the pipeline to use."""
    return option or os.environ.get("LINGCOMP_SPACY_MODEL") or OFFICIAL_MODEL


def named_wordnet(option: str | None) -> Path | None:
    chosen = option or os.environ.get("LINGCOMP_WORDNET")
    return Path(chosen).expanduser() if chosen else None
