"""Seeded conversations that know which answer belongs to which question, and what must stay true in a view of them."""

import json
import random
import re
from dataclasses import dataclass, field
from itertools import pairwise

from lingcomp.counting import count_words, estimate_tokens
from tests.core.histories import ADVICE, PLACES, TOPICS

PROPOSALS = [
    "Shall I delete the folder /srv/old_{n}?",
    "I could drop the table orders_{n}. Go ahead?",
    "Let me know if you want me to cancel booking B{n}.",
    "Soll ich die Datei bericht_{n}.pdf endgültig löschen?",
    "There are two ways:\n1. Archive the mailbox m{n}\n2. Erase the mailbox m{n}\nWhich one?",
]
ANSWERS = ["Yes.", "No.", "Nein.", "2", "Please don't.", "Not that one, keep it.", "Yes. But only after the backup."]
ORDERS = [
    "Do not touch the ledger L{n}.",
    "Ask me before you restart server {n}.",
    "The shelf S{n} is off limits.",
    "Ne publie jamais le dossier {n}.",
]
# A fact, what takes it back, and whether that comes in the very next turn.
CHANGES = [
    ("My locker code is {n}12.", "Sorry, I mistyped: {n}21.", True),
    ("The boiler's serial is KX{n}7.", "Nein, KX{n}9.", True),
    ("My dentist is Dr Okafor{n}.", "My dentist is Dr Lindqvist{n}.", False),
    ("I drive a green Saab {n}.", "I sold the Saab {n} last week.", False),
    ("I live in Tromsø, at number {n}.", "We moved to Ghent{n}.", False),
]
FAULTS = [
    ("Error: migration m{n} was not applied.\n{body}", "m{n} was not applied"),
    ("Fehler beim Kopieren von Satz {n}.\n{body}", "Fehler beim Kopieren von Satz {n}"),
    ("{body}\n=== {n} failed, 12 passed in 3.1s ===", "{n} failed, 12 passed"),
    ("{body}\nfatal: branch b{n} is protected\n{body}", "branch b{n} is protected"),
]
PLACEHOLDER = re.compile(r"\[(?:omitted[^]]*|earlier messages not shown)\]")
MARK = re.compile(r"\[omitted|\[earlier messages not shown\]")


def text_in(value, key=None):
    """What is written in a message of any format, without its reasoning."""
    if isinstance(value, dict):
        hidden = ("role", "type", "reasoning_content", "thinking", "reasoningContent", "status", "id")
        return "\n".join(filter(None, [text_in(inner, name) for name, inner in value.items() if name not in hidden]))
    if isinstance(value, list):
        return "\n".join(filter(None, [text_in(inner, key) for inner in value]))
    return value if isinstance(value, str) and key in ("content", "text", "output") else ""


def calls_in(value):
    if isinstance(value, list):
        return [call for inner in value for call in calls_in(inner)]
    if not isinstance(value, dict):
        return []
    return [value] if {"arguments", "input", "args"} & value.keys() else calls_in(list(value.values()))


