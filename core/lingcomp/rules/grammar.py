"""Rules that read parts of speech and the dependency tree. A word has the labels of its highest token."""

from collections.abc import Mapping, Sequence

import numpy as np

from lingcomp.arrays import Integers, Mask, Scores
from lingcomp.engine.context import Context
from lingcomp.errors import ProgramError
from lingcomp.parser import labels
from lingcomp.parser.columns import LONGEST_UNIT, table
from lingcomp.rules.cues import listed
from lingcomp.rules.registry import rule, shared

_POS_RANKS = {"PROPN": 1.0, "NUM": 0.9, "NOUN": 0.8, "VERB": 0.6, "ADJ": 0.4, "ADV": 0.2}
_ROLE_RANKS = {
    label: rank
    for rank, names in {
        1.0: "ROOT neg",
        0.9: "nsubj nsubjpass csubj csubjpass dobj attr",
        0.7: "pobj dative ccomp xcomp acomp oprd",
        0.5: "compound nummod conj appos",
        0.3: "amod nmod poss advmod npadvmod advcl relcl acl pcomp",
    }.items()
    for label in names.split()
}
SUBJECTS = ("nsubj", "nsubjpass", "csubj", "csubjpass")
_OBJECTS = ("dobj", "dative", "attr", "acomp", "oprd")
_NOUN_ROLES = ("ROOT", "nsubj", "nsubjpass", "dobj", "dative", "attr", "oprd", "pobj", "pcomp", "appos")
# Each round doubles the distance climbed, so this many reach the root of any tree.
_ROUNDS = LONGEST_UNIT.bit_length()


def labelled(column: Integers, known: Mapping[str, int], wanted: Sequence[str]) -> Mask:
    """Which codes of a parser column stand for one of the wanted labels."""
    chosen = np.zeros(len(known) + 1, dtype=np.bool_)
    for label in wanted:
        if label not in known:
            raise ProgramError(f"unknown label {label!r}; this rule takes {', '.join(known)}")
        chosen[known[label]] = True
    return chosen.take(column)


def _ranked(column: Integers, known: Mapping[str, int], ranks: Mapping[str, float]) -> Scores:
    return np.array([0.0, *(ranks.get(label, 0.0) for label in known)]).take(column)


@shared
def heads(context: Context) -> Integers:
    """By word: the word that it depends on; itself for a root."""
    found: Integers = np.arange(context.word_count) + table(context, "syntax")[labels.HEAD]
    return found


def climb(context: Context, onward: Mask) -> Integers:
    """By word: the first word that is not `onward` on the way from it to its root, or else that root."""
    reached = np.where(onward, heads(context), np.arange(context.word_count))
    for _ in range(_ROUNDS):
        reached = reached.take(reached)
    return reached


def below(context: Context, tops: Mask) -> Mask:
    """These words and all that depends on them."""
    return tops.take(climb(context, ~tops))


def governs(context: Context, dependents: Mask) -> Mask:
    """The heads of these words."""
    found = np.zeros(context.word_count, dtype=np.bool_)
    found[heads(context)[dependents]] = True
    return found


@shared
def tagged(context: Context, *tags: str) -> Mask:
    return labelled(table(context, "syntax")[labels.TAG], labels.TAGS, tags)


@rule("lexical", "word", "parser")
def part_of_speech(context: Context, *tags: str) -> Mask:
    """Words with one of these universal tags, such as "NOUN", "PROPN", "VERB", "ADJ" or "NUM"."""
    return labelled(table(context, "syntax")[labels.POS], labels.PARTS_OF_SPEECH, tags)


@rule("lexical", "word", "parser")
def content_word(context: Context) -> Mask:
    """Nouns, names, numbers, main verbs, adjectives and adverbs."""
    return part_of_speech(context, *_POS_RANKS)


@rule("lexical", "word", "parser")
def pos_rank(context: Context) -> Scores:
    """1 for a name, then less for a number, noun, verb, adjective and adverb; 0 for a function word."""
    return _ranked(table(context, "syntax")[labels.POS], labels.PARTS_OF_SPEECH, _POS_RANKS)


@rule("syntactic", "word", "parser")
def role(context: Context, *roles: str) -> Mask:
    """Words with one of these dependency labels, such as "ROOT", "nsubj" or "dobj". "Didn't" is also "neg"."""
    columns = table(context, "syntax")
    found = labelled(columns[labels.ROLE], labels.ROLES, roles)
    return found | (columns[labels.NEGATED] > 0) if "neg" in roles else found


