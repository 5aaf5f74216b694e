"""What is evaluated: a question, its answers, and a context of passages or of messages."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from lingcomp.results import Passage

Task = Literal["question", "choice", "classification", "summary", "transcript"]
Message = Mapping[str, Any]  # the OpenAI chat format, with an optional "timestamp"

INSTRUCTION_ROLES = ("system", "developer")


@dataclass(frozen=True)
class Item:
    """A question with its context. `evidence` quotes what must survive for it to be answerable.

    `choices` are the options of a multiple-choice question, or the labels of a classification.
    A conversation has `messages`; its `passages` are then their texts, one each, without the instructions.
    `source` names the document that the question is about. `in_documents` says whether the folder that the context
    was retrieved from holds the evidence, or the answer, anywhere, and `nearest` is its closest text to what the
    context lacks. `where` is the item's file and row. An agent's run is scored at one call, and its bill also covers
    the `later_messages`.
    """

    id: str
    question: str
    answers: tuple[str, ...]
    passages: tuple[Passage, ...]
    evidence: tuple[str, ...] = ()
    task: Task = "question"
    choices: tuple[str, ...] = ()
    messages: tuple[Message, ...] = ()
    asked_on: str | None = None
    dataset: str = "data"
    source: str | None = None
    in_documents: bool | None = None
    nearest: str | None = field(default=None, compare=False)
    where: str | None = field(default=None, compare=False)
    later_messages: tuple[Message, ...] = ()

    @property
    def context(self) -> str:
        return "\n\n".join(passage.text for passage in self.passages)


def spoken(messages: tuple[Message, ...]) -> list[Message]:
    """The messages that count as context: those with text, instructions apart."""
    return [message for message in messages if message["role"] not in INSTRUCTION_ROLES and message["content"].strip()]


def are_runs(items: Iterable[Item]) -> bool:
    """Whether they are saved conversations that come with no questions."""
    return all(item.task == "transcript" for item in items)


def fingerprint(items: Iterable[Item]) -> str:
    """Changes with any question, answer, quotation or context."""
    items = list(items)
    shared = {id(each.passages): each for each in items}  # a long conversation has hundreds of questions
    contexts = {key: digest(each.context) for key, each in shared.items()}
    rows = ((each.dataset, each.id, each.question, each.answers, each.evidence, each.choices) for each in items)
    return digest(sorted(digest(row, contexts[id(each.passages)]) for row, each in zip(rows, items, strict=True)))[:16]


def digest(*parts: object) -> str:
    """A hash of plain data that is the same in every process and release."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()
