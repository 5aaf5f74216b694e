"""A history's messages in their places: what stays or goes together, and where the model was called."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from lingcomp.arrays import lazy
from lingcomp.document.page import Span
from lingcomp.history import replies, turns
from lingcomp.history.cutting import CUE_CHARACTERS
from lingcomp.history.entries import Entry, entry_for
from lingcomp.history.messages import (
    ASSISTANT,
    CALL,
    RESULT,
    SUMMARY,
    SYSTEM,
    TOOL,
    USER,
    Message,
    Part,
    Texts,
)
from lingcomp.history.sizes import Scale

Place = tuple[int, int]  # a message, and a part of it

_ACKNOWLEDGEMENT = 60  # characters
_CODE_BLOCKS = 3  # that one turn may recall


class Answer(NamedTuple):
    """The span of a user's turn that answers the closing span of the reply before it."""

    part: int
    span: Span
    question: Place
    closing: Span


class Code(NamedTuple):
    message: int
    part: int
    spans: list[Span]  # the most that is worth recalling, and then less


class Transcript:
    """Messages are known by their index, and lists are by message. What a call was given never changes later.

    A group is a message or a reply of several items, with the results of its calls. It is known by its first index.
    An exchange is a group with all those that ids tie to it, as when one message answers the calls of two replies.
    """

    def __init__(self, messages: Sequence[Message], scale: Scale) -> None:
        self.scale = scale
        self.entries: list[Entry] = []
        self.group: list[int] = []  # -1 for a system message
        self.members: dict[int, list[int]] = {}
        self.request: list[int] = []  # the latest message that a person wrote, or -1
        self.turns: list[int] = []  # the messages that have a person's words
        self.replies: list[int] = []  # the groups that the model wrote: it was called on the messages before each
        self.steps: set[int] = set()  # those of them that call a tool
        self._calls: dict[int, tuple[Part, ...]] = {}  # by group
        self._owners: dict[str, int] = {}  # by id: the group that last gave it
        self._links: dict[int, list[tuple[int, int]]] = {}  # by group: another, and the message that ties them
        self._previous = self._request = -1
        for index, message in enumerate(messages):
            self._add(index, message)

    def _add(self, index: int, message: Message) -> None:
        previous, role, group = self._previous, message.role, self._place(message, index)
        if role == USER and group == index and self._is_output(message):
            message, group = message.with_text_as(RESULT), self.group[previous]
            self.entries[previous] = entry_for(self.entries[previous].message._replace(commands=True), (), self.scale)
            self.steps.add(group)
        elif role == USER:
            self._request = index
            if not self.replies and turns.is_summary(message.said()):
                message = message.with_text_as(SUMMARY)
        entry = entry_for(message, self._calls.get(group, ()) if role != ASSISTANT else (), self.scale)
        self.entries.append(entry)
        self.group.append(group)
        self.request.append(self._request)
        if group < 0:
            return
        self._previous = index
        self.members.setdefault(group, []).append(index)
        if role == ASSISTANT and group == index:
            self.replies.append(index)
        if entry.spoken:
            self.turns.append(index)
        if entry.rank or entry.identities:
            self._note_ids(index, entry, group)

    def _note_ids(self, index: int, entry: Entry, group: int) -> None:
        owners = self._owners
        for name in entry.answers + entry.names:
            if (other := owners.get(name, group)) != group:
                self._links.setdefault(group, []).append((other, index))
                self._links.setdefault(other, []).append((group, index))
        for identity in entry.identities:
            owners[identity] = group
        if entry.calls:
            self.steps.add(group)
            self._calls[group] = self._calls.get(group, ()) + entry.calls

    def _place(self, message: Message, index: int) -> int:
        if message.role == SYSTEM:
            return -1
        if self._previous < 0:
            return index
        before, group = self.entries[self._previous].message, self.group[self._previous]
        if message.role == ASSISTANT:
            return group if message.continues and before.role == ASSISTANT else index
        if callers := [
            self._owners[one.call] for one in message.parts if one.call in self._owners and one.kind != CALL
        ]:
            return max(callers)
        # A result without a known id belongs to the reply just before it.
        return group if message.role == TOOL and self.entries[group].message.role == ASSISTANT else index

    def _is_output(self, message: Message) -> bool:
        """Older agents have no tool messages: the assistant writes a command, and its output comes as a user turn."""
        previous = self._previous
        if previous < 0 or self.entries[previous].message.role != ASSISTANT or self._calls:
            return False
        likeness = entry_for(message, (), self.scale).likeness
        if likeness == turns.PERSON:
            return False
        last = self.entries[max(self.group[previous] - 1, 0)]
        is_running = RESULT in last.kinds or (last.likeness == turns.LINES and len(self.replies) > 1)
        return likeness + self.entries[previous].gives_command + is_running >= turns.LABELLED

    def text_at(self, place: Place) -> str:
        return self.entries[place[0]].message.parts[place[1]].text

    def members_before(self, index: int, end: int) -> list[int]:
        """The group of that message, as far as it had come."""
        return [member for member in self.members[self.group[index]] if member < end]

    def exchange(self, index: int, end: int) -> list[int]:
        """The messages before `end` that a provider takes only together with that one."""
        if self.group[index] not in self._links:
            return self.members_before(index, end)
        groups, waiting = {self.group[index]}, [self.group[index]]
        while waiting:
            others = {other for other, tie in self._links[waiting.pop()] if tie < end} - groups
            groups, waiting = groups | others, waiting + list(others)
        return sorted([member for group in groups for member in self.members[group] if member < end])

    def reply_before(self, index: int) -> int:
        """-1 if there is none."""
        return self.replies[at - 1] if (at := bisect_left(self.replies, index)) else -1

    def reply_after(self, index: int) -> int:
        """The number of messages if there is none."""
        return self.replies[at] if (at := bisect_left(self.replies, index)) < len(self.replies) else len(self.entries)

    def before(self, index: int) -> int:
        """The last message before it that is no system message, or -1."""
        index -= 1
        while index >= 0 and self.group[index] < 0:
            index -= 1
        return index

    def turn_before(self, reply: int) -> int:
        """The user's turn that the reply directly follows, or -1."""
        before = self.before(self.group[reply])
        return before if before >= 0 and self.request[before] == before and self.entries[before].spoken else -1

    def turn_after(self, index: int, end: int) -> int:
        """The user's next turn before `end`, or -1."""
        at = bisect_right(self.turns, index)
        return self.turns[at] if at < len(self.turns) and self.turns[at] < end else -1

    def answer(self, turn: int) -> Answer | None:
        """If the turn answers the reply that it directly follows."""
        entry, before = self.entries[turn], self.before(turn)
        if not entry.may_answer or before < 0 or (reply := self.entries[before]).message.role != ASSISTANT:
            return None
        if not reply.prose:
            return None
        span = replies.answer_in(entry.message.parts[entry.prose[0]].text, reply.closing)
        return Answer(entry.prose[0], span, (before, reply.prose[-1]), reply.closing.span) if span else None

    def is_acknowledged(self, turn: int, end: int) -> bool:
        """Whether the assistant only took note of it. Then it was something to remember, in whatever words."""
        reply = self.reply_after(turn)
        if reply >= end or "?" in self.entries[turn].message.said():
            return False
        items = [self.entries[n] for n in self.members_before(reply, end)]
        return (
            not any(item.rank for item in items) and sum(len(one.message.said()) for one in items) <= _ACKNOWLEDGEMENT
        )

    def tells(self, turn: int, end: int) -> bool:
        """Whether the turn states something of its own: it neither asks, nor answers a question, nor only thanks."""
        entry = self.entries[turn]
        if (entry.asks and not self.is_acknowledged(turn, end)) or sum(len(one.terms) for one in entry.statements) < 2:
            return False
        return not (self.answer(turn) and self.entries[self.before(turn)].closing.asks)

    def code_named(self, turn: int) -> list[Code]:
        """The latest code before the turn for each name in it."""
        if not self._code:
            return []
        versions = [
            [one for one in self._code.get(name, ()) if one.message < turn] for name in self.entries[turn].code_names
        ]
        return [found[-1] for found in versions if found][:_CODE_BLOCKS]

    @lazy
    def _code(self) -> dict[str, list[Code]]:
        found: dict[str, list[Code]] = {}
        for index, entry in enumerate(self.entries):
            for name, (part, spans) in entry.code.items() if entry.code and self.group[index] >= 0 else ():
                found.setdefault(name, []).append(Code(index, part, spans))
        return found

    def earlier_results(self, index: int) -> list[int]:
        """The messages that answer the same tool with the same arguments."""
        calls = {(call.tool, call.text) for call in self.entries[index].answered if call.call is not None}
        earlier = enumerate(self.entries[:index])
        return [
            n for n, one in earlier if one.cuttable and any((call.tool, call.text) in calls for call in one.answered)
        ]

    def asked(self, index: int) -> str:
        """What a result was fetched for. A long task names too much to say which part of it is needed."""
        request = self.entries[self.request[index]] if self.request[index] >= 0 else None
        return request.message.said() if request and request.characters <= CUE_CHARACTERS else ""

    def first_texts(self, index: int) -> Texts:
        entry = self.entries[index]
        return entry.first_texts(self.asked(index)) if entry.cuttable else entry.texts
