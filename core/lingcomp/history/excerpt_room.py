"""Sets the allowance of an excerpt, from sizes alone."""

from lingcomp.history.ledger import Ledger
from lingcomp.history.sizes import NOTHING, Room, total
from lingcomp.history.transcript import Transcript

_LEAST, _MOST = 250, 900  # words
# What excerpts get: of the budget for each turn, asking or not; at most of the budget; and of `max_tokens`.
_RECALL, MOST_RECALL, _RECALL_OF_MAXIMUM = 0.07, 0.4, 0.15
_LABEL = 20  # words, for the heading and the speaker of a block of code


def excerpt_room(ledger: Ledger, transcript: Transcript) -> Room:
    """For the latest request. The rarer the questions, the more each may recall, at the same cost."""
    scale, recall, entries = transcript.scale, transcript.scale.options.recall, transcript.entries
    if ledger.request < 0 or (request := entries[ledger.request]).answers:
        return NOTHING
    budget = ledger.budget.minus(request.own)
    if recall is not None:
        return budget.times(recall).rounded()
    words = scale.words_in(budget)
    words = min(max(words * _RECALL * ledger.turns / max(ledger.questions, 1), _LEAST), _MOST) * request.asks
    room = scale.word.times(words).at_most(Room(budget.size * MOST_RECALL, budget.tokens * _RECALL_OF_MAXIMUM))
    # Code is of no use in part, so what the turn names may take more.
    blocks = {
        transcript.text_at((one.message, one.part))[slice(*one.spans[0])]
        for one in transcript.code_named(ledger.request)
    }
    code = total([scale.measure(block).plus(scale.word.times(_LABEL)) for block in blocks])
    return room.at_least(code.at_most(Room(budget.size, budget.tokens * MOST_RECALL))).rounded()
