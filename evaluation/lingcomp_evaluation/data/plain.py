"""Rows of question, answer and context, as users and most exports write them."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

from lingcomp.results import Passage
from lingcomp_evaluation.data import fields, headers
from lingcomp_evaluation.data.fields import BadRow, Row, first, listed, text, texts
from lingcomp_evaluation.items import Item, Task
from lingcomp_evaluation.metrics.quotations import sentences_of

_SUMMARY_TYPES = ("summary", "summarisation", "summarization")
CLASSIFY = "Which class does the text belong to?"


def row_id(row: Row) -> str:
    """Empty if the row has none; the loader then derives one from the content."""
    found = first(row, fields.ID)
    return "" if found is None else text(found, "id")


def plain_row(row: Row) -> Iterator[Item]:
    if is_sheet := not any(name in row for name in fields.CONTEXT):  # a sheet of questions, which may be JSON
        row = headers.filled(row, headers.meanings(list(row)))
    question = text(first(row, fields.QUESTION) or "", "question")
    given = first(row, fields.ANSWERS)
    if isinstance(given, dict) and given.get("text") == []:
        return  # SQuAD 2.0's unanswerable questions
    answers = texts(given.get("text") if isinstance(given, dict) else given, "answer")
    quoted = first(row, fields.EVIDENCE)
    evidence = texts(quoted, "evidence")
    if listed(quoted) == [quoted] and evidence:  # typed or pasted by a person, where a list is a program's
        evidence = sentences_of(evidence[0])
    choices = _choices(row)
    task: Task = "question"
    if choices:
        task, answers = "choice", (_right_choice(row, answers, choices),)
    elif question and (evidence or (answers and is_sheet)):
        pass  # a label or a type beside these only sorts the questions
    elif row.get("type") in _SUMMARY_TYPES or (not question and first(row, ("summary", "abstract"))):
        task, answers = "summary", answers or texts(first(row, ("summary", "abstract")), "summary")
    elif not answers and (label := _class(row, question)) is not None:
        task, answers, question = "classification", texts(label, "label"), question or CLASSIFY
    elif answers == (row.get("type"),):
        task = "classification"
    if not question and task != "summary":
        raise BadRow(f"no question; the fields are {', '.join(row)[:200]}")
    if not answers and not (evidence and task == "question"):
        raise fields.Unanswered(question)
    title = text(row.get("title") or "", "title") or None
    passages = [passage_from(entry, title) for entry in listed(first(row, fields.CONTEXT))]
    yield Item(row_id(row), question, answers, tuple(each for each in passages if each.text), evidence, task, choices)


def _class(row: Row, question: str) -> Any:
    """A question whose answer or quotation is yet to be filled in has none, whatever its label."""
    is_unfinished = question and any(name in row for name in (*fields.ANSWERS, *fields.EVIDENCE))
    return None if is_unfinished else first(row, ("label_text", "label"))


def passage_from(entry: Any, title: str | None = None) -> Passage:
    if not isinstance(entry, dict):
        return Passage(text(entry, "context"), title)
    entry = fields.named_alike(entry)
    content = next((entry[name] for name in ("text", "page_content", "content") if name in entry), None)
    if content is None:
        raise BadRow(f"a passage needs a 'text'; this one has {', '.join(entry)[:100]}")
    named = entry.get("title") or (entry.get("metadata") or {}).get("title")
    return Passage(text(content, "text"), text(named, "title") if named else title, entry.get("score"))


def _choices(row: Row) -> tuple[str, ...]:
    columns = [row[name] for letter in "abcdefgh" if row.get(name := f"choice_{letter}") not in (None, "")]
    choices = tuple(text(choice, "a choice") for choice in listed(first(row, ("choices", "options"))) or columns)
    if len(choices) == 1 or len(choices) > len(ascii_uppercase):
        raise BadRow('choices must be a list of 2 to 26 texts, such as ["red", "green"]')
    return choices


def _right_choice(row: Row, answers: tuple[str, ...], choices: tuple[str, ...]) -> str:
    if row.get("answer_index") not in (None, ""):
        index = int(row["answer_index"])
        if not 0 <= index < len(choices):
            raise BadRow(f"answer_index {index} is outside the {len(choices)} choices; it counts from 0")
        return choices[index]
    by_letter = dict(zip(ascii_uppercase, choices, strict=False))
    if answers and answers[0] in choices:
        return answers[0]
    if answers and answers[0].upper() in by_letter:
        return by_letter[answers[0].upper()]
    raise BadRow("the answer is neither one of the choices nor the letter of one")
