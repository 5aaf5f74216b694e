"""What is worth remembering of a conversation, before anybody has asked about it."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores
from lingcomp.document import kinds
from lingcomp.engine.context import Context
from lingcomp.language import lexicon, traits
from lingcomp.language.lexicon import STEM
from lingcomp.results import Passage
from lingcomp.rules.registry import shared
from lingcomp.rules.structure import structure
from lingcomp.rules.surface import rarity

_SELF, _STANDING, _TIME, _COURTESY, _ADDRESS, _OWNED = (1 << bit for bit in range(6))
_CUES = {
    _SELF: "i my me mine we our myself",
    # Preferences, corrections and instructions that are meant to last.
    _STANDING: """
        prefer favorite favourite allergic allergy hate dislike always never remember must instead actually correction
        meant wrong mistake decided rather only avoid stop
    """,
    _TIME: """
        yesterday today tomorrow tonight ago last next since recently week weekend month year birthday anniversary
        deadline monday tuesday wednesday thursday friday saturday sunday
    """,
    _COURTESY: """
        thanks thank welcome glad sorry apologize apologise congrats congratulations wow awesome amazing great cool
        hope happy sounds certainly absolutely sure hello hi hey bye goodbye luck help helpful assist assistance
        feel free let know further questions anything else
    """,
    _ADDRESS: "you your",
    # Even a question then states a fact: "a lens for my Sony".
    _OWNED: "my our",
}
_ORDER = re.compile(
    r"(?i)(?:^|[,:;] |\b(?:and|but) )(?:(?:please|also|just|and|but) )*(?:do not|don.t|never|always|only|stop|avoid"
    r"|ask me|check with|make sure|be sure|remember|call me|(?:answer|reply|respond) in|leave .{1,60} alone)\b"
    r"(?! (?:worry|mind|know))|^no \w+ing\b|\b(?:from now on|going forward|must(?:n.t| not| never)|not allowed"
    r"|you (?:must|should(?:n.t| not| never)|may not|are not to)|under no|without (?:asking|my)|off.limits"
    r"|don.t want you to)\b"
)
_TELLING_WORD = 0.65  # its worth: a name, a number, or a word rarer than about one in 40,000
_LONG_MESSAGE = 10  # sentences; a long request says what it is about at its start
_SHORT_BLOCK = 8  # lines
_PARTICULAR = traits.DIGIT | traits.NUMBER | traits.IDENTIFIER | traits.MONTH


@dataclass(frozen=True, slots=True)
class Turn(Passage):
    """What somebody said, as the passage that the programs for conversations read."""

    from_user: bool = False
    opens: bool = False  # the request that the conversation began with
    is_answered: bool = False  # the user's next message is a brief reply to it
    is_noted: bool = False  # the assistant only acknowledged it, so it is a fact or an order to remember
    is_asked_about: bool = False  # the question names its speaker
    shown: str = ""  # what the model can already see of it


@shared
def of_turn(context: Context, field: str) -> Mask:
    """By sentence: that field of its `Turn`."""
    return np.array([getattr(turn, field) for turn in context.passages])[context.sentence_passage]


@cache
def _cue_table() -> tuple[Integers, Integers]:
    cues: dict[int, int] = {}
    for cue, words in _CUES.items():
        for stem in lexicon.look_up(words.split())[:, STEM].tolist():
            cues[stem] = cues.get(stem, 0) | cue
    stems = sorted(cues)
    return np.array(stems), np.array([cues[stem] for stem in stems])


def _cues(context: Context) -> Integers:
    """By word."""
    stems, cues = _cue_table()
    words = context.layout.terms[context.layout.word_first_term, STEM]
    at = stems.searchsorted(words).clip(max=len(stems) - 1)
    found: Integers = cues[at] * (stems[at] == words)
    return found


@shared
def fact_worth(context: Context) -> Scores:
    """By word: rare words, names, numbers and identifiers carry a conversation's facts."""
    found = context.layout.word_traits
    names = found & traits.CAPITAL != 0
    names[context.layout.sentence_bounds[:-1]] = False
    worth: Scores = (rarity(context) + 0.3 * names + 0.6 * (found & _PARTICULAR != 0)) * (found & traits.FUNCTION == 0)
    return worth


def asks(context: Context) -> Mask:
    """By sentence: whether it ends in a question mark."""
    questions: Mask = context.layout.word_traits[context.layout.sentence_bounds[1:] - 1] & traits.QUESTION != 0
    return questions


