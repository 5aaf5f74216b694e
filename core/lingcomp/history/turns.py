"""What kind of turn or step a message is. The schedule needs this for every one, so it is read from the surface."""

import re

from lingcomp.history.messages import CALL, Part

_ENDS = 1000  # characters; a long message is read at both ends
_OPENING = r"(?:^|[.!:;,\n] *)(?:(?:and|but|so|now|then|also|just|ok|okay) )*"
_AUXILIARY = "(?:is|are|was|were|do|does|did|can|could|would|will|should|have)"
_REQUEST = re.compile(
    r"[?？¿؟]|\b(?:please|remind|wonder(?:ing)?|forg[eo]t|i(?:'d| would) like|i (?:need|want) (?:you|to know|a|some))\b"
    rf"|{_OPENING}(?:(?:who|whose|which|where|when|why|how|what)(?:'s| many| much|(?: \w+)? {_AUXILIARY})"
    rf"|{_AUXILIARY} (?:i|we|you|my|the)|tell|give|show|list|name|find|suggest|recommend|explain|describe"
    r"|summari[sz]e|recap|recall|repeat|compare|write|draft|make|plan|book|send|use|add|fix|change|update|create|help"
    r"|calculate|work out|translate|look up|go back)\b"
)
_ENGLISH = re.compile(r"\b(?:i|it|you|we|my|the|that|this|is|are|was|thanks?|yes|yeah|no|ok|okay|sure|great|hi|bye)\b")
_COMMAND = re.compile(
    r"(?:```|</[\w:-]+>|\})\s*\Z|^\W{0,4}(?:action(?: input)?|command|execute|run(?:ning)?|tool)\W{0,2}:|^\$ \S"
    r"|\b(?:let me|let's|i'll|i will) (?:now |first )?(?:run|list|check|look|open|search|read|inspect)\b[^\n?]*\s*\Z",
    re.IGNORECASE | re.MULTILINE,
)
_COMMAND_START = re.compile(r"(?im)^\W{0,4}(?:action|command|execute|run|running|tool)\W{0,2}:|^\$ |^\{")
_LABEL = re.compile(
    r"(?i)\W{0,4}(?:observation|(?:tool|function|command|execution|code)[ _]?(?:call )?(?:output|result|response)s?"
    r"|output|stdout|stderr|exit ?(?:code|status)|return ?code|result)(?: (?:of|from|for) [^\n:]{1,80})?\W{0,2}[:>\]\n]"
)
_PERSONAL = re.compile(r"(?i)\b(?:i|me|my|we|thanks)\b|\?\s*\Z")
_OPENING_OF_RESULT = 160  # characters
_ASKS_THE_USER = re.compile(
    r"(?i)^human$|(?:ask|request|prompt|get)_?(?:the_|for_)?(?:human|clarif|approval|confirm)"
    r"|ask_?(?:the_)?(?:user|follow)|(?:human|user)_?(?:input|assist|feedback|review|question)|clarif"
)
_RELAYED = re.compile(
    r"(?i)\b(?:user|human|operator|reviewer)(?: has)? (?:rejected|denied|declined|refused|cancell?ed|replaced"
    r"|interrupted|answered|replied|responded|sa(?:id|ys)|provided|chose|did not|does not|d\w+n.t)\b"
    r"|\b(?:rejected|denied|declined|refused|cancell?ed|interrupted|not approved) by (?:the |a )?(?:user|human)"
    r"|\b(?:user|human)(?:'s)?[ _](?:feedback|response|answer|message)[:>]|<feedback>"
)
_TO_DO_TOOL = re.compile(r"(?i)to_?do|(?:update|write|set)_?plan$|task_?list|checklist")
_STEP = re.compile(r'"status": ?"(?:pending|in.progress|completed|not.started|done)"')
_SUMMARY = re.compile(
    r"(?i)summary of (?:the|our|this) (?:earlier |previous |prior )?conversation|continued from a previous conversation"
    r"|^\W*(?:previous )?conversation summary"
)

PERSON, UNCLEAR, LINES, LABELLED = range(4)  # how much a message looks like a program's output


def asks(text: str) -> bool:
    """Whether it is a question or a request. What is not plainly English might be one, and so counts as one."""
    text = (text if len(text) <= 2 * _ENDS else f"{text[:_ENDS]}\n{text[-_ENDS:]}").lower()
    return bool(_REQUEST.search(text) or (text.strip() and not _ENGLISH.search(text)))


def gives_command(reply: str) -> bool:
    """Whether the assistant ends as an agent without tool calls does: with a command for its program to run."""
    return bool(_COMMAND.search(reply[-_ENDS:]))


def command_in(reply: str) -> str:
    """From its last fence, element or labelled line on, or else its last line."""
    reply = reply.rstrip()
    closing = re.search(r"(?:```|</([\w:-]+)>)\Z", reply[-100:])
    if closing:
        start = reply.rfind(f"<{closing[1]}" if closing[1] else "```", 0, -len(closing[0]))
    else:
        start = next((found.start() for found in _COMMAND_START.finditer(reply)), reply.rfind("\n") + 1)
    return reply[max(start, 0) :].lstrip()


def likeness_to_output(text: str) -> int:
    if _LABEL.match(text):
        return LABELLED
    lines = (text if len(text) <= 2 * _ENDS else f"{text[:_ENDS]}\n{text[-_ENDS:]}").strip().splitlines() or [""]
    if _PERSONAL.search(lines[0]) or _PERSONAL.search(lines[-1]):
        return PERSON
    return LINES if len(lines) > 1 or lines[0].startswith(("{", "[", "<")) else UNCLEAR


def is_from_user(part: Part, call: Part) -> bool:
    """Whether a person wrote the result: a rejection with its reason, or the answer to a tool that asks them."""
    if part.call is None or part.kind == CALL:
        return False
    return part.from_user or bool(_ASKS_THE_USER.search(call.tool) or _RELAYED.search(part.text, 0, _OPENING_OF_RESULT))


def is_to_do_list(call: Part) -> bool:
    """By the tool's name, or by steps that each have a status."""
    return bool(_TO_DO_TOOL.search(call.tool)) or len(_STEP.findall(call.text, 0, 4 * _ENDS)) > 1


def is_summary(text: str) -> bool:
    """Of the opening message: whether it stands for an earlier conversation, as frameworks and coding agents write."""
    return bool(_SUMMARY.search(text, 0, _OPENING_OF_RESULT)) and not text.rstrip().endswith("?")
