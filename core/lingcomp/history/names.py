"""The names in a text: what an agent cannot guess, and needs in order to ask for a thing again."""

import re
from collections import Counter

from lingcomp.document.prominence import IDENTIFYING_KEY

_READ = 60_000  # characters
_ESCAPE = re.compile(r"\\+(?:[nrt]|u[0-9a-fA-F]{4})")
_TOKEN = re.compile(r"(?:(?<![\w<])[.~]?/)?\w[\w./@:-]{2,}\w")
_CODE = re.compile(r"[^\W_]_|_[^\W\d_]|[a-z][A-Z]|[^\W\d][-.]?\d{2}|\d[^\W\d]+\d|\d{5}|\w@\w|\w/.*\.[a-z]{1,4}$")
_FILE = re.compile(r"[\w-]{2,}\.(?:py|[jt]sx?|json|ya?ml|toml|md|txt|csv|go|rs|java|sql|sh|xlsx|pdf|log)$")
_PLACE_IN_FILE = re.compile(r":\d+(?::.*)?$")
_FRACTION = re.compile(r"\d+\.\d+(?:e-?\d+)?")
_MOMENT = re.compile(r"\d\d:\d\d")
_PROPER = re.compile(r"\b(?!(?:The|This|In|On|For|And|From|With) )[A-Z][a-zà-ÿ]{2,}(?: [A-Z][a-zà-ÿ]{2,}){1,2}\b")
_DEFINED = re.compile(r"\b(?:def|class|function|func|fn|struct|interface) (\w{4,})")
_FIELD = re.compile(r"""["'](\w+)\\*["']: ?\\*["']?([\w./@-]*)""")
_LONGEST = 60  # characters


def names_in(text: str) -> list[str]:
    """Identifiers, codes, paths and proper names. What the text defines or keeps coming back to is first."""
    text = _ESCAPE.sub(" ", text[:_READ]) if "\\" in text else text[:_READ]
    counts: Counter[str] = Counter()
    for token, count in Counter(_TOKEN.findall(text)).items():
        if (token.isalpha() and token[1:].islower()) or _FRACTION.fullmatch(token):
            continue
        if ":" in token and not _MOMENT.search(token):
            token = _PLACE_IN_FILE.sub("", token)
        is_dotted = "." in token and not ("/" in token or "@" in token or _FILE.match(token))
        for name in token.split(".") if is_dotted else [token]:
            if 3 < len(name) <= _LONGEST and (_CODE.search(name) or _FILE.match(name)) and not _MOMENT.search(name):
                counts[name] += count
    counts.update(_PROPER.findall(text))
    counts.update(dict.fromkeys(_DEFINED.findall(text), 2))
    fields = _FIELD.findall(text) if '":' in text or "':" in text else []
    keys = {key for key, _ in fields}
    # A record is asked for by its id, and the keys of data are the same in every record.
    identifying = {key for key in keys if IDENTIFYING_KEY.search(key)}
    counts.update({value: 3 for key, value in fields if key in identifying and value in counts})
    return sorted(counts, key=lambda name: (name in keys, -counts[name]))
