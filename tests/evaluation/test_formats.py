"""Each published layout, with contents written for these tests."""

import json

import pytest

from lingcomp_evaluation import load_items

QUESTION, FACT, FILLER = "Where is the office?", "The office is in Varn.", "The fleet is green."
BOTH = f"{FACT} {FILLER}"
ASKED = {"question": QUESTION, "answer": "Varn"}
TITLED = {
    "hotpotqa": [{"_id": "1", **ASKED, "supporting_facts": [["Halden", 0], ["Halden", 9]],
                  "context": [["Halden", [FACT, " " + FILLER]]]}],
    "hotpotqa export": {"id": "1", **ASKED, "supporting_facts": {"title": ["Halden"], "sent_id": [0]},
                        "context": {"title": ["Halden"], "sentences": [[FACT, FILLER]]}},
    "musique": {"id": "1", **ASKED, "answer_aliases": [], "paragraphs": [{"title": "Halden", "paragraph_text": BOTH}]},
    "squad": {"version": "v2.0", "data": [{"title": "Halden", "paragraphs": [{"context": BOTH, "qas": [
        {"id": "1", "question": QUESTION, "answers": [{"text": "Varn"}, {"text": "Varn"}]},
        {"id": "2", "question": "Unanswerable?", "answers": []}]}]}]},
    "squad export": {"id": "1", "title": "Halden", "context": BOTH, "question": QUESTION,
                     "answers": {"text": ["Varn"], "answer_start": [17]}},
    "longbench": {"_id": "1", "input": QUESTION, "answers": ["Varn"], "dataset": "2wikimqa", "all_classes": None,
                  "context": f"Passage 1:\nHalden\n{BOTH}\n"},
    "narrativeqa export": {"document": {"summary": {"title": "Halden", "text": BOTH}}, "question": {"text": QUESTION},
                           "answers": [{"text": "Varn"}]},
    "qasper": {"1909.1": {"abstract": "", "full_text": [{"section_name": "Halden", "paragraphs": [BOTH]}], "qas": [
        {"question": QUESTION, "question_id": "1", "answers": [{"answer": {
            "unanswerable": False, "extractive_spans": ["Varn"], "evidence": [BOTH], "highlighted_evidence": [FACT]
        }}]}]}},
    "documents": {**ASKED, "evidence": [FACT], "documents": [{"title": "Halden", "text": BOTH, "gold": True}]},
    "langchain documents": {**ASKED, "contexts": [{"page_content": BOTH, "metadata": {"title": "Halden"}}]},
}  # fmt: skip
WITH_EVIDENCE = ("hotpotqa", "hotpotqa export", "qasper", "documents")
TURNS = [{"role": "user", "content": FACT, "has_answer": True}, {"role": "assistant", "content": FILLER}]
CONVERSATIONS = {
    "longmemeval": [{"question_id": "1", **ASKED, "haystack_dates": ["2023/05/02", "2023/05/01"],
                     "haystack_sessions": [TURNS[1:], TURNS[:1]]}],
    "locomo": [{"sample_id": "c", "conversation": {
        "speaker_a": "A", "speaker_b": "B", "session_2_date_time": "2023/05/01",
        "session_10": [{"speaker": "B", "dia_id": "D10:1", "text": FILLER}],
        "session_2": [{"speaker": "A", "dia_id": "D2:1", "text": FACT}]},
        "qa": [{**ASKED, "evidence": ["D2:1"], "category": 1}, {"question": "?", "evidence": [], "category": 5}]}],
    "messages": {"messages": [{**TURNS[0], "date": "2023/05/01"}, TURNS[1]],
                 "questions": [{**ASKED, "evidence_ids": [0]}, {"question": "?", "answers": []}]},
}  # fmt: skip


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "file").write_text(json.dumps(content, indent=1))
        return load_items(tmp_path / "file")

    return load