@rule("syntactic", "word", "parser")
def role_rank(context: Context) -> Scores:
    """1 for a root or negation, then less for arguments, complements and modifiers; 0 for grammatical words."""
    columns = table(context, "syntax")
    ranks: Scores = np.maximum(_ranked(columns[labels.ROLE], labels.ROLES, _ROLE_RANKS), columns[labels.NEGATED])
    return ranks


@rule("syntactic", "word", "parser")
def subtree(context: Context, *roles: str) -> Mask:
    """Words with one of these dependency labels, such as "relcl" or "appos", and all that depends on them."""
    return below(context, role(context, *roles))


@rule("syntactic", "word", "parser")
def depth(context: Context) -> Scores:
    """How many steps the word is below its root."""
    steps: Scores = table(context, "syntax")[labels.DEPTH].astype(np.float64)
    return steps


@rule("syntactic", "word", "parser")
def root_verb(context: Context) -> Mask:
    """The root of a sentence, if it is a verb or an auxiliary."""
    return role(context, "ROOT") & part_of_speech(context, "VERB", "AUX")


@rule("syntactic", "word", "parser")
def skeleton(context: Context) -> Mask:
    """A root verb and, anywhere below it, the subjects, objects, predicates, complement verbs and negations."""
    core = role(context, "ROOT", "nsubj", "nsubjpass", "dobj", "attr", "ccomp", "xcomp", "neg")
    return core & under_root_verb(context)


@rule("syntactic", "word", "parser")
def under_root_verb(context: Context) -> Mask:
    """All the words of a sentence whose root is a verb or an auxiliary."""
    return below(context, root_verb(context))


@rule("syntactic", "word", "parser")
def argument_triple(context: Context) -> Mask:
    """A sentence's root with its own subject and direct object, one word each."""
    root = role(context, "ROOT")
    return root | (role(context, "nsubj", "nsubjpass", "dobj") & root[heads(context)])


@rule("syntactic", "word", "parser")
def proposition(context: Context) -> Mask:
    """Subject, verb and object of every clause, with the verb's negation and the rest of each compound name."""
    head = heads(context)
    verb = part_of_speech(context, "VERB", "AUX") & governs(context, role(context, *SUBJECTS, *_OBJECTS))
    argument = role(context, *SUBJECTS, *_OBJECTS, "neg", "prt") & verb[head]
    # A verb without an object makes do with that of its preposition: "moved to Paris".
    link = role(context, "prep", "agent") & (verb & ~governs(context, role(context, *_OBJECTS)))[head]
    argument |= link | (role(context, "pobj") & link[head])
    return verb | argument.take(climb(context, role(context, "compound", "nummod")))


@rule("syntactic", "word", "parser")
def later_conjunct(context: Context) -> Mask:
    """All of a coordination but its first member: "and pears" in "apples and pears"."""
    return subtree(context, "conj") | (role(context, "cc") & governs(context, role(context, "conj"))[heads(context)])


@shared
def first_conjunct(context: Context) -> Integers:
    """By word: the first member of its coordination; itself if it is not a later one."""
    return climb(context, role(context, "conj"))


@rule("syntactic", "word", "parser")
def chunk_head(context: Context) -> Mask:
    """The noun or name that a noun chunk ends in: "car" in "the old red car"."""
    return part_of_speech(context, "NOUN", "PROPN") & role(context, *_NOUN_ROLES)[first_conjunct(context)]


@rule("syntactic", "word", "parser")
def noun_chunk(context: Context) -> Mask:
    """A chunk's head and the words before it that depend on it."""
    is_head = chunk_head(context)
    nearest = climb(context, ~is_head)
    inside: Mask = is_head[nearest] & (np.arange(context.word_count) <= nearest)
    return inside


@rule("semantic", "word", "parser")
def comparative(context: Context) -> Mask:
    """Comparatives and superlatives, the adjective after "more" or "less", and "than" with what is compared."""
    degree, than = tagged(context, "JJR", "JJS", "RBR", "RBS"), listed(context, "than")
    graded = governs(context, degree) & part_of_speech(context, "ADJ", "ADV")
    return degree | graded | than | (role(context, "pobj") & than[heads(context)])
