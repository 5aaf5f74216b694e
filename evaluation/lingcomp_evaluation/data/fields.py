"""Checked access to the fields of a row, whatever a user or an export has called them."""

import ast
import json
import re
from collections.abc import Mapping
from typing import Any

Row = Mapping[str, Any]

QUESTION = ("question", "query", "user_input", "input", "questions")
ANSWERS = (
    "answers",
    "answer",
    "ground_truth",
    "ground_truths",
    "reference",
    "expected_answer",
    "expected_output",
    "correct_answer",
)
CONTEXT = (
    "documents",
    "passages",
    "contexts",
    "context",
    "retrieved_contexts",
    "passage",
    "document",
    "article",
    "text",
)
EVIDENCE = ("evidence", "supporting_sentences", "quotation", "quotations", "quote", "quotes")
ID = ("id", "_id", "question_id", "example_id")


class BadRow(ValueError):
    """The loader adds the file and the line."""


class Unanswered(BadRow):
    """A question that has neither an answer nor a quotation yet, or a heading among the questions."""

    def __init__(self, question: str) -> None:
        super().__init__("no answer, and no quotation as evidence")
        self.question = question


def field_name(label: str) -> str:
    return re.sub(r"[\s-]+", "_", label.replace("\ufeff", "").strip().casefold())


def named_alike(row: Row) -> Row:
    return {field_name(name): value for name, value in row.items()}


def first(row: Row, names: tuple[str, ...]) -> Any:
    """The value under the first of these names that has one."""
    return next((row[name] for name in names if row.get(name) not in (None, "", [])), None)


def text(value: Any, name: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str | int | float):
        raise BadRow(f"{name} must be text, not {value!r:.40}")
    # Half a surrogate pair is valid JSON, but no tokenizer, page or database takes it.
    return str(value).encode(errors="replace").decode().replace("\r\n", "\n").replace("\r", "\n").strip()


def texts(value: Any, name: str) -> tuple[str, ...]:
    found = (text(entry, name) for entry in listed(value) if entry is not None)
    return tuple(dict.fromkeys(filter(None, found)))


def listed(value: Any) -> list[Any]:
    """A list as it is, a list of texts that was written into one cell, or a single value."""
    if isinstance(value, list):
        return value
    if isinstance(value, str) and re.match(r"""\s*\[\s*["'{\]]""", value):
        for parse in (json.loads, ast.literal_eval):
            try:
                parsed = parse(value.strip())
            except (ValueError, TypeError, SyntaxError, RecursionError):
                continue
            if isinstance(parsed, list):
                return parsed
    return [] if value is None else [value]
