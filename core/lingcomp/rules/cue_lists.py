"""The word lists of the seeds and the paper's programs. They are fixed, as those programs' outputs are."""


def _phrases(text: str) -> tuple[str, ...]:
    return tuple(phrase.replace("_", " ") for phrase in text.split())


NEGATIONS = _phrases("""
    not no never none nothing nobody nowhere neither nor cannot without hardly scarcely barely n't
    don't doesn't didn't isn't aren't wasn't weren't can't won't couldn't shouldn't wouldn't hasn't haven't hadn't
    mustn't needn't shan't ain't
""")
MODALS = _phrases("""
    can could may might must shall should will would ought cannot can't won't couldn't shouldn't wouldn't mustn't
    have_to has_to had_to need_to needs_to
""")
QUANTIFIERS = _phrases("""
    all every each any some few several many much most both half none no only either neither at_least at_most
""")
WH_WORDS = _phrases("who what when where why how which")
CAUSAL = _phrases("""
    because therefore thus hence so consequently accordingly since cause causes caused
    because_of due_to owing_to as_a_result so_that in_order_to lead_to leads_to led_to
    result_in results_in resulted_in
""")
LOGICAL = _phrases("if unless but however although though whereas otherwise instead nevertheless yet")
TEMPORAL = _phrases("""
    before after then when while during until since later earlier first next finally meanwhile previously
    subsequently eventually afterwards now today yesterday tomorrow ago
""")

# Each is no longer than any phrase that it stands for.
SYMBOLS = {
    phrase: symbol
    for symbol, phrases in {
        "&": "and as_well_as",
        "w/": "with",
        "w/o": "without",
        "b/c": "because because_of due_to",
        "∴": "therefore consequently",
        "→": "leads_to led_to results_in resulted_in",
        "=": "equals is_equal_to",
        ">": "more_than greater_than",
        "<": "less_than fewer_than",
        "≥": "at_least no_less_than no_fewer_than",
        "≤": "at_most no_more_than",
        "~": "approximately roughly",
        "%": "percent per_cent",
        "e.g.": "for_example for_instance such_as",
        "i.e.": "in_other_words that_is_to_say",
        "vs": "versus compared_to compared_with",
        "aka": "also_known_as",
        "to": "in_order_to",
    }.items()
    for phrase in _phrases(phrases)
}
