"""Data sets whose context is a conversation: LongMemEval, LoCoMo, and messages in the OpenAI format."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import sentencex

from lingcomp.results import Passage
from lingcomp_evaluation.data import fields
from lingcomp_evaluation.data.fields import BadRow, Row, first, text, texts
from lingcomp_evaluation.data.plain import row_id
from lingcomp_evaluation.items import INSTRUCTION_ROLES, Item, Message, spoken

_ROLES = (*INSTRUCTION_ROLES, "user", "assistant", "tool")
_LOCOMO_ADVERSARIAL = 5
_SHORTEST_ARGUMENT = 3


def longmemeval(row: Row) -> Iterator[Item]:
    sessions = sorted(zip(row["haystack_dates"], row["haystack_sessions"], strict=True), key=lambda pair: pair[0])
    turns = [{**turn, "date": date} for date, session in sessions for turn in session]
    gold = [turn["content"] for turn in turns if turn.get("has_answer")]
    yield _asked(_conversation(turns), row_id(row), row, gold)


def locomo(row: Row) -> Iterator[Item]:
    talk = row["conversation"]
    sessions = sorted((name for name in talk if re.fullmatch(r"session_\d+", name)), key=lambda name: int(name[8:]))
    turns = {
        turn["dia_id"]: {
            "role": "user" if turn["speaker"] == talk["speaker_a"] else "assistant",
            "name": turn["speaker"],
            "content": turn["text"] + (f" [shares {turn['blip_caption']}]" if turn.get("blip_caption") else ""),
            "date": talk.get(f"{session}_date_time"),
        }
        for session in sessions
        for turn in talk[session]
    }
    conversation = _conversation(turns.values())
    for number, asked in enumerate(row["qa"]):
        if asked.get("category") != _LOCOMO_ADVERSARIAL:
            cited = re.findall(r"D\d+:\d+", " ".join(asked["evidence"]))
            gold = [turns[name]["content"] for name in cited if name in turns]
            yield _asked(conversation, f"{row['sample_id']}-{number}", asked, gold)


def messages_row(row: Row) -> Iterator[Item]:
    """One question, several under `questions`, or none: then it is an agent's transcript."""
    conversation = _conversation(row["messages"])
    if isinstance(row.get("questions"), list):
        for number, asked in enumerate(row["questions"]):
            if first(asked, fields.ANSWERS) is not None:
                gold = [row["messages"][index]["content"] for index in asked.get("evidence_ids", ())]
                yield _asked(conversation, row_id(row) and f"{row_id(row)}-{number}", asked, gold)
    elif first(row, fields.QUESTION):
        yield _asked(conversation, row_id(row), row, texts(row.get("evidence"), "evidence"))
    else:
        yield replace(_before_last_call(conversation), id=row_id(row))


def _conversation(turns: Iterable[Row]) -> Item:
    messages = tuple(map(_message, turns))
    passages = tuple(Passage(message["content"]) for message in spoken(messages))
    return Item("", "", (), passages, task="transcript", messages=messages)


def _message(turn: Row) -> Message:
    if turn["role"] not in _ROLES:
        raise BadRow(f"a message's role is {turn['role']!r:.30}, not one of {', '.join(_ROLES)}")
    content = turn.get("content") or ""
    if isinstance(content, list):
        content = "\n".join(part if isinstance(part, str) else part.get("text", "") for part in content)
    message = {"role": turn["role"], "content": text(content, "content")}
    message |= {name: turn[name] for name in ("name", "tool_calls", "tool_call_id") if turn.get(name)}
    if when := first(turn, ("timestamp", "date", "time")):
        message["timestamp"] = text(when, "timestamp")
    return message


def _asked(conversation: Item, name: str, asked: Row, gold: Iterable[str]) -> Item:
    answers = texts(first(asked, fields.ANSWERS), "answer")
    if not answers:
        raise BadRow("no answer")
    sentences = [sentence for turn in gold for sentence in sentencex.segment("en", text(turn, "evidence"))]
    return replace(
        conversation,
        id=name,
        task="question",
        question=text(first(asked, fields.QUESTION), "question"),
        answers=answers,
        evidence=texts(sentences, "evidence"),
        asked_on=asked.get("question_date"),
    )


def _before_last_call(conversation: Item) -> Item:
    """The history at the agent's last tool call that quotes it. What that call quotes is the evidence."""
    for index in reversed(range(len(conversation.messages))):
        if calls := conversation.messages[index].get("tool_calls"):
            before = _conversation(conversation.messages[:index])
            context = before.context
            values = (value for call in calls for value in _values(json.loads(call["function"]["arguments"] or "{}")))
            if quoted := [value for value in values if len(value) >= _SHORTEST_ARGUMENT and value in context]:
                later = conversation.messages[index:]
                return replace(before, evidence=texts(quoted, "an argument"), later_messages=later)
    return conversation


def _values(arguments: Any) -> Iterator[str]:
    if isinstance(arguments, dict | list):
        for inner in arguments.values() if isinstance(arguments, dict) else arguments:
            yield from _values(inner)
    elif arguments is not None and not isinstance(arguments, bool):
        yield str(arguments)
