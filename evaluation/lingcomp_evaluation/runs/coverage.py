"""Says which questions cannot be scored as they stand, and why, so that the sheet can be corrected."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lingcomp_evaluation.data.splits import by_dataset
from lingcomp_evaluation.items import Item
from lingcomp_evaluation.metrics.quotations import nearest
from lingcomp_evaluation.metrics.retention import Retention, quotable_answers
from lingcomp_evaluation.runs.samples import UNCOMPRESSED, Sample
from lingcomp_evaluation.runs.trades import QUOTED, measures_for, scores


@dataclass(frozen=True)
class Doubt:
    """A question that is left out, or scored on less than its row gives."""

    dataset: str
    where: str
    question: str
    left_out: bool
    cause: str
    nearest: str | None


def coverage(items: Iterable[Item], *, has_reader: bool = False) -> tuple[list[str], list[Doubt]]:
    """A note for each data set that was retrieved from a folder or whose contexts lack something, and the doubts."""
    sets = {name: _Coverage(members, has_reader) for name, members in by_dataset(items).items()}
    notes = [f"{name}: " * (len(sets) > 1) + note for name, each in sets.items() if (note := each.note())]
    return notes, [doubt for each in sets.values() for doubt in each.doubts()]


class _Coverage:
    """Counts the questions of one data set as the verdict does."""

    def __init__(self, items: Sequence[Item], has_reader: bool) -> None:
        self._items, self._has_reader = [item for item in items if item.task == "question"], has_reader
        self._from_folder = any(item.in_documents is not None for item in items)
        found = [(item, Retention(item)) for item in self._items]
        self._absent = {item.id: each.absent for item, each in found}
        whole = [Sample("", item.id, UNCOMPRESSED, None, "", [], retention=each.whole()) for item, each in found]
        [self._measure] = measures_for(whole, None)
        self._quoted, self._scored = scores(whole, QUOTED), scores(whole, self._measure)

    def note(self) -> str | None:
        """None if the contexts were given, and lack nothing."""
        count, lacking = len(self._items), [item for item in self._items if item.id not in self._quoted]
        asked = [item for item in lacking if item.evidence or quotable_answers(item)]
        said = self._retrieval(asked) if self._from_folder else []
        if asked and not self._from_folder:
            said += [
                f"For {len(asked)} of {count} questions the context lacks the quotation or the answer, word for word: "
                "retrieval missed it, or it is worded otherwise."
            ]
        if plain := len(lacking) - len(asked):
            answer = "a yes or a no" if all(item.answers or item.evidence for item in lacking) else "blank, yes or no"
            said += [f"For {plain}{' more' * bool(asked)}, the answer is {answer}, without a quotation."]
        if self._measure != QUOTED:
            said += [f"The answers' single words are counted instead, for {len(self._scored)} of the {count}."]
        elif lacking:
            said += [f"That leaves {len(lacking)} out of every score of what was kept, and {count - len(lacking)} in."]
        if self._has_reader and (answered := sum(bool(item.answers) for item in self._items)) < count:
            said += [f"The reader is scored on the {answered} that have an answer."]
        return " ".join(said) or None

    def _retrieval(self, lacking: Sequence[Item]) -> list[str]:
        missed = sum(bool(item.in_documents) for item in lacking)
        advice = ": what they need is in the documents, and in no chunk retrieved; try a higher --top-k" * bool(missed)
        said = [f"Retrieval missed {missed} of {len(self._items)} questions{advice}."]
        if absent := len(lacking) - missed:
            said += [
                f"For {absent}{' more' * bool(missed)}, the quotation or the answer is in no document, word for word."
            ]
        return said

    def doubts(self) -> Iterator[Doubt]:
        """In the order of the sheet."""
        for item in sorted(self._items, key=_place):
            absent = self._absent[item.id]
            left_out = item.id not in self._scored or (self._has_reader and not item.answers)
            if absent or item.id not in self._quoted:
                cause, close = self._cause(item, absent), self._nearest(item, absent)
                yield Doubt(item.dataset, item.where or item.id, item.question, left_out, cause, close)
            elif left_out:
                yield Doubt(item.dataset, item.where or item.id, item.question, True, "it has no answer to score", None)

    def _cause(self, item: Item, absent: Sequence[str]) -> str:
        if not (item.evidence or item.answers):
            return "it has no answer and no quotation"
        if not (item.evidence or quotable_answers(item)):
            return "a yes or a no cannot be looked for, so add a quotation"
        if 0 < len(absent) < len(item.evidence):
            return f'the context lacks this part of the quotation: "{absent[0]}"'
        place = {True: "in no chunk retrieved", False: "in no document", None: "not in the context"}[item.in_documents]
        if not item.evidence:
            return f'the answer "{item.answers[0]}" is {place}'
        return f"the quotation is {place}" + ", so the answer is scored" * (item.id in self._scored)

    def _nearest(self, item: Item, absent: Sequence[str]) -> str | None:
        if self._from_folder:
            return item.nearest
        wanted = absent[0] if absent else " ".join([item.question, *quotable_answers(item)])
        found = nearest(wanted, [passage.text for passage in item.passages])
        return found and f'"{found[1]}"'


def _place(item: Item) -> tuple[str, int]:
    found = re.fullmatch(r"(.*?), (?:row|line) (\d+)(?:, line \d+)?", item.where or "")
    return (found[1], int(found[2])) if found else ("", 0)
