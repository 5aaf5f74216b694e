"""The one model of a message that every provider's format is read into."""

from typing import NamedTuple

SYSTEM, USER, ASSISTANT, TOOL = "system", "user", "assistant", "tool"

# The kinds of part.
TEXT = "text"  # prose, which may be shortened
RESULT = "result"  # a tool's output, which may be shortened
ATTACHMENT = "attachment"  # an image, audio clip, file or document, which goes if `max_tokens` needs the room
THINKING = "thinking"  # valid only after the very request that produced it, as Claude's is
REASONING = "reasoning"  # must be sent whenever its message is
CALL = "call"
SEALED = "sealed"  # routine, but not ours to edit: text with citations, or the result of a provider's own tool
SUMMARY = "summary"  # stands for what came before it, and is not cut again
UNKNOWN = "unknown"  # anything else: it passes through, and outlasts routine calls

MESSAGE_TOKENS = 4  # its role and delimiters
MEDIA_TOKENS = 1600  # an image at the largest size that providers bill for; also assumed for audio and files
OMITTED = "[omitted]"  # in place of a text with nothing left, and of the messages in a gap
GAP_PREFACE = "[earlier messages not shown]\n\n"  # opens the message after a gap that no placeholder can stand in


class Part(NamedTuple):
    kind: str
    text: str = ""  # what the model reads of it; for a call, the arguments
    call: str | None = None  # the id of the call that it is, or answers; "" if that has none
    tool: str = ""
    tokens: int = 0  # what it costs besides its text
    identity: str = ""  # the id by which a later part may name it, if it is no call
    names: tuple[str, ...] = ()  # ids that it gives, which may be those of earlier parts
    from_user: bool = False  # it is a result that a person wrote in the tool's place


class Message(NamedTuple):
    """Cache markers are no part of it: users move them from call to call, and that must not change the view."""

    role: str
    parts: tuple[Part, ...]
    name: str | None = None
    time: str | None = None
    continues: bool = False  # it is one of several items that make up a reply
    is_item: bool = False  # of a flat list, in which the roles need not alternate
    may_be_silent: bool = False  # it needs no text beside its calls
    commands: bool = False  # its text ends in a command, whose output is the next message
    restarts: bool = False  # the provider ignores the messages before it

    def with_text_as(self, kind: str) -> "Message":
        return self._replace(parts=tuple([one._replace(kind=kind) if one.kind == TEXT else one for one in self.parts]))

    def said(self) -> str:
        return "\n".join([part.text for part in self.parts if part.kind == TEXT])


# A message as it is shown: by part, its text, or None if the part is left out.
Texts = tuple[str | None, ...]
