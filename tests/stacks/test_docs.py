"""Runs the code on the pages that need this environment."""

from tests.stacks.gateway import KEY
from tests.stacks.stand_in import ANSWER
from tests.test_docs import ROOT, blocks


def run(page):
    for code in blocks(ROOT / "docs" / page, "python"):
        exec(compile(code, page, "exec"), {"__name__": "__main__"})


def test_the_sdks_page(provider, monkeypatch, capsys):
    for name in ("OPENAI_BASE_URL", "GOOGLE_GEMINI_BASE_URL"):
        monkeypatch.setenv(name, provider.address)
    run("sdks.md")
    assert capsys.readouterr().out.splitlines() == [ANSWER] * 2


def test_the_gateways_page(provider, gateway, monkeypatch):
    monkeypatch.setenv("GATEWAY", gateway.address)
    monkeypatch.setenv("LITELLM_MASTER_KEY", KEY)
    before = len(provider.requests[None])
    run("gateway.md")
    assert len(provider.requests[None]) == before + 2
