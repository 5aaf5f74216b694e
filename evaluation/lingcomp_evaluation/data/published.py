"""Document data sets, in the layouts that their authors and Hugging Face publish."""

import re
from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

from lingcomp.results import Passage
from lingcomp_evaluation.data.fields import Row, text, texts
from lingcomp_evaluation.data.plain import row_id
from lingcomp_evaluation.items import Item, Task

_LONGBENCH_PASSAGE = re.compile(r"^Passage \d+:\n(.*)\n", re.MULTILINE)
_LONGBENCH_TITLED = ("hotpotqa", "2wikimqa", "musique")
_LONGBENCH_SUMMARIES = ("gov_report", "qmsum", "multi_news", "vcsum", "samsum")
_LONGBENCH_TASKS = {
    "passage_count": "How many distinct paragraphs are there?",
    "lcc": "What is the next line of code?",
}


def race(row: Row) -> Iterator[Item]:
    passages = (Passage(text(row["article"], "article")),)
    asked = zip(row["questions"], row["options"], row["answers"], strict=True)
    for number, (question, options, letter) in enumerate(asked):
        choices = tuple(text(option, "an option") for option in options)
        answer = choices[ascii_uppercase.index(letter)]
        name = f"{row_id(row).removesuffix('.txt')}-{number}"
        yield Item(name, text(question, "question"), (answer,), passages, task="choice", choices=choices)


def hotpotqa(row: Row) -> Iterator[Item]:
    """2WikiMultihopQA has the same layout. Hugging Face's export turns the pairs into columns."""
    context, facts = row["context"], row["supporting_facts"]
    if isinstance(context, dict):
        context = list(zip(context["title"], context.get("sentences") or context["content"], strict=True))
        facts = list(zip(facts["title"], facts["sent_id"], strict=True))
    sentences = dict(context)
    # A few published facts point past the end of their paragraph.
    evidence = [sentences[title][index] for title, index in facts if index < len(sentences.get(title, ()))]
    passages = tuple(Passage(_joined(parts), title) for title, parts in context)
    answers = texts(row["answer"], "answer")
    yield Item(row_id(row), text(row["question"], "question"), answers, passages, texts(evidence, "a sentence"))


def musique(row: Row) -> Iterator[Item]:
    if row.get("answerable", True):
        passages = tuple(
            Passage(text(each["paragraph_text"], "a paragraph"), each["title"]) for each in row["paragraphs"]
        )
        answers = texts([row["answer"], *row.get("answer_aliases", ())], "answer")
        yield Item(row_id(row), text(row["question"], "question"), answers, passages)


def squad(row: Row) -> Iterator[Item]:
    for article in row["data"]:
        title = article.get("title", "").replace("_", " ") or None
        for paragraph in article["paragraphs"]:
            passages = (Passage(text(paragraph["context"], "context"), title),)
            for asked in paragraph["qas"]:
                if answers := texts([answer["text"] for answer in asked["answers"]], "answer"):
                    yield Item(row_id(asked), text(asked["question"], "question"), answers, passages)


def longbench(row: Row) -> Iterator[Item]:
    name, context = row["dataset"].removesuffix("_e"), text(row["context"], "context")
    parts = _LONGBENCH_PASSAGE.split(context)
    passages: tuple[Passage, ...] = (Passage(context),)
    if name in _LONGBENCH_TITLED and len(parts) > 1 and not parts[0]:
        passages = tuple(Passage(body.strip(), title) for title, body in zip(parts[1::2], parts[2::2], strict=True))
    labels = texts(row.get("all_classes"), "all_classes")
    task: Task = "classification" if labels else "summary" if name in _LONGBENCH_SUMMARIES else "question"
    question = text(row["input"], "input") or _LONGBENCH_TASKS.get(name, "")
    yield Item(row_id(row), question, texts(row["answers"], "answers"), passages, task=task, choices=labels)


def qasper(row: Row) -> Iterator[Item]:
    """The authors' own file: one object, with a paper under each key."""
    for paper in row.values():
        sections = [("Abstract", [paper["abstract"]])]
        sections += [(section["section_name"], section["paragraphs"]) for section in paper["full_text"]]
        passages = tuple(Passage(body, name) for name, parts in sections if (body := text("\n".join(parts), "text")))
        for asked in paper["qas"]:
            given = [each["answer"] for each in asked["answers"] if not each["answer"]["unanswerable"]]
            if given:
                answers = texts([_qasper_answer(answer) for answer in given], "answer")
                evidence = texts(given[0].get("highlighted_evidence") or given[0]["evidence"], "evidence")
                yield Item(row_id(asked), text(asked["question"], "question"), answers, passages, evidence)


def _qasper_answer(answer: Row) -> Any:
    return ", ".join(answer["extractive_spans"]) or answer["free_form_answer"] or answer["yes_no"]


def narrativeqa(row: Row) -> Iterator[Item]:
    """A row of qaps.csv, to which the loader has added its summary."""
    answers = texts([row["answer1"], row["answer2"]], "answer")
    yield Item("", text(row["question"], "question"), answers, (Passage(text(row["summary"], "summary")),))


def narrativeqa_export(row: Row) -> Iterator[Item]:
    summary = row["document"]["summary"]
    passages = (Passage(text(summary["text"], "summary"), summary.get("title")),)
    answers = texts([answer["text"] for answer in row["answers"]], "answer")
    yield Item("", text(row["question"]["text"], "question"), answers, passages)


def arxiv(row: Row) -> Iterator[Item]:
    abstract = _joined([re.sub("</?S>", "", sentence) for sentence in row["abstract_text"]])
    sections = zip(row.get("section_names") or [None], row.get("sections") or [row["article_text"]], strict=True)
    passages = tuple(Passage(body, name) for name, sentences in sections if (body := _joined(sentences)))
    yield Item(text(row["article_id"], "article_id"), "", (abstract,), passages, task="summary")


def _joined(sentences: list[Any]) -> str:
    return " ".join(filter(None, (text(sentence, "a sentence") for sentence in sentences)))
