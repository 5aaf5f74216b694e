"""A history's messages, measured, and grouped into what stays or goes together."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from lingcomp.history.messages import ASSISTANT, SYSTEM, TOOL, USER, Message
from lingcomp.history.sizes import Entry, Form, Room, Scale, cost

# By message: how it is shown, or None if it is left out.
Forms = dict[int, Form | None]


class Item(NamedTuple):
    """A message with all that its shortened form depends on."""

    entry: Entry
    group: int  # equal for a call and its results
    spared: bool  # a result of a tool that the user named
    answered: bool  # the user's next message is a brief reply to it
    earlier: Entry | None  # the message before it with the same role
    request: str = ""  # for a result: the arguments of its call
    cues: tuple[Entry, ...] = ()  # for a result: what the user had asked, and what the assistant made of it


_BRIEF_REPLY, _QUESTION_END = 80, 2000  # characters
_REPLIES = ("yes", "no ", "no,", "no.", "yeah", "yep", "nope", "sure", "ok", "correct", "please do")


class Transcript:
    """Messages are known by their index. `groups` has all but the system messages, in order."""

    def __init__(self, messages: Sequence[Message], scale: Scale, spared: Collection[int] = ()) -> None:
        self.scale = scale
        self.entries = list(map(scale.entry, messages))
        self.roles = [message.role for message in messages]
        self.groups: list[list[int]] = []
        self.group_of = [-1] * len(messages)
        self.requests: dict[int, str] = {}
        self.spared = set(spared)
        self.newest = -1  # the newest user turn
        self.asked: list[int] = []  # by message: the user turn that was then the newest
        self.earlier: list[Entry | None] = []
        callers: dict[str | None, int] = {}
        last_by: dict[str, Entry] = {}
        for index, message in enumerate(messages):
            if message.role == TOOL and (caller := self._caller(message, callers)) is not None:
                self.group_of[index] = self.group_of[caller]
                self.groups[self.group_of[index]].append(index)
                calls = messages[caller].calls
                call = next((call for call in calls if call.id == message.answers), calls[0])
                self.requests[index] = call.arguments
                if call.tool in scale.options.keep_tools:
                    self.spared.add(index)
            elif message.role != SYSTEM:
                self.group_of[index] = len(self.groups)
                self.groups.append([index])
                if message.role == USER:
                    self.newest = index
                for call in message.calls:
                    callers[call.id] = index
            if message.role == TOOL and message.name in scale.options.keep_tools:
                self.spared.add(index)
            self.asked.append(self.newest)
            self.earlier.append(last_by.get(message.role))
            last_by[message.role] = self.entries[index]
        self.has_calls = bool(callers)

    def _caller(self, result: Message, callers: Mapping[str | None, int]) -> int | None:
        """A result without a known id belongs to the calls just before it; failing those, it stands alone."""
        if result.answers is not None and result.answers in callers:
            return callers[result.answers]
        return self.groups[-1][0] if self.groups and self.entries[self.groups[-1][0]].message.calls else None

    def is_step(self, group: Sequence[int]) -> bool:
        """Whether it is a tool call with its results, or a result alone."""
        return self.roles[group[0]] == TOOL or bool(self.entries[group[0]].message.calls)

    def question(self) -> str:
        """The text of the newest user turn; of a long one, both ends."""
        text = "\n".join(self.entries[self.newest].message.texts) if self.newest >= 0 else ""
        return text if len(text) <= 2 * _QUESTION_END else f"{text[:_QUESTION_END]} {text[-_QUESTION_END:]}"

    def whole(self, indices: Iterable[int]) -> Forms:
        return {index: self.entries[index].whole for index in indices}

    def size_of(self, indices: Iterable[int]) -> Room:
        return cost([self.entries[index].whole for index in indices])

    def items(self, indices: Sequence[int]) -> tuple[Item, ...]:
        first = self.group_of[indices[0]]
        return tuple([self._item(index, self.group_of[index] - first) for index in indices])

    def _item(self, index: int, group: int) -> Item:
        entry, earlier = self.entries[index], self.earlier[index]
        if self.roles[index] != TOOL:
            return Item(entry, group, False, self._answered(index), earlier)
        cues = [self.asked[index]] if self.asked[index] >= 0 else []
        # A result is shown whole until the next message comes, so its digest can still be stable and use that.
        following = self.group_of[index] + 1
        if self.scale.options.latest and following < len(self.groups):
            cues.append(self.groups[following][0])
        request = self.requests.get(index, "")
        return Item(entry, group, index in self.spared, False, earlier, request, tuple(self.entries[n] for n in cues))

    def _answered(self, index: int) -> bool:
        if self.roles[index] != ASSISTANT or self.roles[index + 1 : index + 2] != [USER]:
            return False
        reply = self.entries[index + 1]
        return reply.characters <= _BRIEF_REPLY or "".join(reply.message.texts[:1])[:12].lower().startswith(_REPLIES)

    def bridges(self, forms: Forms, indices: Iterable[int]) -> list[int]:
        """The messages left out that need a placeholder, for the roles to alternate as they did.

        `indices` is a stretch that begins a turn. It is taken to be followed by a user message.
        """
        found: list[int] = []
        previous, gap = ASSISTANT, []
        for index in [*indices, None]:
            role = USER if index is None else self.roles[index]
            if role == SYSTEM:
                continue
            if index is not None and forms.get(index, True) is None:
                gap.append(index)
                continue
            if gap and (previous == role or (previous, role) == (TOOL, USER)):
                wanted = ASSISTANT if role == USER else USER
                found += [n for n in gap if self.roles[n] == wanted and not self.entries[n].message.calls][-1:]
            previous, gap = role, []
        return found

    def cost_of(self, forms: Forms, indices: Iterable[int]) -> Room:
        """Of these forms, with the placeholders that the stretch needs."""
        return cost(forms.values()).plus(self.scale.placeholder.share(len(self.bridges(forms, indices))))
