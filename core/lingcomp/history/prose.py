"""Shortens what users and the assistant said. The messages share one budget."""

from collections.abc import Sequence

import numpy as np

from lingcomp.engine.budget import Budget
from lingcomp.engine.context import Context
from lingcomp.engine.fit import fit
from lingcomp.engine.markers import GAP
from lingcomp.engine.pipeline import run
from lingcomp.engine.plan import Plan
from lingcomp.history.messages import USER
from lingcomp.history.salience import asks, salience, word_worth
from lingcomp.history.sizes import Form, Room, Scale
from lingcomp.history.transcript import Item
from lingcomp.options import Options
from lingcomp.results import Passage, Result
from lingcomp.rules.surface import filler

_RECENCY = 0.3  # what the newest of many messages gains over the oldest
_ANSWERED = 1.5  # a "yes" means nothing without the question


def uses_own_scoring(options: Options) -> bool:
    """`default` is written for passages. Any other program is run as it is."""
    return options.program.built_in and options.program.name == "default"


def shortened_prose(items: Sequence[Item], room: Room, scale: Scale) -> list[Form]:
    """`room` is for their editable text."""
    owners = [item for item in items for _ in item.entry.message.texts]
    passages = [Passage(text) for item in items for text in item.entry.message.texts]
    options, budget = scale.options.engine, scale.budget([passage.text for passage in passages], room)
    if budget.allowance < 1 and not any(item.entry.pinned for item in items):
        return [item.entry.bare for item in items]
    if uses_own_scoring(options) and not budget.is_met:
        results = iter(_by_salience(passages, owners, budget, options))
    else:
        results = iter(run(passages, None, options, budget))
    forms = []
    for item in items:
        own = [next(results) for _ in item.entry.message.texts]
        texts = [result.text if result.text.strip() else "" for result in own]
        if item.answered and own and _lost_its_end(own[-1], item.entry.message.texts[-1]):
            texts[-1] += f" {GAP}"
        forms.append(scale.form(item.entry, tuple(texts), tuple(result.spans for result in own)))
    return forms


def _lost_its_end(result: Result, source: str) -> bool:
    """Unmarked, that would make the user's reply look like an answer to what is left."""
    ends_in_source = bool(result.spans) and result.text.endswith(source[slice(*result.spans[-1])])
    return ends_in_source and bool(source[result.spans[-1][1] :].strip()) and len(result.text) + 4 < len(source)


def _by_salience(passages: Sequence[Passage], owners: Sequence[Item], budget: Budget, options: Options) -> list[Result]:
    context = Context(passages, None, budget.ratio, options)
    if not context.word_count:
        return run(passages, None, options, budget)
    worth, passage = word_worth(context), context.sentence_passage
    scores = salience(context, worth, [item.entry.message.role == USER for item in owners])
    scores = scores + _RECENCY * passage / max(len(passages), 20)
    if any(item.answered for item in owners):
        near_end = context._layout.passage_bounds[passage + 1] - np.arange(context.sentence_count) <= 2
        scores += _ANSWERED * (asks(context) & near_end & np.array([item.answered for item in owners])[passage])
    return fit(context, Plan(sentences=scores, words=worth, droppable=filler(context), verbatim=1.0), budget)
