"""What became of each sentence in one call, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lingcomp.arrays import Mask, Scores
from lingcomp.document import ties
from lingcomp.engine.budget import budget_for
from lingcomp.engine.context import Context
from lingcomp.engine.pins import pinned_words
from lingcomp.engine.pipeline import plan_for, run
from lingcomp.engine.plan import Plan
from lingcomp.engine.repeats import Repeats
from lingcomp.explain.weights import priorities_of, rule_weights
from lingcomp.options import Options
from lingcomp.results import Passage, Result

Span = tuple[int, int]
Verdict = Literal["kept", "shortened", "dropped"]
_LEAST_WEIGHT = 0.005


@dataclass(frozen=True, slots=True)
class Sentence:
    """Offsets are into its passage. `rules` has what each rule adds to `priority`, the weightiest first.

    Those that add the same to every sentence decide nothing, and come last.
    """

    passage: int
    start: int
    end: int
    kept: tuple[Span, ...]
    verdict: Verdict
    cause: str  # what decided besides the priority, if anything did
    priority: float | None
    rank: int | None
    rules: tuple[tuple[str, float], ...]


def decide(passages: Sequence[Passage], query: str | None, options: Options) -> tuple[list[Result], list[Sentence]]:
    """The results are the compressor's own. The sentences are the same ones at every ratio."""
    results = run(passages, query, options)
    budget = budget_for([passage.text for passage in passages], options)
    context = Context(passages, query, budget.ratio, options)
    count = context.sentence_count
    if not count:
        return results, []
    kept = _kept_words(context, results)
    priorities: Sequence[float | None] = [None] * count
    ranks: Sequence[int | None] = [None] * count
    rules: Sequence[tuple[tuple[str, float], ...]] = [()] * count
    causes = ["it all fits" if budget.is_met else "the program writes its own text"] * count
    if not budget.is_met and not options.program.takes_text:
        plan = plan_for(context)
        scores = priorities_of(plan, context)
        priorities, ranks = scores.tolist(), ((-scores).argsort(kind="stable").argsort() + 1).tolist()
        rules = _by_sentence(rule_weights(context, scores), count)
        causes = _causes(context, kept, scores, plan)
    columns = zip(_places(context, kept), causes, priorities, ranks, rules, strict=True)
    return results, [Sentence(*place, cause, score, rank, own) for place, cause, score, rank, own in columns]


def _kept_words(context: Context, results: Sequence[Result]) -> Mask:
    layout, kept = context.layout, np.zeros(context.word_count, dtype=np.bool_)
    for number, result in enumerate(results):
        offset = layout.passage_offsets[number]
        for start, end in result.spans:
            first, last = layout.word_start.searchsorted([offset + start, offset + end])
            kept[first:last] = True
        if not result.spans:  # a program in the paper's form: its words are looked for in order
            written = result.text.split()[::-1]
            for word in range(*context.passage_words[number : number + 2]) if written else ():
                if written and context.words[word] == written[-1]:
                    kept[word] = bool(written.pop())
    return kept


def _places(context: Context, kept: Mask) -> list[tuple[int, int, int, tuple[Span, ...], Verdict]]:
    layout, places = context.layout, []
    starts, ends, bounds = layout.word_start.tolist(), layout.word_end.tolist(), layout.sentence_bounds.tolist()
    for passage, first, last in zip(context.sentence_passage.tolist(), bounds, bounds[1:], strict=False):
        offset, own = layout.passage_offsets[passage], kept[first:last]
        edges = (np.diff(own, prepend=False, append=False).nonzero()[0] + first).tolist() if own.any() else []
        spans = tuple((starts[a] - offset, ends[b - 1] - offset) for a, b in zip(edges[::2], edges[1::2], strict=True))
        verdict: Verdict = "kept" if edges == [first, last] else "shortened" if edges else "dropped"
        places.append((passage, starts[first] - offset, ends[last - 1] - offset, spans, verdict))
    return places


def _by_sentence(weights: dict[str, Scores], count: int) -> list[tuple[tuple[str, float], ...]]:
    rows = zip(*(column.tolist() for column in weights.values()), strict=True) if weights else [()] * count
    felt = ([pair for pair in zip(weights, row, strict=True) if abs(pair[1]) >= _LEAST_WEIGHT] for row in rows)
    alike = {name for name, column in weights.items() if np.ptp(column) < _LEAST_WEIGHT}
    return [tuple(sorted(pairs, key=lambda pair: (pair[0] in alike, -abs(pair[1])))) for pairs in felt]


def _causes(context: Context, kept: Mask, priorities: Scores, plan: Plan) -> list[str]:
    """Names the exceptions to "the best are kept", each overriding those before it."""
    shown, causes = context.sentence_sum(kept) > 0, np.full(context.sentence_count, "", dtype=object)
    if plan.sentences is not None:
        reasons = _reasons(context, plan, shown, priorities)
        needed = reasons != ""
        causes[~shown & (priorities > priorities[shown & ~needed].min(initial=np.inf))] = "no room for it"
        causes[~shown & ~context.tree.stands_alone] = "nothing under it is kept"
        causes[needed] = np.where(shown[needed], reasons[needed], "no room for it")
        repeats = Repeats(context)
        said = set(shown.nonzero()[0].tolist())
        for sentence in (~shown).nonzero()[0].tolist():
            if sentence in repeats.originals or repeats.is_said(sentence, said):
                causes[sentence] = "repeats other text"
    if (pinned := pinned_words(context)) is not None:
        causes[context.sentence_sum(pinned) > 0] = "pinned"
    return list(causes)


def _reasons(context: Context, plan: Plan, shown: Mask, priorities: Scores) -> NDArray[np.object_]:
    """By sentence: what it is to a better one that is kept, if anything."""
    tree, reasons = context.tree, np.full(context.sentence_count, "", dtype=object)
    bounds = context.layout.sentence_bounds.tolist()
    answers = np.zeros_like(shown) if plan.answers is None else plan.answers
    for answer in (answers & shown).nonzero()[0].tolist():
        around = [one for one in tree.thoughts.around(answer, bounds) if shown[one] and not answers[one]]
        reasons[around] = "stands beside an answer"
    for (one, other), tie in tree.thoughts.ties.items():
        is_mutual = (other, one) in tree.thoughts.ties
        if other >= 0 and shown[one] and tie.hold != ties.LOOSE:
            reasons[other] = reasons[other] if is_mutual and priorities[other] > priorities[one] else tie.reason
    if plan.whole is not None and (plan.whole & shown).any():
        reasons[plan.whole] = ties.LIST.reason
    owners = tree.parent[shown]
    while len(owners := np.unique(owners[owners >= 0])):
        reasons[owners], owners = "other kept text needs it", tree.parent[owners]
    return reasons


def heading(sentence: Sentence) -> str:
    """Such as "dropped, no room for it · rank 3 · priority 7.2"."""
    verdict = ", ".join(filter(None, [sentence.verdict, sentence.cause]))
    return (
        verdict if sentence.priority is None else f"{verdict} · rank {sentence.rank} · priority {sentence.priority:.1f}"
    )
