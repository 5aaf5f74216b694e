"""Runs the main jobs in an environment that has lingcomp and at most the one extra that the argument names."""

import json
import platform
import subprocess
import sys
from importlib import import_module, metadata
from pathlib import Path

import lingcomp

TEXT = (
    "The ferry sails twice a day in summer. Tickets are sold on the quay. The lighthouse was first lit in 1871. "
    "Its tower is painted white. Cooks grate the local cheese over barley soup. A fair draws crowds every autumn."
)
QUESTION, ANSWER = "When was the lighthouse lit?", "1871"
TURNS = [("user", TEXT), ("assistant", "Noted.")] * 8 + [("user", QUESTION)]


def command(*arguments):
    program = Path(sys.executable).with_name("lingcomp")
    return subprocess.run([program, *arguments], input=TEXT, capture_output=True, text=True, check=False)


def is_shorter(texts):
    return 0 < sum(map(len, texts)) < sum(len(text) for _, text in TURNS) / 2


def core():
    assert Path(sys.prefix) in Path(lingcomp.__file__).parents, lingcomp.__file__
    assert ANSWER in lingcomp.compress(TEXT, 4, QUESTION).text
    view = lingcomp.HistoryCompressor(4).compress([{"role": role, "content": text} for role, text in TURNS])
    assert is_shorter(message["content"] for message in view.messages)
    assert ANSWER in command("compress", "-q", QUESTION).stdout


def bare():
    assert "corpus" in command("--help").stdout
    assert "def program" in command("programs", "paper-4").stdout
    assert command("explain", "-q", QUESTION, "--html", "cut.html").returncode == 0
    Path("run.json").write_text(json.dumps([{"role": role, "content": text} for role, text in TURNS]))
    assert "simulated" in command("replay", "run.json", "--html", "run.html").stdout
    Path("in.jsonl").write_text((json.dumps({"text": TEXT, "padding": "x" * 100_000}) + "\n") * 20)
    assert command("corpus", "in.jsonl", "out.jsonl", "-q", QUESTION, "--workers", "2", "--overwrite").returncode == 0
    assert Path("out.jsonl").read_text().count(ANSWER) == 20
    for needy in (["eval"], ["compress", "--program", "paper"], ["corpus", "in.jsonl", "other.jsonl", "--ray", "auto"]):
        refusal = command(*needy).stderr
        assert "pip install" in refusal, refusal
        assert "Traceback" not in refusal, refusal


def langchain():
    from langchain.agents import create_agent
    from langchain_classic.retrievers import ContextualCompressionRetriever
    from langchain_core.documents import Document
    from langchain_core.language_models.fake_chat_models import ParrotFakeChatModel
    from langchain_core.runnables import RunnableLambda

    from lingcomp_integrations import LinguisticCompressor, LinguisticMemoryMiddleware, compress_history

    given = RunnableLambda(lambda _: [Document(TEXT)])
    [found] = ContextualCompressionRetriever(base_compressor=LinguisticCompressor(4), base_retriever=given).invoke(
        QUESTION
    )
    assert ANSWER in found.page_content
    assert len(found.page_content) < len(TEXT) / 3
    assert is_shorter(message.content for message in compress_history(4).invoke(TURNS))
    agent = create_agent(ParrotFakeChatModel(), middleware=[LinguisticMemoryMiddleware(4)])
    assert QUESTION in agent.invoke({"messages": TURNS})["messages"][-1].text


def llamaindex():
    from llama_index.core import Document, SummaryIndex
    from llama_index.core.llms import ChatMessage, MockLLM

    from lingcomp_integrations import LinguisticMemory, LinguisticPostprocessor

    index = SummaryIndex.from_documents([Document(text=TEXT)])
    engine = index.as_query_engine(MockLLM(), node_postprocessors=[LinguisticPostprocessor(4)])
    [found] = engine.query(QUESTION).source_nodes
    assert ANSWER in found.text
    assert len(found.text) < len(TEXT) / 3
    memory = LinguisticMemory(4)
    memory.put_messages([ChatMessage(role=role, content=text) for role, text in TURNS])
    assert is_shorter(message.content for message in memory.get())


def refuses(framework):
    try:
        import_module(f"lingcomp_integrations.{framework}")
    except ImportError as error:
        return f'pip install ".[{framework}]"' in str(error)
    return False


if __name__ == "__main__":
    extra, versions = "".join(sys.argv[1:]), [f"Python {platform.python_version()}"]
    core()
    if not extra:
        bare()
    for job, package in ((langchain, "langchain-core"), (llamaindex, "llama-index-core")):
        if job.__name__ == extra:
            job()
            versions.append(f"{package} {metadata.version(package)}")
        else:
            assert refuses(job.__name__)
    print(f"{Path(sys.prefix).name} works:", ", ".join(versions))
