"""From a file or a folder to items. The format is recognised from the content of each row."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from lingcomp.errors import InputError
from lingcomp_evaluation.data import conversations, newsgroups, published, saved_runs, workbooks
from lingcomp_evaluation.data.fields import Row, Unanswered, first, named_alike
from lingcomp_evaluation.data.plain import plain_row, row_id
from lingcomp_evaluation.data.records import Record, read_records
from lingcomp_evaluation.data.retrieval import with_context
from lingcomp_evaluation.items import Item, digest

SAMPLE = Path(__file__).with_name("sample.jsonl")

_Reader = Callable[[Row], Iterator[Item]]
_FORMATS: tuple[tuple[set[str], _Reader], ...] = (
    ({"article", "questions", "options"}, published.race),
    ({"supporting_facts", "context"}, published.hotpotqa),
    ({"paragraphs", "question"}, published.musique),
    ({"input", "context", "answers", "dataset"}, published.longbench),
    ({"document_id", "answer1"}, published.narrativeqa),
    ({"article_text", "abstract_text"}, published.arxiv),
    ({"haystack_sessions"}, conversations.longmemeval),
    ({"conversation", "qa"}, conversations.locomo),
    ({"messages"}, conversations.messages_row),
)
_SUFFIXES = (".gz", ".jsonl", ".ndjson", ".json", ".csv", ".tsv", ".txt", ".traj", *workbooks.ENDINGS)
_BAD_ROWS_SHOWN = 5


def load_items(path: str | os.PathLike[str] = SAMPLE, *, name: str | None = None, retriever: Any = None) -> list[Item]:
    """The items of one data set, named after its file unless `name` is given.

    With a `retriever` (ours, LangChain's or LlamaIndex's), each context is what it returns for the question.
    """
    path = Path(path)
    items = _folder_items(path, retriever) if path.is_dir() else _items(_all_records([path]), retriever)
    if not items:
        raise InputError(f"{path} holds no questions with an answer or a quotation")
    return _finished(items, name or dataset_name(path))


def dataset_name(path: Path) -> str:
    name = path.resolve().name if path.is_dir() else path.name
    for suffix in _SUFFIXES:
        name = name[: -len(suffix)] if name.lower().endswith(suffix) else name
    return name or "data"


def _folder_items(folder: Path, retriever: Any) -> list[Item]:
    if (folder / "qaps.csv").is_file():
        return _items(_records(folder / "qaps.csv"), retriever)
    visible = (path for path in folder.rglob("*") if not any(part[0] == "." for part in path.relative_to(folder).parts))
    files = sorted(path for path in visible if path.is_file() and not path.name.startswith("~$"))
    posts = [path for path in files if path.name.isdigit()]
    if posts and newsgroups.is_post(posts[0]):
        return [newsgroups.post(path) for path in posts]
    data = [
        path for path in files if path.suffix.lower() in _SUFFIXES and path.stem.lower() not in ("readme", "license")
    ]
    return _items(_all_records(data), retriever)


def _all_records(paths: Iterable[Path]) -> list[Record]:
    """A file without questions may be a saved conversation, in a layout that is no table of rows."""
    records, saved = [], {}
    for path in paths:
        try:
            own = _records(path)
        except InputError:
            if not (found := saved_runs.conversations_at(path)):
                raise
            saved[path] = found
            continue
        if not any(saved_runs.asks(record.row) for record in own) and (found := saved_runs.conversations_at(path)):
            saved[path] = found
        else:
            records += own
    return records + saved_runs.as_records(saved)


def _records(path: Path) -> list[Record]:
    records = read_records(path)
    if records and {"document_id", "answer1"} <= records[0].row.keys() and "summary" not in records[0].row:
        return _with_summaries(records, path)
    return records


def _with_summaries(records: list[Record], path: Path) -> list[Record]:
    """NarrativeQA keeps its questions and its texts in two tables."""
    places = (path.parent / "third_party/wikipedia/summaries.csv", path.parent / "summaries.csv")
    found = next((place for place in places if place.is_file()), None)
    if found is None:
        raise InputError(f"{path} is NarrativeQA's list of questions; put its summaries.csv beside it")
    summaries = {each.row.get("document_id"): each.row.get("summary") for each in read_records(found)}
    return [replace(each, row={**each.row, "summary": summaries.get(each.row.get("document_id"))}) for each in records]


def _items(records: Iterable[Record], retriever: Any) -> list[Item]:
    """Among questions for a retriever, an unanswered one stays, so that the run names it as left out."""
    items: list[Item] = []
    faults, unanswered = list[str](), list[str]()
    for record in records:
        try:
            found = [replace(item, where=record.where) for item in _row_items(record.row)]
        except Unanswered as error:
            (faults if retriever is None else unanswered).append(f"{record.where}: {error}")
            items.append(Item(row_id(record.row), error.question, (), (), where=record.where))
        except KeyError as error:
            faults.append(f"{record.where}: the field {error} is missing")
        except ValueError as error:
            faults.append(f"{record.where}: {error}")
        except (TypeError, AttributeError, IndexError) as error:
            faults.append(f"{record.where}: a field has the wrong shape ({error})")
        else:
            if retriever is None and not all(item.passages for item in found):
                faults.append(f"{record.where}: no context; add one, or give your documents (--docs) or a retriever")
            items += found
    if faults := faults or unanswered * (len(unanswered) == len(items)):
        more = len(faults) - _BAD_ROWS_SHOWN
        raise InputError("; ".join(faults[:_BAD_ROWS_SHOWN]) + (f"; and {more} more bad rows" if more > 0 else ""))
    return items if retriever is None else [with_context(item, retriever) for item in items]


def _row_items(row: Row) -> Iterator[Item]:
    source = None if row.get("source") in (None, "", []) else str(row["source"]).strip()
    for item in _reader_for(row)(row):
        yield replace(item, source=source) if source and not item.source else item


def _reader_for(row: Row) -> _Reader:
    for marks, reader in _FORMATS:
        if marks <= row.keys():
            return reader
    if isinstance(row.get("data"), list):
        return published.squad if any("paragraphs" in entry for entry in row["data"]) else _wrapped_rows
    if _inner_rows(row):
        return _wrapped_rows
    if isinstance(row.get("question"), dict) and "document" in row:
        return published.narrativeqa_export
    if row and all(isinstance(paper, dict) and "full_text" in paper for paper in row.values()):
        return published.qasper
    return plain_row


def _inner_rows(row: Row) -> list[Any]:
    found = first(row, ("data", "questions", "items", "rows", "examples"))
    is_wrapper = isinstance(found, list) and isinstance(found[0], dict) and "question" not in row
    return found if is_wrapper else []


def _wrapped_rows(row: Row) -> Iterator[Item]:
    for inner in map(named_alike, _inner_rows(row) or row["data"]):
        yield from _row_items(inner)


def _finished(items: list[Item], dataset: str) -> list[Item]:
    """Gives each item an id of its own, and each classification the labels of the whole set."""
    labels = tuple(sorted({item.answers[0] for item in items if item.task == "classification"}))
    seen: Counter[str] = Counter()
    finished = []
    for item in items:
        name = item.id or digest(item.question, item.answers, item.context)[:12]
        seen[name] += 1
        choices = item.choices or (labels if item.task == "classification" else ())
        unique = name if seen[name] == 1 else f"{name}#{seen[name]}"
        finished.append(replace(item, id=unique, dataset=dataset, choices=choices))
    return finished
