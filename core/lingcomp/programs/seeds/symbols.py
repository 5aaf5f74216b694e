"""Writes symbols for stock phrases, and drops the other closed-class words."""

from lingcomp import rules

TOOLKIT = 1


def program(context: rules.Context) -> rules.Plan:
    # EVOLVE-BLOCK-START
    rewrites = rules.symbols(context)
    kept = ~rules.stop_word(context)
    kept[list(rewrites)] = True
    return rules.Plan(words=kept, rewrites=rewrites)
    # EVOLVE-BLOCK-END
