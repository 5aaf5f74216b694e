"""Carries out a compaction: it hands out the room in order, to what gives way last first."""

from collections.abc import Iterator

from lingcomp.history.digest import Digest
from lingcomp.history.draft import Draft
from lingcomp.history.entries import PINNED, ROUTINE, UNFAMILIAR
from lingcomp.history.gaps import Gaps
from lingcomp.history.memo import recalled
from lingcomp.history.messages import ATTACHMENT, Texts
from lingcomp.history.old_results import results_of, with_results
from lingcomp.history.planning import FOR_CALLS, Compaction
from lingcomp.history.sizes import NOTHING, total
from lingcomp.history.transcript import Transcript


class Compacted:
    """`forms` has the messages that are shown shortened. Any other message in `covered` is left out, in a gap."""

    def __init__(self, transcript: Transcript, compaction: Compaction) -> None:
        entries, self.end, self.whole = transcript.entries, compaction.end, compaction.whole
        self.covered = [n for n in range(compaction.end) if transcript.group[n] >= 0 and n not in compaction.whole]
        self.forms: dict[int, Texts]
        if compaction.room.holds(total([entries[index].settled for index in self.covered])):
            self.forms = {n: entries[n].without_thinking(transcript.first_texts(n)) for n in self.covered}
            self.gaps = Gaps({}, [], NOTHING)
            self.cost = total([entries[index].cost(texts) for index, texts in self.forms.items()])
            return
        draft = _drafted(Draft(transcript, compaction), self.covered)
        self.forms, self.gaps, self.cost = draft.forms, draft.gaps, draft.cost


def compacted(transcript: Transcript, compaction: Compaction) -> Compacted:
    entries = transcript.entries[: compaction.end]
    characters = sum([entry.characters for entry in entries]) // 4
    return recalled((compaction, *entries), lambda: Compacted(transcript, compaction), characters)


def _drafted(draft: Draft, covered: list[int]) -> Draft:
    digest = Digest(draft.transcript, draft.compaction, covered)
    draft = _with_what_is_promised(draft, covered)
    draft = digest.with_users_words(draft)
    draft, tokens = _with_exchanges(draft, covered)
    draft = _with_attachments(draft, tokens)
    # Prose and the bodies of results share the rest by their size.
    wanted = total([draft.transcript.entries[index].first_sizes[number] for index, number in results_of(draft)])
    return with_results(digest.with_prose(draft, wanted))


def _with_what_is_promised(draft: Draft, covered: list[int]) -> Draft:
    """Pins, the latest step, the summary and the to-do list, and the newest turn's own text."""
    entries, compaction = draft.transcript.entries, draft.compaction
    draft = draft.showing([*compaction.shown, *(index for index in covered if entries[index].rank == PINNED)])
    parts = entries[compaction.newest].message.parts if compaction.newest in draft.least else ()
    return draft.filling({(compaction.newest, n): part.text for n, part in enumerate(parts) if part.call is None})


def _with_exchanges(draft: Draft, covered: list[int]) -> tuple[Draft, float]:
    """Unknown items and then routine calls, the newest first, in their least form; and the tokens they leave."""
    transcript, scale = draft.transcript, draft.transcript.scale
    if not scale.maximum:
        return draft.showing([index for index in covered if transcript.entries[index].rank]), 0
    shown, tokens = set(draft.shown), draft.spare.tokens
    for rank in (UNFAMILIAR, ROUTINE):
        tokens = most = tokens * FOR_CALLS if rank == ROUTINE else tokens
        for members in _exchanges(draft, [index for index in covered if transcript.entries[index].rank == rank], shown):
            parts_a_gap = [n for n in members if n + 1 not in shown and n + 1 not in members]
            cost = sum([transcript.entries[n].least.tokens for n in members]) + scale.gap.tokens * len(parts_a_gap)
            if cost <= tokens:
                shown, tokens = shown | members, tokens - cost
            elif cost <= most:  # one that could never fit does not hold up the others
                return draft.showing(shown), 0
    return draft.showing(shown), tokens


def _exchanges(draft: Draft, indices: list[int], shown: set[int]) -> Iterator[set[int]]:
    seen = set(shown)
    for index in reversed(indices):
        if index not in seen:
            yield (members := set(draft.transcript.exchange(index, draft.compaction.end)) - seen)
            seen |= members


def _with_attachments(draft: Draft, tokens: float) -> Draft:
    """The newest first. The words beside them are there already."""
    entries, filled = draft.transcript.entries, {}
    for index in sorted([index for index in draft.least if ATTACHMENT in entries[index].kinds], reverse=True):
        for number, part in enumerate(entries[index].message.parts):
            is_missing = part.kind == ATTACHMENT and draft.forms[index][number] != part.text
            if is_missing and (cost := entries[index].sizes[number].tokens) <= tokens:
                filled[index, number], tokens = part.text, tokens - cost
    return draft.filling(filled)
