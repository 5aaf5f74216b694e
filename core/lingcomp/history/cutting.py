"""Has the engine cut prose and tool results to a room."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lingcomp.document import json_tree, kinds
from lingcomp.document.page import not_shown
from lingcomp.engine.context import Context
from lingcomp.engine.fit import fit
from lingcomp.engine.pipeline import run
from lingcomp.engine.plan import Plan
from lingcomp.history.outcomes import Outcome, data_in
from lingcomp.history.read_back import how_to_read
from lingcomp.history.sizes import Room, Scale
from lingcomp.history.slices import as_json, as_lines
from lingcomp.programs import tool_result
from lingcomp.results import Passage, Result

_CORRECTIONS = 6
_LINE = 15  # the words that a passage keeps, if it keeps any
CUE_CHARACTERS = 600
_COUNT_OF_ITEMS = re.compile(r'"\.\.\. \d+ more items? not shown"\]$')


class Output(NamedTuple):
    """A tool's result, with what any cut of it must respect."""

    text: str
    outcome: Outcome
    is_file: bool
    is_pinned: bool


def cut_prose(
    passages: Sequence[Passage],
    query: str,
    program: Callable[[Context], Plan],
    room: Room,
    cost: Callable[[list[Result]], Room],
    scale: Scale,
    added: Room,
) -> list[Result] | None:
    """The passages cut so that their `cost`, which includes what the caller adds, fits the room; None if it cannot.

    That is about `added` for each passage kept. `program` stands in for `default`, which is for documents.
    """
    budget, line = scale.budget([passage.text for passage in passages]), scale.word.times(_LINE)
    allowed = Room(*(has * took / (took + more) for has, took, more in zip(room, line, added, strict=True)))
    # What is pinned has been kept already, so an excerpt has no need of it.
    settings, context, plan = replace(scale.options.engine, keep=()) if query else scale.options.engine, None, None
    if scale.keeps_sentences:
        context = Context(passages, query, scale.granted(budget, room).ratio, settings)
        plan = program(context) if context.word_count else None
    for attempt in range(_CORRECTIONS):
        granted = scale.granted(budget, allowed)
        results = fit(context, plan, granted) if context and plan else run(passages, query, settings, granted)
        if room.holds(spent := cost(results)):
            return results
        used = allowed.at_most(scale.measure(" ".join([result.text for result in results])))
        units = zip(allowed, used, room, spent, strict=True)
        margin = 0.99**2**attempt
        allowed = Room(*(old if need <= has else took * (has / need) ** 1.2 * margin for old, took, has, need in units))
    return None


def values_of(arguments: str) -> str:
    """Their keys say nothing about what was wanted."""
    tree = json_tree.parse(arguments, 0)
    if not isinstance(tree, int):
        arguments = " ".join(arguments[one.value : one.end] for one in tree.children)
    return arguments.replace("\\n", " ")[:CUE_CHARACTERS]


def cut_result(output: Output, query: str, room: Room, scale: Scale) -> str:
    """By whole sentences, lines, records or fields. With too little room, only its outcome and its pins."""
    text = output.text
    notice = f"shortened; {how_to_read(text)}" if scale.options.read_back else ""
    room = room.minus(scale.measure(f',"....":"{notice}"')) if notice else room
    shorter = _best_parts(output, query, room, scale) if output.is_pinned or room.holds(scale.worth_reading) else ""
    if not shorter or not (output.is_pinned or _is_faithful(shorter, output)):
        shorter = output.outcome.text
    shorter = with_notice(shorter, notice) if notice else shorter
    return shorter if len(shorter) < len(text) and scale.measure(text).holds(scale.measure(shorter)) else text


def with_notice(text: str, notice: str, is_about_gap: bool = False) -> str:
    """JSON stays JSON, and a list that ends in the count of its gap still does. The notice must need no escaping."""
    if not (value := data_in(text)):
        return f"{text}\n[{notice}]"
    if text.endswith(('returns it whole"]', 'returns it whole"}')):
        return f"{text[:-2]}; {notice}{text[-2:]}"
    if count := _COUNT_OF_ITEMS.search(text, max(len(text) - 50, 0)) if is_about_gap else None:
        return f'{text[: count.start()]}"{notice}",{count[0]}'
    # An object may already have a field "..." that counts what it lost.
    return text.rstrip()[:-1] + (f',"{notice}"]' if isinstance(value, list) else f',"....":"{notice}"}}')


def _is_faithful(shorter: str, output: Output) -> bool:
    folded = "".join(shorter.split())
    if not all("".join(output.text[start:end].split()) in folded for start, end in output.outcome.spans):
        return False
    return data_in(shorter) is not None or output.outcome.text[:1] not in "[{" or data_in(output.text) is None


def _best_parts(output: Output, query: str, room: Room, scale: Scale) -> str:
    text = output.text
    context = Context([Passage(text)], query, 1.0, scale.options.engine)
    if not context.word_count:
        return ""
    plan, budget, allowed = tool_result.program(context, output.outcome.spans), scale.budget([text]), room
    is_prose = (context.tree.kind <= kinds.HEADING)[context.word_sentence]
    if is_prose.any():
        allowed = room.minus(scale.measure("\n" + _words_omitted(context.word_count)))
    for _ in range(_CORRECTIONS):
        [result] = fit(context, plan, scale.granted(budget, allowed))
        if not result.spans or not output.is_file or _is_exact(result.text, text):
            break
        exact = (as_lines if data_in(text) is None or "'" in text[:3] else as_json)(text, result.spans)
        if room.holds(size := scale.measure(exact)):
            return exact
        allowed = allowed.at_most(scale.measure(result.text)).times(0.95 * room.share_of(size))
    else:
        return exact if output.is_pinned else ""
    if not is_prose.any() or not result.spans:
        return result.text
    # Prose shows no gaps between sentences, and an agent must not take what is left for all that the tool said.
    shown = np.array(result.spans).ravel().searchsorted(context.layout.word_start, side="right") % 2 == 1
    return result.text if shown[is_prose].all() else f"{result.text}\n{_words_omitted(int((~shown).sum()))}"


def _is_exact(shown: str, file: str) -> bool:
    """Whether each line is one of the file's, or a marker."""
    lines = {line.rstrip() for line in file.split("\n")}
    strangers = [line.strip() for line in shown.split("\n") if line.strip() and line.rstrip() not in lines]
    return all(line.endswith(" not shown]") and line[0] == "[" and line[1].isdigit() for line in strangers)


def _words_omitted(count: int) -> str:
    return f"[{not_shown(count, 'word')} in this view]"
