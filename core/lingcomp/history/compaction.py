"""Carries out a compaction: what may not be touched first, then prose and tool results by their weight."""

import math
import re
from collections.abc import Iterable
from itertools import dropwhile

from lingcomp.document.page import GAP
from lingcomp.history.cutting import CUE_CHARACTERS, cut_prose, values_of
from lingcomp.history.memo import recalled
from lingcomp.history.messages import ASSISTANT, ATTACHMENT, REASONING, RESULT, TEXT, THINKING, TOOL, USER, Texts
from lingcomp.history.planning import Compaction
from lingcomp.history.sizes import NOTHING, Room, total
from lingcomp.history.transcript import Transcript
from lingcomp.programs import chat
from lingcomp.results import Result
from lingcomp.rules.conversation import Turn

_USER_WEIGHT = 4  # of a user's word, against one of the assistant or of a tool
_RECENT_RESULTS = 16
_IN_USE, _LATEST_CALLS = 4, 3  # the weight of a result that so many calls have drawn on
_VALUE = re.compile(r'[:\[,] ?"([^"\\]{6,120})"(?!:)')
_BRIEF_REPLY = 80  # characters
_YES_OR_NO = re.compile(r"(?i)(?:yes|no|yeah|yep|nope|sure|ok|okay|correct|please do)\b")

Forms = dict[int, Texts]


class Compacted:
    """`forms` has the messages that are shown shortened, and `placeholders` those that only keep the roles alternating.

    Any other message in `covered` is left out.
    """

    def __init__(self, transcript: Transcript, compaction: Compaction) -> None:
        self.covered = [n for n in range(compaction.end) if transcript.group[n] >= 0 and n not in compaction.whole]
        compactor = _Compactor(transcript, compaction, self.covered)
        self.forms = compactor.forms()
        self.placeholders = compactor.placeholders(self.forms)
        self.cost = compactor.cost(self.forms)


def compacted(transcript: Transcript, compaction: Compaction) -> Compacted:
    entries = transcript.entries[: compaction.end]
    characters = sum([entry.characters for entry in entries]) // 4
    return recalled((compaction, *entries), lambda: Compacted(transcript, compaction), characters)


