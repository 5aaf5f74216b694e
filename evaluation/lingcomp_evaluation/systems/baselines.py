"""Baselines that need no model. Each returns one text for each passage, within the word budget of the whole."""

import math
import random
import re
from collections import Counter
from collections.abc import Iterable, Sequence

import sentencex
import Stemmer

from lingcomp.counting import count_words
from lingcomp.results import Passage
from lingcomp_evaluation.items import digest
from lingcomp_evaluation.metrics.words import NOT_TERMS, words

_K1, _B = 1.2, 0.75

Piece = tuple[int, str]  # the index of its passage, and its text


def budget_of(passages: Sequence[Passage], ratio: float) -> int:
    return max(1, int(sum(count_words(passage.text) for passage in passages) / ratio))


def truncation(passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
    kept, budget = [""] * len(passages), budget_of(passages, ratio)
    for index, passage in enumerate(passages):
        kept[index] = _start(passage.text, budget)
        budget -= count_words(kept[index])
        if kept[index] != passage.text:
            break
    return kept


def newest(passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
    """Truncation from the front, as is usual for a conversation."""
    mirrored = [Passage(passage.text[::-1]) for passage in reversed(passages)]
    return [text[::-1] for text in reversed(truncation(mirrored, query, ratio))]


def random_words(passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
    pieces = [(index, word) for index, passage in enumerate(passages) for word in passage.text.split()]
    generator = random.Random(digest([passage.text for passage in passages]))
    return best_pieces(passages, pieces, [generator.random() for _ in pieces], ratio)


def bm25_sentences(passages: Sequence[Passage], query: str, ratio: float) -> list[str]:
    pieces = sentences(passages)
    return best_pieces(passages, pieces, bm25([titled(passages, piece) for piece in pieces], query), ratio)


def sentences(passages: Sequence[Passage], longest: int | None = None) -> list[Piece]:
    """With `longest`, a sentence of more words than that comes in parts."""
    part = re.compile(rf"\S+(?:\s+\S+){{0,{longest - 1 if longest else ''}}}")
    return [
        (index, text)
        for index, passage in enumerate(passages)
        for sentence in sentencex.segment("en", passage.text.encode(errors="replace").decode())
        for text in part.findall(sentence)
    ]


def titled(passages: Sequence[Passage], piece: Piece) -> str:
    """What a sentence is ranked by: our programs see titles, so the baselines do too."""
    return f"{passages[piece[0]].title or ''} {piece[1]}".strip()


def best_pieces(
    passages: Sequence[Passage], pieces: Sequence[Piece], scores: Sequence[float], ratio: float
) -> list[str]:
    """The highest-scoring pieces that fit, in their own order. If none fits, the start of the best."""
    left, order = budget_of(passages, ratio), _ranked(scores)
    chosen = {}
    for position in order:
        if (size := count_words(pieces[position][1])) <= left:
            chosen[position], left = pieces[position][1], left - size
    if order and not chosen:
        chosen[order[0]] = _start(pieces[order[0]][1], left)
    return joined(passages, [(pieces[position][0], chosen[position]) for position in sorted(chosen)])


def joined(passages: Sequence[Passage], pieces: Iterable[Piece]) -> list[str]:
    kept: list[list[str]] = [[] for _ in passages]
    for index, text in pieces:
        kept[index].append(text)
    return [" ".join(parts) for parts in kept]


def bm25(texts: Sequence[str], query: str) -> list[float]:
    stem = Stemmer.Stemmer("english").stemWords
    counts = [Counter(stem(words(text))) for text in texts]
    lengths = [count.total() for count in counts]
    usual = max(sum(lengths), 1) / max(len(texts), 1)
    scores = [0.0] * len(texts)
    for term in dict.fromkeys(stem([word for word in words(query) if word not in NOT_TERMS])):
        holders = [index for index, count in enumerate(counts) if term in count]
        rarity = math.log(1 + (len(texts) - len(holders) + 0.5) / (len(holders) + 0.5))
        for index in holders:
            found = counts[index][term]
            scores[index] += rarity * found * (_K1 + 1) / (found + _K1 * (1 - _B + _B * lengths[index] / usual))
    return scores


def _ranked(scores: Sequence[float]) -> list[int]:
    return sorted(range(len(scores)), key=lambda index: -scores[index])


def _start(text: str, budget: int) -> str:
    """The longest start that fits, ending at a space if it has one."""
    if count_words(text) <= budget:
        return text
    fits, too_long = 0, len(text)
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        fits, too_long = (middle, too_long) if count_words(text[:middle]) <= budget else (fits, middle)
    whole = re.match(r"(.*)\s", text[: fits + 1], re.DOTALL)
    return whole[1].rstrip() if whole else text[:fits]