@shared
def sentence_texts(context: Context) -> list[str]:
    layout = context.layout
    starts, ends = layout.word_start[layout.sentence_bounds[:-1]], layout.word_end[layout.sentence_bounds[1:] - 1]
    return [layout.text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def said_again(context: Context) -> Mask:
    """By sentence: whether a later message has it too, as it would a greeting or a sign-off."""
    texts = sentence_texts(context)
    last = dict(zip(texts, context.sentence_passage.tolist(), strict=True))
    again: Mask = np.array([last[text] for text in texts]) > context.sentence_passage
    return again & (context.tree.kind <= kinds.HEADING)


def verbosity(context: Context) -> float:
    """How much more the assistant says than the user, from 0 to 1. Between equals there is little boilerplate."""
    said = np.bincount(of_turn(context, "from_user"), context.sentence_length, 2)
    return float(max(said[0] - said[1], 0) / said.sum())


def salience(context: Context) -> Scores:
    """By sentence, from about 0 for a courtesy to about 3 for what a user says of themselves, with particulars."""
    layout, cues, worth = context.layout, _cues(context), fact_worth(context)
    found = np.bitwise_or.reduceat(cues, layout.sentence_bounds[:-1])
    courtesy = cues & _COURTESY != 0
    density = context.sentence_sum(worth * ~courtesy) / (context.sentence_length + 5)
    polite = context.sentence_sum(courtesy) / (context.sentence_sum(worth > 0) + 1)
    user = of_turn(context, "from_user") & (context.tree.kind <= kinds.HEADING)
    length = np.diff(layout.passage_bounds)[context.sentence_passage]
    statement = ~asks(context)
    personal = (found & _SELF != 0) & statement
    # "I am vegan" is short, and says as much as a long sentence.
    telling = personal & (np.maximum.reduceat(worth * ~courtesy, layout.sentence_bounds[:-1]) >= _TELLING_WORD)
    scores: Scores = (
        3.0 * np.minimum(density, 0.4)
        - 1.2 * polite
        + 0.4 * statement
        + personal * (0.3 + 0.4 * (found & _TIME != 0) + 0.3 * (context.sentence_traits & _PARTICULAR != 0))
        + user * 0.6 * (found & _OWNED != 0) * ~statement
        + user * (0.3 + 0.5 * verbosity(context) + 0.3 * personal + 0.4 * telling)
        + user * (0.5 * (found & _STANDING != 0) * statement + 1.0 * (context.sentence_traits & traits.IDENTIFIER != 0))
        + user * 0.8 * (length > _LONG_MESSAGE) * (1 - context.sentence_position / length) ** 2
        - 0.25 * (found & (_ADDRESS | _SELF) == _ADDRESS) * ~user
        - 0.3 * (context.tree.kind == kinds.LIST) * (context.tree.block != np.arange(len(found)))
    )
    if context.has_structure:
        # A few lines of code are a command or an example, and are read as one.
        is_short = np.bincount(context.tree.block)[context.tree.block] <= _SHORT_BLOCK
        lines = np.where(is_short & (context.tree.kind == kinds.CODE), 1.7, 0.6 + 1.2 * structure(context))
        scores = np.where(context.tree.kind > kinds.HEADING, lines, scores)
    return scores


def orders(context: Context) -> Mask:
    """By sentence: whether a user lays down in it what the assistant is to do or not to do."""
    found = np.zeros(context.sentence_count, np.bool_)
    candidates = (of_turn(context, "from_user") & (context.tree.kind <= kinds.HEADING) & ~asks(context)).nonzero()[0]
    texts = sentence_texts(context)
    found[candidates] = [bool(_ORDER.search(texts[sentence], 0, 400)) for sentence in candidates.tolist()]
    return found


def prompts_reply(context: Context) -> Mask:
    """By sentence: a closing question that the user answered briefly. A "yes" means nothing without it."""
    from_end = context.layout.passage_bounds[context.sentence_passage + 1] - np.arange(context.sentence_count)
    found: Mask = asks(context) & (from_end <= 2) & of_turn(context, "is_answered")
    return found


def is_shown(context: Context) -> Mask:
    """By sentence: whether the model can already see it."""
    shown = [turn.shown if isinstance(turn, Turn) else "" for turn in context.passages]
    pairs = zip(sentence_texts(context), context.sentence_passage.tolist(), strict=True)
    return np.array([text in shown[passage] for text, passage in pairs])