class _Compactor:
    def __init__(self, transcript: Transcript, compaction: Compaction, covered: list[int]) -> None:
        self.transcript, self.compaction, self.covered = transcript, compaction, covered
        self.entries, self.scale, self.room = transcript.entries, transcript.scale, compaction.room
        self.groups: dict[int, list[int]] = {}
        for index in covered:
            self.groups.setdefault(transcript.group[index], []).append(index)

    def forms(self) -> Forms:
        entries = self.entries
        if self.room.holds(total([entries[n].settled for n in self.covered])):
            return {n: entries[n].without_thinking(self.transcript.first_texts(n)) for n in self.covered}
        forms, optional = self._least_forms()
        results = [(n, k) for n, texts in forms.items() for k in entries[n].cuttable if texts[k] != entries[n].texts[k]]
        spare = self.room.minus(self.cost(forms)).at_least(NOTHING)
        wanted = total([entries[index].first_sizes[number] for index, number in results])
        prose = [
            (index, number)
            for index in sorted([*forms, *optional])
            if index != self.compaction.newest and not entries[index].message.commands
            for number, part in enumerate(entries[index].message.parts)
            if part.kind == TEXT and part.text.strip()
        ]
        weight = sum([entries[n].sizes[k].size * (_USER_WEIGHT if self._role(n) == USER else 1) for n, k in prose])
        share = spare.times(weight / max(weight + wanted.size, 1)).at_least(spare.minus(wanted))
        if prose:
            forms = self._with_prose(forms, prose, share)
        self._add_results(forms, results, self.room.minus(self.cost(forms)))
        return forms

    def _role(self, index: int) -> str:
        return self.entries[index].message.role

    def _least_forms(self) -> tuple[Forms, list[int]]:
        """What is shown whatever its text gets, and the messages that are shown only if some of their text is."""
        entries, scale, compaction = self.entries, self.scale, self.compaction
        forms: Forms = {}
        for members in self.groups.values():
            if any(entries[index].stays or index in compaction.shown for index in members):
                forms |= {index: entries[index].least_texts for index in members}
        if compaction.newest in forms:
            newest = entries[compaction.newest]
            pairs = zip(newest.message.parts, newest.least_texts, strict=True)
            forms[compaction.newest] = tuple(part.text if part.call is None else least for part, least in pairs)
        left = min(compaction.for_calls, self.room.tokens - self.cost(forms).tokens)
        said = total([entries[index].whole for index in self.covered if self._role(index) == USER])
        for_reasoning, optional = self.room.minus(said).times(0.5), []
        for group, members in reversed(self.groups.items()):
            if group in forms:
                continue
            if any(entries[index].is_fixed for index in members):
                left -= sum([entries[index].least.tokens for index in members]) + scale.bridge.tokens
                forms |= {index: entries[index].least_texts for index in members if left >= 0 or not scale.maximum}
                continue
            if any(REASONING in entries[index].kinds for index in members):
                # Reasoning comes with its reply, and must not crowd out what the user said.
                reasoning = total([entries[index].fixed.minus(scale.overhead) for index in members])
                if reasoning != NOTHING and not for_reasoning.holds(reasoning):
                    continue
                for_reasoning = for_reasoning.minus(reasoning)
            optional += members
        for index in sorted(forms, reverse=True):
            for number, part in enumerate(entries[index].message.parts):
                if part.kind == ATTACHMENT and (left := left - entries[index].sizes[number].tokens) >= 0:
                    forms[index] = _with(forms[index], number, part.text)
        return forms, optional

    def _with_prose(self, least: Forms, prose: list[tuple[int, int]], room: Room) -> Forms:
        entries, turns = self.entries, [self._turn(index, number) for index, number in prose]

        def forms_of(results: list[Result]) -> Forms:
            forms = dict(least)
            for (index, number), turn, result in zip(prose, turns, results, strict=True):
                if text := result.text if result.text.strip() else "":
                    # Unmarked, a lost end would make the user's "yes" look like an answer to what is left.
                    is_open = turn.is_answered and result.spans and turn.text[result.spans[-1][1] :].strip()
                    for member in self.groups[self.transcript.group[index]]:
                        forms.setdefault(member, entries[member].least_texts)
                    marked = f"{text} {GAP}" if is_open and not text.endswith((GAP, "]", "```")) else text
                    forms[index] = _with(forms[index], number, marked if len(marked) < len(turn.text) else turn.text)
            return forms

        def cost(results: list[Result]) -> Room:
            return self.cost(forms_of(results)).minus(spent)

        spent, added = self.cost(least), self.scale.bridge.plus(self.scale.overhead)
        results = cut_prose(turns, "", chat.program, room, cost, self.scale, added)
        return least if results is None else forms_of(results)

    def _turn(self, index: int, number: int) -> Turn:
        message = self.entries[index].message
        reply = self.entries[index + 1] if index + 1 < self.compaction.end else None
        is_answered = (
            message.role == ASSISTANT
            and reply is not None
            and self.transcript.request[index + 1] == index + 1
            and ((reply.characters <= _BRIEF_REPLY and not reply.asks) or bool(_YES_OR_NO.match(reply.message.said())))
        )
        opens = message.role == USER and index < min(self.transcript.replies[:1], default=0)
        return Turn(message.parts[number].text, from_user=message.role == USER, is_answered=is_answered, opens=opens)

    def _add_results(self, forms: Forms, results: list[tuple[int, int]], spare: Room) -> None:
        """Shares by the roots of their sizes and by age. What one result leaves goes to the rest."""
        needs = {(index, number): self.entries[index].first_sizes[number] for index, number in results}
        weights = {
            result: math.sqrt(needs[result].size + 1) / (1 + age / _RECENT_RESULTS) ** 3
            for age, result in enumerate(sorted(results, reverse=True))
        }
        for result in self._in_use(sorted(results)[-2 * _RECENT_RESULTS :]):
            weights[result] *= _IN_USE
        remaining = sum(weights.values())

        def served(result: tuple[int, int], only_whole: bool) -> bool:
            nonlocal spare, remaining
            (index, number), weight = result, weights[result]
            least = self.scale.measure(forms[index][number] or "")
            room = spare.at_least(NOTHING).times(weight / max(remaining, weight)).plus(least)
            if only_whole and not room.holds(needs[result]):
                return False
            room = room if only_whole or remaining < 1.01 * weight else Room(*map(_stepped, room))
            room = room.at_most(needs[result]).rounded()
            text = self.entries[index].result(number, lambda: self._cues(index), room)
            forms[index] = _with(forms[index], number, text)
            spare, remaining = spare.plus(least).minus(self.scale.measure(text)), remaining - weight
            return True

        # Those whose share holds them whole come first, and then the lightest.
        modest = sorted(results, key=lambda result: needs[result].size / weights[result])
        for result in sorted(dropwhile(lambda result: served(result, True), modest), key=weights.__getitem__):
            served(result, False)

    def _in_use(self, results: list[tuple[int, int]]) -> set[tuple[int, int]]:
        """Those that the agent is working through: the first to hold a value that one of its latest calls gives."""
        calls = [call for entry in self.entries[: self.compaction.end] for call in entry.calls][-_LATEST_CALLS:]
        values = {value for call in calls for value in _VALUE.findall(call.text)[:8]}
        sources = (
            next((one for one in results if value in (self.entries[one[0]].texts[one[1]] or "")), None)
            for value in values
        )
        return set(filter(None, sources))

    def _cues(self, index: int) -> str:
        """What the user had asked, and what the assistant made of the result."""
        transcript = self.transcript
        following = transcript.reply_after(index)
        members = transcript.members_before(following, self.compaction.end) if following < self.compaction.end else []
        parts = [
            part for member in members if self._role(member) == ASSISTANT for part in self.entries[member].message.parts
        ]
        made = [
            values_of(part.text) if part.tool else part.text[:CUE_CHARACTERS] for part in parts if part.kind != THINKING
        ]
        return " ".join([transcript.asked(index), *made[:8]])

    def placeholders(self, forms: Forms) -> dict[int, str]:
        """For the roles to alternate as they did. Providers that want their reasoning back do not need that."""
        found, previous, gap = {}, ASSISTANT, []
        for index in range(self.compaction.end):
            if self.transcript.group[index] < 0:
                continue
            if index not in forms and index not in self.compaction.whole:
                gap.append(index)
                continue
            role = self._role(index)
            if gap and (previous == role or (previous, role) == (TOOL, USER)):
                wanted = ASSISTANT if role == USER else USER
                for one in self._stand_ins(gap, wanted):
                    texts = [part.text for part in self.entries[one].message.parts if part.kind in (TEXT, RESULT)]
                    found[one] = self.scale.placeholder(max(texts, key=len, default=""))
                    break
            previous, gap = role, []
        return found

    def _stand_ins(self, gap: list[int], role: str) -> Iterable[int]:
        for index in reversed(gap):
            entry = self.entries[index]
            is_item = entry.message.continues and TEXT not in entry.kinds
            if entry.message.role == role and not (entry.calls or REASONING in entry.kinds or is_item):
                yield index

    def cost(self, forms: Forms) -> Room:
        bridges = [self.scale.measure(text).plus(self.scale.overhead) for text in self.placeholders(forms).values()]
        return total([*bridges, *(self.entries[index].cost(texts) for index, texts in forms.items())])


def _with(texts: Texts, number: int, text: str) -> Texts:
    return (*texts[:number], text, *texts[number + 1 :])


def _stepped(amount: float) -> int:
    """Keeps four binary digits, so that the next compaction finds a result already cut."""
    dropped = max(int(amount).bit_length() - 4, 0)
    return int(amount) >> dropped << dropped
