"""The older messages of a compaction as it has filled them in so far."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from lingcomp.arrays import lazy
from lingcomp.document.page import GAP
from lingcomp.history.gaps import Gaps, gaps_of
from lingcomp.history.messages import TEXT, Texts
from lingcomp.history.planning import Compaction
from lingcomp.history.sizes import Room, total
from lingcomp.history.ties import Kept, widened
from lingcomp.history.transcript import Place, Transcript


@dataclass(frozen=True)
class Draft:
    """A message in `least` is shown, with `said` and `filled` in place of the least form of those parts."""

    transcript: Transcript
    compaction: Compaction
    least: frozenset[int] = frozenset()
    said: Mapping[Place, Kept] = field(default_factory=dict)  # prose
    filled: Mapping[Place, str] = field(default_factory=dict)  # results and attachments

    def showing(self, indices: Iterable[int]) -> "Draft":
        """These messages too, each with its exchange."""
        least, end = set(self.least), self.compaction.end
        for index in indices:
            if index not in least:
                least.update(self.transcript.exchange(index, end))
        return replace(self, least=frozenset(least - self.compaction.whole))

    def saying(self, more: Mapping[Place, Kept]) -> "Draft":
        said = dict(self.said)
        for place, kept in more.items():
            if place[0] not in self.compaction.whole:
                said[place] = (
                    widened(self.transcript.text_at(place), kept, said[place].spans) if place in said else kept
                )
        return replace(self.showing([index for index, _ in said]), said=said)

    def filling(self, more: Mapping[Place, str]) -> "Draft":
        return replace(self, filled={**self.filled, **more})

    @lazy
    def shown(self) -> frozenset[int]:
        return self.least | self.compaction.whole

    @lazy
    def forms(self) -> dict[int, Texts]:
        forms = {index: self.transcript.entries[index].least_texts for index in sorted(self.least)}
        marked = {place: self._marked(place, kept) for place, kept in self.said.items()}
        for (index, number), text in {**marked, **self.filled}.items():
            forms[index] = (*forms[index][:number], text, *forms[index][number + 1 :])
        return forms

    @lazy
    def gaps(self) -> Gaps:
        return gaps_of(self.transcript, self.shown, self.compaction.end, marks_the_first=not self.compaction.is_over)

    @lazy
    def cost(self) -> Room:
        return total([self.gaps.cost, *(self.transcript.entries[n].cost(texts) for n, texts in self.forms.items())])

    @lazy
    def spare(self) -> Room:
        return self.compaction.room.minus(self.cost)

    def _marked(self, place: Place, kept: Kept) -> str:
        """Unmarked, a lost end would join what is left to the message beside it."""
        (index, number), whole, text = place, self.transcript.text_at(place), kept.text
        entry, entries = self.transcript.entries[index], self.transcript.entries
        if text == whole or entry.message.parts[number].kind != TEXT:
            return text
        before, after = self.transcript.before(index), self.transcript.turn_after(index, self.compaction.end)
        is_lost = whole[: kept.spans[0][0]].strip() and not text.startswith((GAP, "[", "```"))
        if is_lost and before in self.shown and entries[before].prose:
            text = GAP + ("" if text[0].isalpha() else "\n" if text[0] in "#-*|" else " ") + text
        is_lost = whole[kept.spans[-1][1] :].strip() and not text.endswith((GAP, "]", "```"))
        if is_lost and (index + 1 in self.shown or (after in self.shown and self.transcript.before(after) == index)):
            text = f"{text} {GAP}" if not entry.calls else text
        return text if len(text) < len(whole) else whole
