"""Contexts from a user's own retriever."""

from typing import Any

from lingcomp.errors import InputError, OptionError
from lingcomp.results import Passage


def retrieve(retriever: Any, question: str) -> tuple[Passage, ...]:
    search = getattr(retriever, "retrieve", None) or getattr(retriever, "invoke", None)
    if search is None or isinstance(retriever, type):
        raise OptionError(f"the retriever must be a LangChain or LlamaIndex retriever, not {retriever!r:.60}")
    try:
        return tuple(map(_passage, search(question)))
    except Exception as error:
        raise InputError(f"the retriever failed on {question!r:.60}: {type(error).__name__}: {error}") from error


def _passage(found: Any) -> Passage:
    title = found.metadata.get("title")
    title = None if title is None else str(title)
    if hasattr(found, "page_content"):
        return Passage(found.page_content, title, found.metadata.get("relevance_score"))
    return Passage(found.node.get_content(), title, found.score)
