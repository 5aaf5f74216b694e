"""Sheets as people type, save and correct them, and quotations as they copy them."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

from lingcomp import Passage
from lingcomp.errors import InputError
from lingcomp_evaluation import FolderRetriever, Item, evaluate, load_items, read_run
from lingcomp_evaluation.metrics.retention import Retention
from tests.evaluation import office
from tests.evaluation.test_command import command  # noqa: F401
from tests.evaluation.test_report import Page

POOL = "The pool opens at seven. Towels are lent at the desk. The sauna is closed on Mondays. Members get 15% off."
QUICK = "--docs docs --data sheet.csv --system truncation --ratio 2 --no-memory"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs").mkdir()
    Path("docs/pool.md").write_text(POOL)


def write(*rows):
    with Path("sheet.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def loaded(name="sheet.csv", **options):
    return load_items(name, retriever=FolderRetriever("docs", **options))


def test_a_workbook_is_read_past_its_notes_titles_and_unused_rows():
    book = openpyxl.Workbook()
    book.active.append(["Write each question, and its answer."])
    sheet = book.create_sheet("Pool")
    for row in [["Week 3"], [], ["No.", "Question", "Answer"], [1, "What is the discount?", 0.15], [2], [3]]:
        sheet.append([None, *row])
    sheet["D4"].number_format = "0%"
    book.create_sheet("Sauna").append(["question", "quote"])
    book["Sauna"].append(["When is the sauna shut?", "The sauna is_x000D_\nclosed on Mondays."])
    book.save("Questions.xlsx")
    first, second = loaded("Questions.xlsx")
    assert (first.dataset, first.answers, first.where) == ("Questions", ("15%",), "Questions.xlsx, sheet Pool, row 4")
    assert second.evidence == ("The sauna is closed on Mondays.",)
    book.save("docs/copy.xlsx")
    assert "sheet of questions" in FolderRetriever("docs").skipped[Path("docs/copy.xlsx")]
    del book["Pool"], book["Sauna"]
    book.save("notes.xlsx")
    with pytest.raises(InputError, match="holds no questions"):
        loaded("notes.xlsx")


@pytest.mark.parametrize(
    "header",
    [
        ("Question:", "Answer (short)", "Quote from the handbook", "Label"),
        ("User question", "Right answer", "Supporting quotation", "Type"),
        ("Q", "A", "Excerpt", "Answer source"),
        ("Frage", "Antwort", "Zitat", "Label"),
        ("UserQuestion", "ExpectedAnswer", "SourceQuote", "Page"),
        ("Prompt", "Expected response", "Supporting text", "Notes"),
        ("What is your question?", "What is the right answer?", "Paste the quotation here", "Timestamp"),
        ("Question text", "Answer 1", "Quotation 1", "Question ID"),
    ],
)
def test_a_header_may_be_in_its_writers_own_words(header):
    write(("Test questions", "", "", ""), header, ("When does the pool open?", "seven", "The pool opens.", "summary"))
    [item] = loaded()
    assert (item.task, item.answers, item.evidence) == ("question", ("seven",), ("The pool opens.",))


CASH, NO_CASH = "Cash, or card?", 'The "Gull" café, sadly, doesn’t take cash.'
HEADER, DOUBLED = "question,answer,quotation\n", NO_CASH.replace('"', '""')
TYPED = {
    "commas in prose": f"{HEADER}{CASH},card,{NO_CASH}\n",
    "marks not doubled": f'{HEADER}"{CASH}" , "card" , "{NO_CASH}" \n',
    "curly marks": f"{HEADER}“{CASH}”,“card”,“{NO_CASH}”\n",
    "escaped marks": HEADER + ",".join(json.dumps(each, ensure_ascii=False) for each in (CASH, "card", NO_CASH)),
    "Markdown": f"| **Question** | **Answer** | **Quote** |\n|:--|--|--|\n| {CASH} | card | {NO_CASH} |\n\nThanks!",
    "in one column": "".join(
        '"' + line.replace('"', '""') + '"\n' for line in (HEADER.strip(), f'"{CASH}",card,"{DOUBLED}"')
    ),
    "JSON": json.dumps(
        {"questions": [{"Q": CASH, "Gold answer": "card", "Supporting quote": NO_CASH, "type": "card"}]}
    ),
}


@pytest.mark.parametrize("content", TYPED.values(), ids=TYPED)
@pytest.mark.parametrize("encoding", ["utf-8", "mac_roman"])
def test_a_sheet_is_read_as_its_writer_meant_it(content, encoding):
    Path("sheet.csv").write_bytes(content.encode(encoding))
    [item] = loaded()
    assert (item.task, item.question, item.answers, item.evidence) == ("question", CASH, ("card",), (NO_CASH,))


@pytest.mark.parametrize("row", ["Fee?,1,500 euros,It is 1,500 euros.", 'Fee?,nine,"It is\nPool?,seven,It opens.'])
def test_a_typed_row_that_has_no_clear_reading_is_refused(row):
    Path("sheet.csv").write_text(HEADER + row)
    with pytest.raises(InputError, match="line 2"):
        loaded()


def test_a_markdown_cell_may_begin_with_a_quotation_mark_and_hold_a_bar():
    Path("sheet.csv").write_text('Question | Answer\n--|--\n"Gull" or tern? | a \\| b\n')
    assert [(item.question, item.answers) for item in loaded()] == [('"Gull" or tern?', ("a | b",))]


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_workbooks_that_libreoffice_saved_are_read_as_their_cells_show(ending):
    """A merged question with two quotations, a percentage, a date, a formula, and a hidden sheet."""
    items = loaded(Path(__file__).with_name("stored") / f"questions.{ending}")
    assert [item.answers for item in items] == [("seven",), ("15%",), ("1 May 2024",), ("1,500",)]
    assert items[0].evidence == ("The pool opens at seven.", "Towels are lent at the desk.")
    assert (items[1].dataset, items[1].where[-5:]) == ("questions", "row 5")


def test_headings_blanks_and_further_quotations_among_the_rows(command):  # noqa: F811
    write(
        ("question", "answer", "quotation"),
        ("POOL", "", ""),
        ("When does the pool open?", "-", "The pool opens at seven."),
        ("", "", "Towels are lent at the desk."),
        ("When is the sauna shut?", "Mondays", "n/a"),
        ("Is there a gym?", "?", ""),
    )
    assert [(len(item.answers), len(item.evidence)) for item in loaded()] == [(0, 0), (0, 2), (1, 0), (0, 0)]
    status, shown = command(QUICK)
    assert status == 0
    assert re.search(r"line 6: Is there a gym\?\s+it has no answer and no quotation", shown)
    assert all(each in shown for each in ("leaves 2 out", "2 of 4 could be scored"))


def test_numbered_columns_go_together_and_unclear_ones_are_refused():
    write(("question", "Quote 1", "Quote 2"), ("Pool?", "The pool opens at seven.", "Towels are lent."))
    assert len(loaded()[0].evidence) == 2
    write(("question", "Our answer", "Bot answer"), ("Pool?", "seven", "eight"))
    with pytest.raises(InputError, match="both 'our_answer' and 'bot_answer'"):
        loaded()


def test_a_labelled_question_that_lacks_its_answer_is_no_classification():
    write(("question", "answer", "label"), ("When does the pool open?", "", "easy"))
    with pytest.raises(InputError, match="line 2: no answer"):
        loaded()


COPIED = {
    "Staff get [nine days](https://example.org/a_(b) 'Days') off.": "Staff get nine days off.",
    "Staff get [nine days][hr] off![a beach](b.png) each year.": "Staff get nine days off each year.",
    "Un**believ**ably <abbr title='x y'>cheap</abbr> &amp; caf&eacute;-like.": "Unbelievably cheap & café-like.",
    "See `the rules <https://example.org>`_ and :ref:`fees <a-b>` first.": "See the rules and fees first.",
    "Read https://example.org/a[the rules] before you sail.": "Read the rules before you sail.",
    "We reim\u00adburse the of\u200bﬁce fare.": "We reimburse the office fare.",
    "We reim-\nburse a well-\nknown fare.": "We reimburse a well-known fare.",
    "We reimburse the whole fare.": "We reim- burse the whole fare.",
    "The hinge lasts 10^6 cycles.": "The hinge lasts 10⁶ cycles.",
    "Dogs[^a] stay^12 on deck.": "Dogs stay on deck.",
    "2See the rules,3 then sail².": "See the rules, then sail.",
    "Bring:\n\n1. a towel\n2. a cap": "Bring: a towel a cap",
    "| Skiff | Free | Free | 4 |": "Skiff\tFree\t4",
    "The fare is paid\n12\nThe Handbook\nthe next day.": "The fare is paid the next day.",
    "Bring a cap. Gulls bite. Dogs stay out.": "“Bring a cap” and “Dogs stay out”",
    "Bring a cap. Terns bite. Dogs stay out.": "Bring a cap\nDogs stay out",
    "Bring a cap and a towel.": "Rules, page 3: “Bring a cap and a towel”",
    "Bring a cap and goggles.": "Bring a cap and goggles (Rules, p. 3)",
    "渡轮在[九点](https://example.org)出发。": "渡轮在九点出发",
}


def retention(source, quotation):
    return Retention(Item("1", "", (), (Passage(f"Gulls nest here.\n\n{source}"),), (quotation,)))


@pytest.mark.parametrize("source", COPIED)
def test_a_quotation_is_found_as_it_was_copied_and_is_kept_only_if_its_source_is(source):
    scores = retention(source, COPIED[source])
    assert (scores(source)["evidence_all"], scores(source[: len(source) // 3])["evidence_all"]) == (1, 0)


@pytest.mark.parametrize(
    ("source", "quotation"),
    [
        ("Dogs must not enter the dunes.", "Dogs must enter the dunes."),
        ("Dogs must (not ever) enter the dunes.", "Dogs must enter the dunes."),
        ("Bring a cap. Dogs stay out.", "Bring a cap; dogs may come in"),
        ("The pool opens at seventeen.", "The pool opens at seven."),
        ("Towels are lent free.\nThe sauna shuts every Monday.", "Towels are lent free shuts every Monday."),
    ],
)
def test_a_quotation_that_says_something_else_is_not_found(source, quotation):
    assert retention(source, quotation).absent == [quotation]


def test_a_sentence_that_the_splitter_divides_counts_if_both_chunks_are_retrieved():
    lines = ["The office will reim-", "burse a taxi fare to the airport within", "ten days of the taxi receipt."]
    Path("docs/taxis.pdf").write_bytes(office.pdf("\n".join(lines)))
    quotation = "The office will reimburse a taxi fare to the airport within ten days of the taxi receipt."
    write(("question", "quotation"), ("Do they reimburse a taxi?", quotation))
    assert evaluate(loaded(chunk_size=70), "truncation", ratios=1).row("truncation").quality.value == 1
    assert evaluate(loaded(chunk_size=70, top_k=1), "truncation", ratios=1).doubts[0].cause.endswith("chunk retrieved")


def test_each_doubtful_question_is_named_with_its_row_and_the_counts_add_up(command):  # noqa: F811
    write(
        ("question", "answer", "quotation"),
        ("When does the pool open?", "", "The pool opens\nat seven."),
        ("Which day is the sauna shut?", "", "The sauna is shut every Monday."),
        ("Are towels lent?", "yes", ""),
        ("Where are towels lent?", "at the desk", "Towels are handed out in front."),
        ("Pool and sauna?", "", "The pool opens at seven. The sauna never closes."),
        ("Zzz?", "", "Members get 15% off."),
    )
    _, shown = command(f"{QUICK} --out run")
    doubts = [(each.where.removeprefix("sheet.csv, ")[:5], each.left_out) for each in read_run("run").doubts]
    assert doubts == [("row 3", True), ("row 4", True), ("row 5", False), ("row 6", False), ("row 7", True)]
    for text in (shown, Page(Path("run/report.html")).text):
        assert re.search(r'row 3, line 4: Which day is.*?"The sauna is closed on Mondays." in pool.md', text, re.DOTALL)
        assert all(each in text for each in ("Left out: 3", "leaves 3 out", "and 3 in", "3 of 6 could be scored"))


@pytest.mark.parametrize("out", ["", "--out run"])
def test_after_a_correction_the_same_command_runs_and_the_earlier_runs_stay(command, server, out):  # noqa: F811
    def run(answer, towels):
        Path("docs/towels.md").write_text(towels)
        write(("id", "question", "answer"), (1, "When does the pool open?", answer), (2, "Any robes?", "two"))
        assert command(f"{QUICK} --reader {server.model()} {out}")[0] == 0
        return len(server.requests)

    paid = [run("7 am", "One robe each."), run("seven", "One robe each."), *(run("seven", "Two robes.") for _ in "ab")]
    runs = [read_run(path.parent) for path in Path().rglob("run.json")]
    assert len({each.settings["data"] for each in runs}) == len(runs) == 3
    assert all(each.rows and each.samples for each in runs)
    assert paid == [4, 4, 6, 6]
