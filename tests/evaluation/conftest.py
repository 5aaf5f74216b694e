import pytest

from lingcomp_evaluation import load_items
from lingcomp_evaluation.models import client
from tests.evaluation.server import Server


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(client, "FIRST_WAIT", 0.001)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for name in ("LINGCOMP_API_KEY", "OPENAI_API_KEY", "OPENAI_BASE_URL", "OPENROUTER_API_KEY"):
        monkeypatch.delenv(name, raising=False)
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def sample():
    return load_items()


@pytest.fixture
def reading_server(server, sample):
    """Its models give the answer if the text holds it, and rebuild a text by repeating it."""

    def answer(model, prompt):
        if prompt.endswith("Rewritten text:"):
            return prompt.partition("Notes:\n")[2].removesuffix("Rewritten text:")
        text, _, question = prompt.rpartition("Question:")
        wanted = next(item.answers[0] for item in sample if item.question in question)
        return wanted if wanted in text else "unknown"

    server.answer = answer
    return server