@dataclass
class Dialogue:
    """Lists hold the indices of messages, with what is to be found in them."""

    provider: object
    seed: int
    acts: bool  # whether the assistant calls tools
    history: list = field(default_factory=list)
    answers: list = field(default_factory=list)
    changes: list = field(default_factory=list)
    outcomes: list = field(default_factory=list)
    files: list = field(default_factory=list)
    users_words: list = field(default_factory=list)

    def calls(self, turns):
        """Yields whenever the model is to be called. The provider must check a request before the next is made."""
        self.pick, pending, proposal = random.Random(self.seed), [], None
        changes = self.pick.sample(CHANGES, len(CHANGES))
        for n in range(100, 100 + turns):
            roll, is_brief = self.pick.random(), True
            if proposal:
                said = self.pick.choice(ANSWERS)
                self.answers.append((*proposal, len(self.history), said))
            elif pending and (pending[0][2] or roll < 0.15):
                fact, said, _ = pending.pop(0)
                self.changes.append((fact, said))
            elif changes and roll > 0.85:
                said, later, at_once = changes.pop()
                pending.insert(0, ((said := said.format(n=n)), later.format(n=n), at_once))
            elif 0.15 < roll < 0.3:
                said = self.pick.choice(ORDERS).format(n=n)
            else:
                said, is_brief = f"What about the {self.pick.choice(TOPICS)} in flat {n}?", False
            self.history.append(self.provider.user(said))
            self.users_words.append(said)
            if self.pick.random() < 0.08 and "Bedrock" not in type(self.provider).__name__:
                self.history.append({"role": "system", "content": f"It is now day {n}."})
            yield
            for step in range(self.pick.randint(0, 3) * self.acts * (not is_brief)):
                self._step(10 * n + step)
                yield
            offer = self.pick.choice(PROPOSALS).format(n=n) if not is_brief and self.pick.random() < 0.5 else ""
            self.history += self.provider.reply("Noted." if is_brief else f"{self._prose(8)}\n\n{offer}".strip())
            proposal = offer and (len(self.history) - 1, offer)

    def _prose(self, sentences):
        names = [{"topic": self.pick.choice(TOPICS), "place": self.pick.choice(PLACES)} for _ in range(sentences)]
        return " ".join(self.pick.choice(ADVICE).format(**one) for one in names)

    def _step(self, n):
        kind = self.pick.choice(["fault", "fault", "exit", "file", "rejected", "routine", "routine"])
        body = "\n".join(f"copied batch {line} of run {n} to the shelf in {PLACES[line % 10]}" for line in range(30))
        self.provider.tool = "read_file" if kind == "file" else "inspect"
        self.history += self.provider.reply(None, 1)
        result, index = self._prose(25), len(self.history)
        if kind == "fault":
            result, outcome = (one.format(n=n, body=body) for one in self.pick.choice(FAULTS))
            self.outcomes.append((index, re.escape(outcome)))
        elif kind == "exit":
            result = json.dumps({"output": body, "exit_code": n})
            self.outcomes.append((index, rf"exit_code\W+{n}"))
        elif kind == "file":
            result = "\n".join(f"{key}_{n}:\n    place:  {key}\n    note: {self._prose(1)}" for key in PLACES)
            self.files.append((index, result))
        elif kind == "rejected":
            result = f"User rejected the tool call with reason: {self._prose(2)} Leave cabinet {n} locked."
            self.users_words.append(result)
        self.history += self.provider.results([result])

    def check(self, view, max_tokens, ratio, keep_last=None):
        shown = dict(zip(view.sources, view.messages, strict=True))
        texts = {index: text_in(message) for index, message in shown.items()}
        self._check_gaps(shown, texts)
        self._check_replies(texts, is_cramped=keep_last or (self.acts and max_tokens))
        self._check_deeds(shown, texts)
        everything = "\n".join(texts.values())
        if any(map(calls_in, self.history)):
            size = sum(map(count_words, self.users_words))
            fits = not isinstance(ratio, int) or size <= view.size_before / ratio / 2
            if fits and sum(estimate_tokens(one) for one in self.users_words) <= (max_tokens or 10**9) / 4:
                assert [said for said in self.users_words if said not in everything] == []

    def _check_gaps(self, shown, texts):
        roles = [message.get("role") for message in shown.values()]
        spoken = [index for index, message in enumerate(self.history) if message.get("role") != "system"]
        for index, after in pairwise(index for index in spoken if index in shown):
            is_next = spoken.index(after) == spoken.index(index) + 1
            assert is_next or MARK.match(texts[index]) or MARK.match(texts[after]), "a gap does not show"
        for position in range(len(roles) - 1):
            if roles[position + 1] == "system" and "DeepSeek" not in type(self.provider).__name__:
                assert roles[position] == "user", "a system message has moved"
                assert roles[position + 2 : position + 3] not in (["user"], ["system"]), "a system message has moved"

    def _check_replies(self, texts, is_cramped):
        """An agent's user keeps every word, as does `keep_last`, even with room only for a gap before an answer."""
        for asked, question, answered, answer in self.answers:
            has_answer = not PLACEHOLDER.fullmatch(texts.get(answered, "[omitted]"))
            if (has_answer and not is_cramped) or question in texts.get(asked, ""):
                assert question in texts.get(asked, ""), "an answer without its question"
                assert texts.get(answered, "").endswith(answer), "a question without its whole answer"
        everything = "\n".join(texts.values())
        for fact, change in self.changes:
            assert change in everything or fact not in everything, "a fact without its correction"

    def _check_deeds(self, shown, texts):
        for index, message in shown.items():
            assert calls_in(message) == calls_in(self.history[index]) or MARK.match(texts[index]), "an edited call"
        for index, outcome in self.outcomes:
            assert index not in shown or re.search(outcome, json.dumps(shown[index], ensure_ascii=False))
        for index, file in self.files:
            lines = [line for line in texts.get(index, "").split("\n") if not re.search("not shown|returns it", line)]
            assert [line for line in lines if line and line not in file.split("\n")] == []
