"""Turns a spaCy Doc into a row for each word. A word, such as `didn't,`, may be several tokens."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any
from zlib import crc32

import numpy as np

from lingcomp.parser.labels import ENTITY_TYPES, PARTS_OF_SPEECH, POS_OF_TAG, ROLES, TAGS, UNIVERSAL_ROLES, Layer

_BE = frozenset(["be", "am", "is", "are", "was", "were", "been", "being", "'s", "'re", "'m", "’s", "’re", "’m"])
_SUBORDINATORS = frozenset(["that", "if", "because", "while", "since", "whether", "although", "though", "unless"])
_INDEFINITES = frozenset(start + end for start in ("some", "any", "every", "no") for end in ("one", "body", "thing"))


def _word_of_token(doc: Any) -> list[int]:
    """The text has one space between words, and none at its ends."""
    return [0, *accumulate(doc.to_array("SPACY").tolist()[:-1])]


def _packed(rows: Any) -> bytes:
    return np.array(rows, dtype=np.int32).tobytes()


def _pos_by_tag(tag: str, role: str, word: str) -> str:
    pos = POS_OF_TAG.get(tag, "X")
    if pos == "VERB" and (role in ("aux", "auxpass") or word in _BE):
        return "AUX"
    if tag == "IN" and (role == "mark" or word in _SUBORDINATORS):
        return "SCONJ"
    if (tag in ("DT", "WDT") and role not in ("det", "quantmod")) or (tag == "NN" and word in _INDEFINITES):
        return "PRON"
    return "PART" if word in ("not", "n't", "n’t") else pos


def _role(label: str) -> str:
    if label in ROLES:
        return label
    general = label.partition(":")[0]
    return UNIVERSAL_ROLES.get(label) or UNIVERSAL_ROLES.get(general) or (general if general in ROLES else "dep")


def _depths(heads: list[int]) -> list[int]:
    depths = []
    for index, head in enumerate(heads):
        depth = 0
        while head != index and depth < len(heads):
            index, head, depth = head, heads[head], depth + 1
        depths.append(depth)
    return depths


def _speakers(doc: Any, word_of: list[int]) -> tuple[list[int], list[int]]:
    """By word, the token that speaks for it: its highest that is not punctuation. And by token, its head."""
    offsets, marks = doc.to_array(["HEAD", "IS_PUNCT"]).astype(np.int64).T.tolist()
    heads = [index + offset for index, offset in enumerate(offsets)]
    for index, head in enumerate(heads):
        # Nothing hangs from punctuation, so that the words form a tree as the tokens do.
        while marks[head] and offsets[head]:
            head += offsets[head]
        heads[index] = index if marks[head] else head
    ranks = list(zip(marks, _depths(heads), strict=True))
    speakers: list[int] = []
    for index, word in enumerate(word_of):
        if word == len(speakers):
            speakers.append(index)
        elif ranks[index] < ranks[speakers[word]]:
            speakers[word] = index
    return speakers, heads


def _syntax(doc: Any) -> bytes:
    word_of = _word_of_token(doc)
    speakers, token_heads = _speakers(doc, word_of)
    heads = [word_of[token_heads[speaker]] for speaker in speakers]
    negated = {word_of[index] for index in (doc.to_array("DEP") == doc.vocab.strings["neg"]).nonzero()[0].tolist()}
    rows = []
    for word, (speaker, head, depth) in enumerate(zip(speakers, heads, _depths(heads), strict=True)):
        token = doc[speaker]
        tag, role = token.tag_, _role(token.dep_)
        pos = PARTS_OF_SPEECH.get(token.pos_ or _pos_by_tag(tag, role, token.lower_), 1)
        rows.append((pos, TAGS.get(tag, 1), ROLES[role], head - word, depth, word in negated))
    return _packed(rows)


def _entities(doc: Any) -> bytes:
    word_of = _word_of_token(doc)
    rows = [(0, False)] * (word_of[-1] + 1)
    for entity in doc.ents:
        first, kind = word_of[entity.start], ENTITY_TYPES.get("PERSON" if entity.label_ == "PER" else entity.label_, 1)
        for word in range(first, word_of[entity.end - 1] + 1):
            rows[word] = (kind, word == first)
    return _packed(rows)


def _lemmas(doc: Any) -> bytes:
    tokens = [doc[speaker] for speaker in _speakers(doc, _word_of_token(doc))[0]]
    return _packed([crc32((token.lemma_ or token.text).lower().encode()) >> 1 | 1 for token in tokens])


ROWS_OF: dict[Layer, Callable[[Any], bytes]] = {"syntax": _syntax, "entities": _entities, "lemmas": _lemmas}
