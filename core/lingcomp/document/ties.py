"""The ways in which one unit is tied to another. Units that are tied form a thought: they mislead when parted."""

from typing import NamedTuple

# How firmly a tie holds when its unit is kept.
HARD = 0  # the other is kept too, or neither is
FIRM = 1  # the same, but if the best thought is too long to fit, a part of it is kept, marked, and nothing else
LOOSE = 2  # if the unit answers the query, the other comes before any filler

ITS_CONTENTS = -2  # stands for the other unit in an owner's tie to all that is under it


class Tie(NamedTuple):
    """A format may make its own."""

    hold: int
    reason: str  # for `explain`: what the other unit is to kept text


SENTENCE = Tie(HARD, "the rest of a kept sentence")
FRAME = Tie(HARD, "frames kept text")  # a lead-in, a header, a fence, a closing bracket
NAME = Tie(HARD, "names a kept record")
NOTE = Tie(HARD, "a note that goes with kept text")
REPLY = Tie(HARD, "answers a kept question")
EXCEPTION = Tie(HARD, "an exception goes with its rule")
QUALIFIER = Tie(FIRM, "a qualifier goes with what it qualifies")
ANTECEDENT = Tie(FIRM, "kept text points back to it")
SCOPE = Tie(FIRM, "says what kept text applies to")
RUN_ON = Tie(LOOSE, "kept text runs on from it")  # where a transcript without punctuation was divided
LIST = Tie(LOOSE, "an item of a list that is asked for")  # from an item to the one before
