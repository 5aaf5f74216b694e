"""A user's own files, as people save them."""

import csv
import gzip
import io
import json

import pytest
from langchain_core.documents import Document
from langchain_core.runnables import RunnableLambda
from llama_index.core import SummaryIndex
from llama_index.core.schema import TextNode

from lingcomp.errors import InputError
from lingcomp_evaluation import load_items
from lingcomp_evaluation.data.tables import to_csv

CONTEXT = 'The café is in Varn, by the "old" bridge.\nIt is small.'
ROW = {"question": "Where?", "answer": "Varn", "context": CONTEXT}
LINE = json.dumps(ROW)


def table(separator=",", header=tuple(ROW)):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows([header, ROW.values()])
    return out.getvalue()


SAVED = {
    "csv": table().encode(),
    "semicolons": table(";").encode(),
    "tabs in UTF-16": table("\t").encode("utf-16"),
    "byte-order mark": table().encode("utf-8-sig"),
    "CRLF": table().replace("\n", "\r\n").encode(),
    "header case": table(header=(" Question", "ANSWER ", "Context")).encode(),
    "other names": table(header=("User Input", "reference", "retrieved_contexts")).encode(),
    "title and blank rows": f"Questions, week 3\n,,\n\n{table()},,\n\n".encode(),
    "separator line": f"sep=;\n{table(';')}".encode(),
    "jsonl": f"\n{LINE}\r\n\r\n".encode(),
    "array in UTF-16": json.dumps([ROW], indent=2).encode("utf-16"),
    "wrapped": json.dumps({"data": [{name.title(): value for name, value in ROW.items()}]}).encode(),
    "gzip": gzip.compress(LINE.encode()),
}
BAD = {
    f"{LINE}\n\n{{oops}}": "line 3: not valid JSON",
    f'{LINE}\n{{"question": "Why?", "context": "So."}}': "line 2: no answer",
    f'{LINE}\n{{"question": "Why?", "answer": "So."}}': "line 2: no context",
    f"{LINE}\n{json.dumps({**ROW, 'context': [{'body': 'x'}]})}": "line 2: a passage needs a 'text'",
    f"{LINE}\n{json.dumps({**ROW, 'choices': ['a', 'b']})}": "line 2: the answer is neither",
    '{"supporting_facts": [], "context": 4}': "line 1: a field has the wrong shape",
    f"{LINE}\n7": "line 2: a row must be a JSON object",
    f"[\n{LINE},\n{LINE}": "line 3: the array is not closed",
    f"{table()}Why?,So,one, two\n": "line 4: 4 cells under 3 columns",
    f'{table()}Why?,So,"never closed\n': "line 4: a quotation mark",
    "question,answer,answer\n": "line 1: two columns",
    "Dear diary": "neither JSON nor a table",
    "question,answer,context\n": "holds no questions",
    " \n": "is empty",
    "PK\x03\x04\x00\x00": "not text",
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_item(tmp_path, form):
    (tmp_path / "mine.txt").write_bytes(SAVED[form])
    (item,) = load_items(tmp_path / "mine.txt")
    assert (item.dataset, item.question, item.answers, item.context) == ("mine", "Where?", ("Varn",), CONTEXT)


@pytest.mark.parametrize("content", BAD, ids=BAD.values())
def test_a_bad_file_is_reported_with_its_name_and_line(tmp_path, content):
    (tmp_path / "mine.txt").write_text(content)
    with pytest.raises(InputError, match=f"mine.txt.*{BAD[content]}"):
        load_items(tmp_path / "mine.txt")


def test_a_list_in_one_cell_is_several_passages(tmp_path):
    (tmp_path / "mine.csv").write_text("question,answer,contexts\nWhere?,0,\"['One.', 'Two.']\"\n")
    (item,) = load_items(tmp_path / "mine.csv")
    assert ([passage.text for passage in item.passages], item.answers) == (["One.", "Two."], ("0",))


def test_rows_without_ids_get_ones_that_do_not_depend_on_their_place(tmp_path):
    other = json.dumps({**ROW, "question": "In which town?"})
    (tmp_path / "a.jsonl").write_text(f"{LINE}\n{other}\n{LINE}")
    (tmp_path / "b.jsonl").write_text(other)
    ids = [item.id for item in load_items(tmp_path / "a.jsonl")]
    assert (len(set(ids)), ids[1]) == (3, load_items(tmp_path / "b.jsonl")[0].id)


@pytest.mark.parametrize(
    "retriever",
    [
        RunnableLambda(lambda question: [Document(CONTEXT, metadata={"title": "Café"})]),
        SummaryIndex([TextNode(text=CONTEXT, metadata={"title": "Café"})]).as_retriever(),
    ],
    ids=["langchain", "llamaindex"],
)
def test_contexts_can_come_from_a_retriever(tmp_path, retriever):
    (tmp_path / "mine.csv").write_text("question,answer\nWhere?,Varn\n")
    (item,) = load_items(tmp_path / "mine.csv", retriever=retriever)
    assert (item.passages[0].title, item.context) == ("Café", CONTEXT)


def test_the_shipped_sample_quotes_its_answers_and_evidence(sample):
    assert len(sample) == 12
    assert all(quoted in item.context for item in sample for quoted in (*item.answers, *item.evidence))


def test_written_cells_cannot_run_as_formulas():
    (cells,) = csv.reader(io.StringIO(to_csv([["=1+1", " +A1", "-A1", "@SUM(1)", "\tx", "plain", -1.5]])))
    assert cells == ["'=1+1", "' +A1", "'-A1", "'@SUM(1)", "'\tx", "plain", "-1.5"]
