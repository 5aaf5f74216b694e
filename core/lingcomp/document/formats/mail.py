"""Mail: headers, the older messages that a reply quotes, and the disclaimer at the foot."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from lingcomp.document import ties
from lingcomp.document.block import Block
from lingcomp.document.formats.headings import BOLD, level_of_bodies
from lingcomp.document.kinds import FACT, HEADING, OWNER, PROSE, TITLE
from lingcomp.document.lines import GLANCE, SIGN_OF_MAIL, Lines
from lingcomp.document.outline import NOBODY, Outline, Scope

_SENDER = "From|Von|De|Da|Van|Från|Fra|Od|От"
_SUBJECT = re.compile(r"\**(?:Subject|Betreff|Objet|Asunto|Assunto|Oggetto|Onderwerp|Ämne|Emne|Temat|Тема)\b").match
_FIELD = re.compile(r"\**[^\W\d][\w-]{0,30}(?: [a-z]+)?\s?:\**(?:\s|$)").match
_IS_SENDER = re.compile(rf"\**(?:{_SENDER})\s?:").match
_ANSWERS = re.compile(r"(?im)^\W*\w+\s?:\W*(?:re|aw|sv|antw|odp|rif|r|fwd?|wg|tr|rv)\s?:").search
_FOR_MACHINES = re.compile(r"(?i)\**(?:\w+-[\w-]+|received|references|importance)\s?:").match
_RULE = re.compile(r"[-_=*]{3,}[^:]{0,40}$|Begin forwarded message:$").match
_WROTE = r"(?:wrote|writes|a écrit\s?|escribió|escreveu|ha scritto|(?:schrieb|schreef|skrev)[^:]*)"
_ATTRIBUTION = re.compile(
    rf"(?=(?:On|Am|Le|El|Em|Il|Op|Den) \D*\d|[^@]*@).*\s{_WROTE}:$|(?=.*\d:\d\d)[^@]*@\S*:$", re.DOTALL
).match
_QUOTE_MARKS = re.compile(r"^>[> ]*", re.MULTILINE)
_ABOVE_QUOTE = re.compile(r":\s{1,4}?^>", re.MULTILINE)
_DISCLAIMER = re.compile(
    r"(?i)confidential|privileged|intended (?:\w+ )?(?:for|recipient)|addressee|in error|by mistake|unsubscribe"
    r"|vertraulich|irrtümlich|confidentiel|par erreur|confidencial|por error|before printing|sent from my"
)
_OF_ITSELF = re.compile(r"(?i)\b(?:e-?mail|message|communication|transmission|sender|nachricht|courriel|mensaje|my)\b")
_GREETING_WORDS, _LONGEST_REPLY, _MOST_HELD, _MOST_FIELDS = 4, 45, 12, 60  # words; words; units; lines
_NEWER = ties.Tie(ties.HARD, "replies to kept text")
_REST_OF_REPLY = ties.Tie(ties.FIRM, "replies to kept text")
_BODY = ties.Tie(ties.FIRM, "the body of a mail comes before its headers and its disclaimer")


def unquoted(text: str) -> str:
    """With spaces for the marks of a quoted mail, so that it is read as any text is, only indented."""
    for found in _ABOVE_QUOTE.finditer(text) if "\n>" in text else ():
        if _ATTRIBUTION(text[max(found.start() - GLANCE, 0) : found.start() + 1].rpartition("\n\n")[2].lstrip("> ")):
            return _QUOTE_MARKS.sub(lambda marks: " " * len(marks[0]), text)
    return text


class Mail(Block):
    """What opens a message: its headers, or a line such as "On Monday at 9:00, Ann wrote:". It owns the body.

    A message that stands under a reply is not shown without that reply.
    """

    opening = rf"\**(?:{_SENDER})\s?:|(?=.{{0,{GLANCE}}}{SIGN_OF_MAIL}).{{5,{GLANCE}}}:$"

    def __init__(self, first: int, last: int, sender: int | None) -> None:
        super().__init__(first, last)
        self.sender = sender  # its line, if there are headers
        self.units, self.is_quoted = range(0), False
        self.quoted_by: Mail | None = None
        self.owner = NOBODY  # the last of those that own the body

    @classmethod
    def find(cls, lines: Lines, first: int, end: int, limit: int) -> Sequence["Mail"]:
        texts, sender = lines.texts, first
        if first < lines.memo[cls]:
            return ()
        if not _IS_SENDER(texts[first]):
            for top in (first, first - 1)[: 2 - lines.after_gap[first]][::-1]:  # it may be wrapped
                text = " ".join(texts[top:end])
                if len(text) <= GLANCE and _ATTRIBUTION(text) and (top == first or text[:3] in ("On ", "Am ", "Le ")):
                    return [cls(top, end, None)]
            return ()
        while end < min(limit, sender + _MOST_FIELDS) and _is_field(lines, end, sender):
            end += 1
        while first > max(lines.memo[cls], sender - _MOST_FIELDS) and _is_field(lines, first - 1, sender):
            if lines.after_gap[first]:
                break
            first -= 1
        has_address = end - first > 2 and "@" in texts[sender]
        if not (has_address or any(map(_SUBJECT, texts[first:end]))):
            return ()
        lines.memo[cls] = end
        return [cls(first - bool(first and _RULE(texts[first - 1])), end, sender)]

    def build(self, lines: Lines, outline: Outline, scope: Scope) -> None:
        self.is_quoted = self.sender is None or _RULE(lines.texts[self.first]) is not None
        block, level = len(outline.starts), BOLD if self.is_quoted else level_of_bodies(lines, scope)
        self.owner = scope.close_sections(level)
        for line in range(self.first, self.last if self.sender is not None else self.first + 1):
            text, start = lines.texts[line], lines.starts[line]
            if line == self.sender or self.sender is None or _SUBJECT(text):
                self.owner = outline.add(start, PROSE, self.owner, TITLE)
            elif _FIELD(text) or line == self.first:
                outline.add(start, PROSE, self.owner, FACT if _FIELD(text) else OWNER)
        scope.sections.append((level, self.owner))
        self.units = range(block, len(outline.starts))
        lines.memo.setdefault(_Thread, []).append(self)

    @classmethod
    def link_passage(cls, lines: Lines, outline: Outline) -> None:
        _Thread(lines, outline).link(lines.memo[_Thread])


def _is_field(lines: Lines, number: int, sender: int) -> bool:
    """Or the rest of a long one. Blank lines part the fields where a converter has made a paragraph of each."""
    text = lines.texts[number]
    if lines.after_gap[number] and number > sender and not (lines.after_gap[sender + 1] and text[-1] not in ".!?"):
        return False
    if number > sender and _IS_SENDER(text):
        return False
    return bool(_FIELD(text)) or (lines.indents[number] > lines.indents[sender] and not lines.after_gap[number])


class _Thread:
    def __init__(self, lines: Lines, outline: Outline) -> None:
        self.lines, self.outline = lines, outline
        self.ends = [*outline.starts[1:], len(lines.source)]

    def link(self, mails: Sequence[Mail]) -> None:
        members = self._members(mails)
        bodies = {mail: self._body(units, mail) for mail, units in members.items()}
        reply, is_reply = [unit for unit in bodies[None] if unit < mails[0].units.start], False
        answers = [unit for unit in bodies[None] if unit > mails[0].units.start]
        for mail in mails:
            # Messages that merely follow one another, as in a mailbox, are no thread.
            if mail.is_quoted or is_reply or mail is mails[0]:
                self._tie_to_reply(mail, reply)
            self._tie_to_answers(bodies[mail], bodies[mail.quoted_by] if mail.quoted_by else answers)
            heads = "\n".join(self.lines.texts[mail.first : mail.last])
            reply, is_reply = bodies[mail] or reply, mail.sender is None or _ANSWERS(heads) is not None

    def _members(self, mails: Sequence[Mail]) -> dict[Mail | None, list[int]]:
        """By message, or None for the text outside any: its units. One that is quoted ends where the marks do."""
        members: dict[Mail | None, list[int]] = {mail: [] for mail in (None, *mails)}
        heads, unit = {mail.units.start: mail for mail in mails}, 0
        open_mails: list[tuple[int, Mail | None]] = [(0, None)]  # each with the least indentation of its body
        while unit < len(self.ends):
            indent = self.lines.indents[bisect_right(self.lines.starts, self.outline.starts[unit]) - 1]
            while indent < open_mails[-1][0] or self._ends_mail(unit, open_mails[-1][1]):
                open_mails.pop()
            if mail := heads.get(unit):
                below = self.lines.indents[min(mail.last, len(self.lines.indents) - 1)]
                is_marked = mail.sender is None and below > indent
                mail.quoted_by = open_mails[-1][1]
                open_mails.append((indent + is_marked, mail))
                unit = mail.units.stop
            else:
                members[open_mails[-1][1]].append(unit)
                unit += 1
        return members

    def _ends_mail(self, unit: int, mail: Mail | None) -> bool:
        """A heading outside it does, unless it stands directly under the headers."""
        is_heading = self.outline.kinds[unit] == HEADING
        return mail is not None and is_heading and self.outline.parents[unit] < mail.owner and unit > mail.units.stop

    def _text(self, unit: int) -> str:
        return self.lines.source[self.outline.starts[unit] : self.ends[unit]]

    def _outer(self, unit: int) -> int:
        """For text that follows a quotation: the heading above the mail."""
        parent = self.outline.parents[unit]
        while parent != NOBODY and self.outline.kinds[parent] != HEADING:
            parent = self.outline.parents[parent]
        return parent

    def _body(self, units: Sequence[int], mail: Mail | None) -> list[int]:
        """Puts the units under their message, and returns those that say something: no greeting, no disclaimer."""
        outline, members, paragraphs = self.outline, set(units), dict[int, list[int]]()
        for unit in units:
            if outline.parents[unit] not in members:
                outline.parents[unit] = mail.owner if mail else self._outer(unit)
            if outline.roles[unit] & (FACT | TITLE) and outline.kinds[unit] != HEADING:
                paragraphs.setdefault(outline.blocks[unit], []).append(unit)
        body, last = list[int](), list[int]()
        for paragraph in paragraphs.values():
            text = "".join(map(self._text, paragraph))[: 4 * GLANCE].rstrip()
            if body and _DISCLAIMER.search(text) and _OF_ITSELF.search(text):
                last += paragraph
            elif len(text.split()) > _GREETING_WORDS or text[-1] in ".!?。" or outline.kinds[paragraph[0]] > HEADING:
                body += paragraph
        body = body or [unit for paragraph in paragraphs.values() for unit in paragraph]
        fields = [unit for unit in mail.units if outline.roles[unit] == FACT] if mail else []
        for unit in fields + last:
            is_asked = unit in fields[:_MOST_FIELDS] and not _FOR_MACHINES(self._text(unit))
            for other in body[: 1 if is_asked else _MOST_HELD]:
                outline.tie(unit, other, _BODY)
        if mail and body and outline.roles[body[0]] == FACT:  # else the greeting would stand for the mail
            outline.first_facts |= {unit: body[0] for unit in mail.units if outline.roles[unit] == TITLE}
        return body

    def _tie_to_reply(self, mail: Mail, reply: Sequence[int]) -> None:
        """Any of its sentences may be the one that corrects the older message."""
        head, words = next(unit for unit in mail.units if self.outline.roles[unit] == TITLE), 0
        for unit in reply[:_MOST_HELD]:
            self.outline.frame(head)
            self.outline.tie(head, unit, _NEWER if words < _LONGEST_REPLY / 2 else _REST_OF_REPLY)
            words += len(self._text(unit).split())

    def _tie_to_answers(self, quoted: Sequence[int], answers: Sequence[int]) -> None:
        """A reply may also stand below what it quotes, or between the parts of that."""
        for unit in quoted:
            following = answers[(at := bisect_right(answers, unit)) : at + _MOST_HELD]
            for number, answer in enumerate(following):
                if self.outline.blocks[answer] == self.outline.blocks[following[0]]:
                    self.outline.tie(unit, answer, _REST_OF_REPLY if number else _NEWER)