@pytest.mark.parametrize("layout", TITLED)
def test_a_layout_of_documents(load, layout):
    (item,) = load(TITLED[layout])
    assert (item.question, item.answers, item.task) == (QUESTION, ("Varn",), "question")
    assert [(passage.title, passage.text) for passage in item.passages] == [("Halden", BOTH)]
    assert item.evidence == ((FACT,) if layout in WITH_EVIDENCE else ())


@pytest.mark.parametrize("layout", CONVERSATIONS)
def test_a_layout_of_conversations(load, layout):
    (item,) = load(CONVERSATIONS[layout])
    assert (item.question, item.answers, item.evidence) == (QUESTION, ("Varn",), (FACT,))
    assert [(each["role"], each["content"]) for each in item.messages] == [("user", FACT), ("assistant", FILLER)]
    assert item.messages[0]["timestamp"] == "2023/05/01"


def test_an_agents_transcript_ends_before_its_last_call_and_must_keep_that_calls_arguments(load):
    call = {"id": "c", "type": "function", "function": {"name": "book", "arguments": '{"to": "Varn", "at": "noon"}'}}
    (item,) = load({"messages": [*TURNS, {"role": "assistant", "content": None, "tool_calls": [call]}]})
    assert (item.task, len(item.messages), item.evidence) == ("transcript", 2, ("Varn",))


def test_race_is_a_folder_of_articles_with_lettered_answers(tmp_path):
    article = {"id": "high1.txt", "article": BOTH, "questions": [QUESTION, "Colour?"], "answers": ["B", "A"]}
    (tmp_path / "high").mkdir()
    (tmp_path / "high/1.txt").write_text(json.dumps({**article, "options": [["Brack", "Varn"], ["green", "red"]]}))
    assert [(item.id, item.task, item.answers) for item in load_items(tmp_path)] == [
        ("high1-0", "choice", ("Varn",)),
        ("high1-1", "choice", ("green",)),
    ]


@pytest.mark.parametrize("answer", [{"answer": "B"}, {"answer": "Varn"}, {"answer_index": 1}])
def test_a_users_multiple_choice(load, answer):
    (item,) = load({"question": QUESTION, "context": BOTH, "options": ["Brack", "Varn"], **answer})
    assert (item.task, item.answers) == ("choice", ("Varn",))


def test_longbench_tasks(load):
    row = {"input": "", "context": BOTH, "answers": ["place"]}
    summary, label = load([{**row, "dataset": "gov_report"}, {**row, "dataset": "trec", "all_classes": ["x", "place"]}])
    assert (summary.task, label.task, label.choices) == ("summary", "classification", ("x", "place"))


def test_narrativeqa_joins_its_two_tables(tmp_path):
    (tmp_path / "third_party/wikipedia").mkdir(parents=True)
    (tmp_path / "third_party/wikipedia/summaries.csv").write_text(f"document_id,set,summary\nd,test,{BOTH}\n")
    (tmp_path / "qaps.csv").write_text(f"document_id,set,question,answer1,answer2\nd,test,{QUESTION},Varn,In Varn\n")
    (item,) = load_items(tmp_path)
    assert (item.context, item.answers) == (BOTH, ("Varn", "In Varn"))


def test_arxiv_is_summarised_by_its_abstract(load):
    (item,) = load({"article_id": "a", "article_text": [FACT, FILLER], "abstract_text": ["<S> An office. </S>"]})
    assert (item.task, item.answers, item.context) == ("summary", ("An office.",), BOTH)


def test_newsgroup_posts_lose_the_headers_that_name_their_group(tmp_path):
    for group in ("rec.boats", "sci.birds"):
        (tmp_path / group).mkdir()
        (tmp_path / group / "101").write_bytes(f"Newsgroups: {group}\nSubject: Tides\n\nCafé hours".encode("latin-1"))
    first, second = load_items(tmp_path)
    assert (first.answers, second.answers, first.choices) == (
        ("rec.boats",),
        ("sci.birds",),
        ("rec.boats", "sci.birds"),
    )
    assert (first.passages[0].title, first.context) == ("Tides", "Café hours")
