"""JSON, logs, listings, code and diffs, as documents and as tool results."""

import ast
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lingcomp import HistoryCompressor, compress
from tests.core.histories import assistant, orders, step, user


def as_document(text, ratio, query=None):
    return compress(text, ratio, query).text


def as_tool_result(text, ratio, query=None):
    messages = [user(query or "Go on."), *step(0, text)]
    return HistoryCompressor(ratio, keep_last=0, recall=0).compress(messages).messages[-1]["content"]


@pytest.fixture(params=[as_document, as_tool_result])
def shorten(request):
    return request.param


def omitted(text):
    return sum(map(int, re.findall(r"^\[(\d+) (?:similar )?lines? not shown\]$", text, re.MULTILINE)))


def check_whole_lines(source, shown):
    lines = [line for line in source.splitlines() if line.strip()]
    kept = [line for line in shown.splitlines() if line.strip() and "not shown]" not in line]
    assert set(kept) <= set(lines)
    assert 0 < len(kept) == len(lines) - omitted(shown) < len(lines)


def check_part_of(part, whole):
    """Each value is under its own key, and each container's marker counts what it lost."""
    if isinstance(whole, dict):
        lost = int(part.pop("...", "0").split()[0])
        assert len(part) + lost == len(whole)
        for key, value in part.items():
            check_part_of(value, whole[key])
    elif isinstance(whole, list):
        marked = bool(part) and isinstance(part[-1], str) and part[-1].endswith("not shown")
        assert len(part) - marked + (int(part[-1].split()[1]) if marked else 0) == len(whole)
    elif isinstance(whole, str) and "not shown]" in part:
        assert all(piece in whole for piece in re.split(r"\[\d+ characters? not shown\] ?", part))
    else:
        assert part == whole


LOG = "\n".join(
    [
        "2031-03-01 10:00:00 INFO starting the importer with profile nightly",
        *(f"2031-03-01 10:01:{n % 60:02} INFO copied batch {n} in {n * 7 % 90} ms" for n in range(150)),
        "2031-03-01 10:04:00 ERROR cannot open /srv/data/ledger.db: permission denied",
        *(f"2031-03-01 10:05:{n % 60:02} ERROR retry {n} failed" for n in range(150)),
        "2031-03-01 10:09:00 INFO importer stopped with exit code 3",
    ]
)
DIFF = "\n".join(
    line
    for name in ("billing", "shipping")
    for line in [
        f"diff --git a/{name}.py b/{name}.py",
        f"--- a/{name}.py",
        f"+++ b/{name}.py",
        f"@@ -1,81 +1,81 @@ def {name}():",
        *(f"     before_{name}_{n} = compute(before, {n})" for n in range(40)),
        f"-    {name}_rate = 0.19",
        f"+    {name}_rate = 0.21",
        *(f"     after_{name}_{n} = compute(after, {n})" for n in range(40)),
    ]
)
CODE = "\n\n".join(
    f"def {name}(order):\n" + "\n".join(f"    {name[:2]}_{n} = order.lines[{n}].price * {n}" for n in range(30))
    for name in ("discount", "refund", "postage", "invoice")
)


def test_a_log_keeps_its_ends_and_its_error_and_folds_repeats(shorten):
    shown = shorten(LOG, 20)
    check_whole_lines(LOG, shown)
    for wanted in ("starting the importer", "ledger.db: permission denied", "exit code 3", "similar lines not shown"):
        assert wanted in shown


def test_a_failed_request_stands_out_of_an_access_log(shorten):
    log = "\n".join(f'10.0.0.{n} - - "GET /shop/{n} HTTP/1.1" {503 if n == 120 else 200} 512' for n in range(250))
    assert "/shop/120 " in shorten(log, 15)


def test_a_diff_keeps_its_changes_under_their_file_and_hunk(shorten):
    shown = shorten(DIFF, 6)
    check_whole_lines(DIFF, shown)
    for name in ("billing", "shipping"):
        lines = (f"diff --git a/{name}", f"@@ def {name}", f"-    {name}_rate", f"+    {name}_rate")
        positions = [shown.index(line) for line in lines]
        assert positions == sorted(positions)


def test_code_keeps_its_definitions(shorten):
    shown = shorten(CODE, 5)
    check_whole_lines(CODE, shown)
    assert re.findall(r"^def (\w+)", shown, re.MULTILINE) == ["discount", "refund", "postage", "invoice"]


def test_code_keeps_the_lines_around_what_is_asked_for(shorten):
    assert "def postage(order):\n    po_0 =" in shorten(CODE, 6, "How is postage worked out?")


