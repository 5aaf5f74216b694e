"""The labels that parser columns hold, as indices of these tuples. 0 is a word that was not parsed."""

from typing import Literal

Layer = Literal["syntax", "entities", "lemmas"]

# The columns of a word's row in each layer. HEAD is an offset in words, and 0 for a root.
POS, TAG, ROLE, HEAD, DEPTH, NEGATED = range(6)
ENTITY_TYPE, STARTS_ENTITY = range(2)
WIDTH: dict[Layer, int] = {"syntax": 6, "entities": 2, "lemmas": 1}


def _numbered(labels: str) -> dict[str, int]:
    return {label: code for code, label in enumerate(labels.split(), 1)}


PARTS_OF_SPEECH = _numbered("X ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB")

# The part of speech that a Penn Treebank tag has unless its role says otherwise.
POS_OF_TAG = {
    tag: pos
    for pos, tags in {
        "X": "XX ADD FW GW LS NIL",
        "ADJ": "JJ JJR JJS AFX",
        "ADP": "IN RP",
        "ADV": "RB RBR RBS",
        "AUX": "MD",
        "CCONJ": "CC",
        "DET": "DT PDT WDT",
        "INTJ": "UH",
        "NOUN": "NN NNS",
        "NUM": "CD",
        "PART": "TO POS",
        "PRON": "PRP PRP$ WP WP$ EX",
        "PROPN": "NNP NNPS",
        "PUNCT": ". , : `` '' -LRB- -RRB- HYPH NFP",
        "SCONJ": "WRB",
        "SYM": "SYM $ #",
        "VERB": "VB VBD VBG VBN VBP VBZ",
    }.items()
    for tag in tags.split()
}
TAGS = _numbered(" ".join(POS_OF_TAG))

ROLES = _numbered("""
    dep ROOT acl acomp advcl advmod agent amod appos attr aux auxpass case cc ccomp compound conj cop csubj csubjpass
    dative det dobj expl intj mark meta neg nmod npadvmod nsubj nsubjpass nummod oprd parataxis pcomp pobj poss
    preconj predet prep prt punct quantmod relcl xcomp
""")
# The nearest role for a pipeline that was trained on Universal Dependencies.
UNIVERSAL_ROLES = {
    "root": "ROOT", "obj": "dobj", "iobj": "dative", "obl": "pobj", "flat": "compound", "acl:relcl": "relcl",
    "nsubj:pass": "nsubjpass", "csubj:pass": "csubjpass", "aux:pass": "auxpass", "nmod:poss": "poss",
    "compound:prt": "prt",
}  # fmt: skip

ENTITY_TYPES = _numbered("""
    MISC PERSON NORP FAC ORG GPE LOC PRODUCT EVENT WORK_OF_ART LAW LANGUAGE
    DATE TIME PERCENT MONEY QUANTITY ORDINAL CARDINAL
""")
