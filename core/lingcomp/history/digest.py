"""Chooses what a compaction keeps of the older prose. Whatever the program chooses is completed by its ties."""

from collections.abc import Iterable

from lingcomp.history.cutting import cut_prose
from lingcomp.history.draft import Draft
from lingcomp.history.messages import ATTACHMENT, REASONING, TEXT
from lingcomp.history.planning import Compaction
from lingcomp.history.sizes import NOTHING, Room, total
from lingcomp.history.ties import Kept, Ties
from lingcomp.history.transcript import Place, Transcript
from lingcomp.programs import chat
from lingcomp.results import Result
from lingcomp.rules.conversation import Turn


class Digest:
    def __init__(self, transcript: Transcript, compaction: Compaction, covered: list[int]) -> None:
        self._transcript, self._compaction, self._entries = transcript, compaction, transcript.entries
        self._covered = [index for index in covered if index != compaction.newest]
        self._ties = Ties(transcript, compaction.end, compaction.room)

    def with_users_words(self, draft: Draft) -> Draft:
        """All of them in an agent's run or, if they do not fit, the best. A chat's are ranked with its other prose."""
        compaction = self._compaction
        spoken = [(index, number) for index in self._covered for number in self._entries[index].spoken]
        spoken = [(index, number) for index, number in spoken if self._entries[index].sizes[number] != NOTHING]
        if compaction.keeps_users_words:
            untied = draft.saying(_whole(draft, spoken))
            # Under `max_tokens` the oldest may have to stand after a gap, without what they answer.
            for shift in range(len(spoken).bit_length() + 1):
                tied = self._ties.completed(_whole(draft, spoken[len(spoken) - (len(spoken) >> shift) :]))
                if (attempt := untied.saying(tied)).spare.tokens >= 0:
                    return attempt
        return self._with_best(draft, spoken, compaction.for_users.at_most(draft.spare))

    def with_prose(self, draft: Draft, wanted_by_results: Room) -> Draft:
        entries, draft = self._entries, self._with_ties_of_whole_texts(draft)
        places = [place for place in self._candidates(draft) if not self._is_whole(draft, place)]
        weight = sum([entries[index].sizes[number].size for index, number in places])
        spare = draft.spare.at_least(NOTHING)
        share = spare.times(weight / max(weight + wanted_by_results.size, 1))
        return self._with_best(draft, places, share.at_least(spare.minus(wanted_by_results)))

    def _with_ties_of_whole_texts(self, draft: Draft) -> Draft:
        """Such as the request that the last reply answers. Without room for them, the gap shows."""
        places = [(index, number) for index in sorted(draft.shown) for number in self._entries[index].prose]
        whole = _whole(draft, [place for place in places if self._is_whole(draft, place) and place not in draft.said])
        completed = draft.saying(self._ties.completed(whole))
        return completed if completed.spare.holds(NOTHING) else draft

    def _is_whole(self, draft: Draft, place: Place) -> bool:
        index, number = place
        return index in self._compaction.whole or (
            index in draft.least and draft.forms[index][number] == draft.transcript.text_at(place)
        )

    def _candidates(self, draft: Draft) -> Iterable[Place]:
        """The prose of the messages that are shown, and of those that need no call to be."""
        transcript, entries, scale = self._transcript, self._entries, self._transcript.scale
        # Reasoning comes with its reply, and must not crowd out what the user said.
        for_reasoning = self._compaction.room.minus(total([entries[n].words for n in self._covered])).times(0.5)
        verdicts, found = {}, []
        for index in reversed(self._covered):
            if index not in draft.least and (group := transcript.group[index]) not in verdicts:
                members = [entries[n] for n in transcript.members_before(index, self._compaction.end)]
                reasoning = total([one.fixed.minus(scale.overhead) for one in members if REASONING in one.kinds])
                is_prose = all(not one.rank or one.kinds == {TEXT, ATTACHMENT} for one in members)
                verdicts[group] = is_prose and (reasoning == NOTHING or for_reasoning.holds(reasoning))
                for_reasoning = for_reasoning.minus(reasoning) if verdicts[group] else for_reasoning
            if (index in draft.least or verdicts[transcript.group[index]]) and not entries[index].message.commands:
                found += [(index, number) for number in entries[index].prose]
        return sorted(found)

    def _with_best(self, draft: Draft, places: list[Place], room: Room) -> Draft:
        scale, drafts = self._transcript.scale, [draft]
        if not places or not room.holds(scale.omitted):
            return draft

        def cost(results: list[Result]) -> Room:
            chosen = self._ties.kept_of(places, results)
            drafts[:] = [draft.saying(self._ties.completed(chosen))]
            return drafts[0].cost.minus(draft.cost)

        turns = [self._turn(*place) for place in places]
        return drafts[0] if cut_prose(turns, "", chat.program, room, cost, scale, scale.gap.times(1.5)) else draft

    def _turn(self, index: int, number: int) -> Turn:
        transcript, entry, end = self._transcript, self._entries[index], self._compaction.end
        text = entry.message.parts[number].text
        if number in entry.spoken:
            is_noted = entry.message.parts[number].kind != TEXT or transcript.is_acknowledged(index, end)
            return Turn(text, from_user=True, opens=index < min(transcript.replies[:1], default=0), is_noted=is_noted)
        following = transcript.turn_after(index, end)
        answer = transcript.answer(following) if following >= 0 else None
        return Turn(text, is_answered=answer is not None and answer.question == (index, number))


def _whole(draft: Draft, places: Iterable[Place]) -> dict[Place, Kept]:
    return {place: Kept(text := draft.transcript.text_at(place), [(0, len(text))]) for place in places}