@pytest.mark.parametrize(
    "line",
    [
        "src/shop/module_{n}.py",
        "src/shop/cart.py:{n}:    if not the_cart or {n} in the_cart:",
        "-rw-r--r-- 1 ana staff {n} Mar 1 10:00 a report of the year {n}.txt",
        "Requirement already satisfied: package{n} in ./site-packages (from the shop) (1.{n})",
    ],
)
def test_a_listing_loses_only_whole_lines(shorten, line):
    listing = "\n".join(line.format(n=n) for n in range(300))
    check_whole_lines(listing, shorten(listing, 4))


def test_wrapped_prose_without_punctuation_at_its_line_ends_is_not_taken_for_output():
    line = "THE MAKER DOES NOT PROMISE THAT PART {} WILL WORK UNDERWATER. USE IT ONLY INDOORS"
    assert "not shown" not in as_document("\n".join(line.format(n) for n in range(12)) + ".", 3)


def test_json_keeps_the_record_that_is_asked_for_and_counts_the_rest(shorten):
    records = orders(200)
    shown = json.loads(shorten(json.dumps(records, indent=2), 10, "Where does ORD-0150 go?"))
    assert records[150] in shown
    assert shown[-1] == f"... {201 - len(shown)} more items not shown"


def test_json_loses_repeats_before_anything_else(shorten):
    records = [record for record in orders(12) for _ in range(8)]
    shown = json.loads(shorten(json.dumps(records), 4))
    assert all(record in shown for record in records)


def test_json_loses_only_its_spaces_if_that_is_enough():
    text = json.dumps(orders(40), indent=8)
    least = len(json.dumps(orders(40), separators=(",", ":")))
    assert json.loads(compress(text, max_tokens=least + 5, counter=len).text) == orders(40)


def test_identifiers_go_last(shorten):
    remark = "The customer would like a call some time before the van arrives at the house."
    tickets = [{"remark": f"{remark} " * 2 + word, "ticket_id": f"T-{n}"} for n, word in enumerate("abcdefghijkl")]
    shown = json.loads(shorten(json.dumps({"tickets": tickets, "followers": ["AB12CD", "EF34GH"]}), 3))
    assert [ticket["ticket_id"] for ticket in shown["tickets"]] == [f"T-{n}" for n in range(12)]
    assert shown["followers"] == ["AB12CD", "EF34GH"]


def test_numbers_keep_their_spelling(shorten):
    text = "[" + ", ".join(f'{{"id": {n}, "price": {n}.10, "mass": 1E+{n}}}' for n in range(200)) + "]"
    assert '{"id":1,"price":1.10,"mass":1E+1}' in shorten(text, 4)


def test_a_long_string_is_cut_inside_and_says_how_much_is_missing(shorten):
    body = "\n".join(f'Line {n} says "caf\u00e9" and \\ more.' for n in range(300)) + "\nThe zebra escaped on Friday."
    shown = json.loads(shorten(json.dumps({"path": "notes.txt", "body": body}), 8, "What did the zebra do?"))
    check_part_of(dict(shown), {"path": "notes.txt", "body": body})
    assert shown["path"] == "notes.txt"
    assert "characters not shown] The zebra escaped on Friday." in shown["body"]


def test_what_str_makes_of_a_dictionary_is_cut_like_json(shorten):
    records = [{**record, "paid": True, "by": "O'Neil"} for record in orders(100)]
    shown = ast.literal_eval(shorten(str(records), 5, "ORD-0070"))
    assert records[70] in shown
    assert shown[-1] == f"... {101 - len(shown)} more items not shown"


def test_a_result_in_prose_loses_whole_sentences_and_counts_the_words():
    sentences = [f"The clerk of ward {n} really did sign the form for the harbour." for n in range(80)]
    messages = [user("Go on."), *step(0, " ".join(sentences)), assistant("Done."), user("Thanks.")]
    *shown, count = HistoryCompressor(4, keep_last=0).compress(messages).messages[2]["content"].split("\n")
    kept = [sentence for sentence in sentences if sentence in shown[0]]
    assert count == f"[{13 * (80 - len(kept))} words not shown in this view]"


PIECES = st.lists(
    st.sampled_from(["a", "id", "née", '"', "'", "\\", "\n", ". ", " The end", "]", "7", " "]), max_size=8
)
STRINGS = st.builds(lambda pieces, times: "".join(pieces) * times, PIECES, st.sampled_from([1, 60]))
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | STRINGS,
    lambda inner: st.lists(inner, max_size=25) | st.dictionaries(st.text("abid_", min_size=1), inner, max_size=8),
    max_leaves=25,
)


@given(st.dictionaries(st.text("abid_", min_size=1), VALUES, min_size=1), st.sampled_from([1.5, 4]), st.booleans())
def test_any_json_stays_valid_and_counts_what_it_lost(value, ratio, spaced):
    text = json.dumps(value, indent=2 if spaced else None, ensure_ascii=spaced)
    for shown in filter(None, [as_document(text, ratio), as_tool_result(text, ratio)]):
        check_part_of(json.loads(shown), value)
