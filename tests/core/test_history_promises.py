"""Promises 13 to 15: a view may leave things out, but never says what did not happen."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lingcomp import HistoryCompressor
from tests.core.dialogues import Dialogue
from tests.core.providers import PROVIDERS, tokens


def converse(kind, seed, acts, ratio, max_tokens, **options):
    """Checks the view of every call, and returns the last."""
    dialogue, compressor = Dialogue(kind(), seed, acts), HistoryCompressor(ratio, max_tokens=max_tokens, **options)
    for _ in dialogue.calls(18 if acts else 30):
        view = compressor.compress(dialogue.history)
        dialogue.provider.check(view.messages)
        dialogue.check(view, max_tokens, ratio, options.get("keep_last"))
        assert not max_tokens or tokens(view.messages) <= max_tokens
    return view


@pytest.mark.parametrize(("ratio", "max_tokens"), [(4, None), (None, 1500)], ids=["ratio", "max_tokens"])
@pytest.mark.parametrize("acts", [False, True], ids=["chat", "agent"])
@pytest.mark.parametrize("kind", PROVIDERS)
def test_every_view_is_true_in_every_format(kind, acts, ratio, max_tokens):
    assert converse(kind, PROVIDERS.index(kind), acts, ratio, max_tokens).ratio > 1.2


@settings(max_examples=settings().max_examples // 12)
@given(
    st.sampled_from(PROVIDERS),
    st.integers(0, 10**6),
    st.booleans(),
    st.sampled_from([None, 2, 8, "auto"]),
    st.sampled_from([None, 1200, 3000]),
    st.sampled_from([{}, {"caching": False}, {"recall": 0}, {"recall": 0.5}, {"keep_last": 3}, {"read_back": True}]),
)
def test_every_view_is_true_under_any_options(kind, seed, acts, ratio, max_tokens, options):
    converse(kind, seed, acts, ratio or (None if max_tokens else 4), max_tokens, **options)
