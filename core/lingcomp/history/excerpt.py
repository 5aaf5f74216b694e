"""Recalls, for a user turn, what a compaction left out and no earlier excerpt has brought back."""

import re
from collections.abc import Mapping

import numpy as np

from lingcomp.document.page import GAP, Span
from lingcomp.history.compaction import Compacted
from lingcomp.history.cutting import cut_prose
from lingcomp.history.entries import Entry
from lingcomp.history.memo import MEMO, OVERHEAD
from lingcomp.history.messages import USER, Message
from lingcomp.history.sizes import Room
from lingcomp.history.ties import Kept, Ties
from lingcomp.history.transcript import Place, Transcript
from lingcomp.programs import recall
from lingcomp.results import Result
from lingcomp.rules.conversation import Turn
from lingcomp.rules.recall import relevance, terms_of

HEADING = "Recalled from earlier in this conversation:"
_SEARCHED, _LEAST_SEARCHED = 3, 1500  # the messages that are read closely: times the room, and in words
_ADDED = 1.5  # times its label: what a message that is quoted brings with it
_QUESTION_END = 2000  # characters
_LINES_OMITTED = re.compile(r"^\[\d+ lines? not shown\]$", re.MULTILINE)


class Excerpt:
    """`text` goes ahead of the turn. `quoted` has, by message, what this excerpt and those before it have of it."""

    def __init__(self, text: str, quoted: dict[int, str]) -> None:
        self.text, self.quoted = text, quoted


def excerpts(transcript: Transcript, older: Compacted, rooms: tuple[tuple[int, Room], ...]) -> dict[int, str]:
    """By user turn, for those that recall anything."""
    found, last = {}, None
    for turn, room in rooms:
        # A correction may have come since the compaction.
        key = (older, last, turn, room, *transcript.entries[older.end : turn], transcript.entries[turn])
        excerpt: Excerpt | None = MEMO.get(key)
        if excerpt is None:
            excerpt = _Recall(transcript, older, last.quoted if last else {}, turn, room).excerpt()
            MEMO.put(key, excerpt, 4 * len(excerpt.text) + OVERHEAD)
        found[turn], last = excerpt.text, excerpt
    return {turn: text for turn, text in found.items() if text}


class _Recall:
    def __init__(self, transcript: Transcript, older: Compacted, quoted: dict[int, str], turn: int, room: Room) -> None:
        self._transcript, self._entries, self._scale = transcript, transcript.entries, transcript.scale
        self._older, self._quoted, self._turn, self._room = older, quoted, turn, room
        self._code: dict[int, list[str]] = {}  # by message

    def excerpt(self) -> Excerpt:
        self._add_named_code()
        said = self._best_sentences()
        lines = [(index, kept.text) for (index, _), kept in sorted(said.items())]
        quoted = dict(self._quoted)
        for index, text in [*lines, *((index, "\n".join(code)) for index, code in self._code.items())]:
            quoted[index] = f"{quoted.get(index, '')}\n{text}"
        return Excerpt(self._written(said), quoted)

    def _add_named_code(self) -> None:
        """Whole, with its block if there is room for that, or not at all."""
        for index, number, spans in self._transcript.code_named(self._turn):
            text, before = self._transcript.text_at((index, number)), self._code
            for code in [text[start:end] for start, end in spans]:
                if self._is_in_view((index, number), spans[-1]) or any(code in one for one in before.get(index, ())):
                    break
                self._code = before | {index: [*before.get(index, ()), code]}
                if self._room.holds(self._scale.measure(self._written({}))):
                    break
                self._code = before

    def _best_sentences(self) -> dict[Place, Kept]:
        entries, scale, query = self._entries, self._scale, self._entries[self._turn].message.said()
        query = query if len(query) <= 2 * _QUESTION_END else f"{query[:_QUESTION_END]} {query[-_QUESTION_END:]}"
        code = scale.measure(self._written({}))
        room, found = self._room.minus(code), [dict[Place, Kept]()]
        if not room.holds(scale.worth_reading) or not (turns := self._matching(query)):
            return {}
        ties = Ties(self._transcript, self._turn, room)

        def cost(results: list[Result]) -> Room:
            chosen = ties.kept_of(turns, results)
            # An excerpt quotes no tool's output, so a rejection is not quoted either.
            found[0] = {
                (n, k): kept
                for (n, k), kept in ties.completed(chosen, self._is_in_view).items()
                if k in entries[n].prose
            }
            return scale.measure(self._written(found[0])).minus(code)

        program = recall.program if scale.options.recall is None else recall.filling
        label = scale.measure(f"{GAP} {_label(entries[next(iter(turns))[0]].message)}").times(_ADDED)
        return found[0] if cut_prose(list(turns.values()), query or "?", program, room, cost, scale, label) else {}

    def _matching(self, query: str) -> dict[Place, Turn]:
        """The messages that are worth reading closely."""
        entries, scale = self._entries, self._scale
        spoken = [index for index in self._older.covered if index < self._turn and entries[index].prose]
        if not spoken:
            return {}
        matches, turns = relevance(_terms([entries[index] for index in spoken]), query), {}
        left = max(_SEARCHED * scale.words_in(self._room), _LEAST_SEARCHED) * scale.word.size
        for position in np.lexsort((-np.arange(len(spoken)), -matches)).tolist():
            index, message, score = spoken[position], entries[spoken[position]].message, float(matches[position])
            if left <= 0 or not (score or scale.options.recall is not None):
                break
            shown = self._shown(index)
            for number in entries[index].prose:
                if (text := message.parts[number].text) not in shown:
                    turns[index, number] = Turn(
                        text,
                        score=score,
                        from_user=message.role == USER,
                        is_asked_about=bool(message.name and message.name in query),
                        shown=shown,
                    )
                    left -= min(entries[index].sizes[number].size, _LEAST_SEARCHED * scale.word.size / 8)
        return dict(sorted(turns.items()))

    def _shown(self, index: int) -> str:
        return "\n".join(filter(None, [*self._older.forms.get(index, ()), self._quoted.get(index)]))

    def _is_in_view(self, place: Place, span: Span) -> bool:
        index, text = place[0], self._transcript.text_at(place)[slice(*span)]
        return index >= self._older.end or index in self._older.whole or text in self._shown(index)

    def _written(self, said: Mapping[Place, Kept]) -> str:
        """A line for each message, and a mark between those that were not neighbours."""
        quotes: dict[int, list[str]] = {index: [] for index in self._code}
        for (index, _), kept in sorted(said.items()):
            quotes.setdefault(index, []).extend(_LINES_OMITTED.sub(GAP, kept.text).split())
        lines: list[str] = []
        for index in sorted(quotes):
            lines += [GAP] * (bool(lines) and self._transcript.before(index) not in quotes)
            lines += [" ".join([_label(self._entries[index].message), *quotes[index]]), *self._code.get(index, ())]
        return "\n".join([HEADING, *lines, "\n"]) if lines else ""


def _terms(entries: list[Entry]) -> list[frozenset[int]]:
    """Each message is read only once."""
    if unread := [entry for entry in entries if entry.terms is None]:
        texts = [f"{entry.message.name or ''} {entry.message.said()}" for entry in unread]
        for entry, terms in zip(unread, terms_of(texts), strict=True):
            entry.terms = terms
    return [entry.terms or frozenset() for entry in entries]


def _label(message: Message) -> str:
    speaker = " ".join((message.name or "").split())[:60] or message.role
    return f"> {speaker} ({' '.join(message.time.split())[:60]}):" if message.time else f"> {speaker}:"
