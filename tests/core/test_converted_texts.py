"""What a fact brings along in converted tables, mail, captions and scripts. tests/converters runs the converters."""

import numpy as np
import pytest

from lingcomp import Compressor, Passage, compress, rules
from lingcomp.document import kinds
from lingcomp.document.formats.timed_talk import TimedTalk
from lingcomp.document.layout import lay_out
from lingcomp.document.lines import Lines
from tests.core import converted_texts as given
from tests.core.texts import PROSE


def kept_with(fact, *texts):
    """The output when only the unit that has these words is wanted, and there is room for all that it brings."""

    def only_it(context):
        spans = zip(context.sentence_passage, context.tree.span, strict=True)
        wanted = np.array([fact in context.passages[passage].text[a:b] for passage, (a, b) in spans])
        assert wanted.any()
        return rules.Plan(sentences=np.where(wanted, 1.0, 0.0), needed=wanted)

    return "\n".join(one.text for one in Compressor("auto", program=only_it).compress_passages([*texts, PROSE * 3]))


BRINGS = [
    (given.SHEET, "Ash bench", ["Stock report", "On hand", "York"], ["Leeds", "Counted by", "Suppliers"]),
    (given.SHEET, "Acme", ["Suppliers", "| Name | Town |"], ["York"]),
    (given.WORD_TABLE, "Pau", ["| Region |", "Abroad", "South"], ["North"]),
    (given.MERGED_IN_THE_MIDDLE, "Poole", ["South"], ["North"]),
    (given.TRIPLETS, "Staff = 7", ["Branch = York. Old town."], ["Leeds", "Quay"]),
    (given.TRIPLETS, "Staff = 2", ["St. Ives, Branch = Quay."], ["York"]),
    (given.WIKI_TABLE, "York", ["Fares", "! Zone", "North", "|}"], ["Bath"]),
    (given.ASCIIDOC, "wipes", ["[WARNING]", "It wipes\nthe disk."], ["DELETE"]),
    (given.ASCIIDOC, "Do not stop", ["Do not stop it while it\nis running."], ["Wait"]),
    (given.ASCIIDOC, "DELETE", ["[source,sql]\n----\nDELETE FROM jobs\nWHERE done;\n----"], ["root"]),
    (given.ASCIIDOC, "Leeds", ["|Town |Fare", "|Leeds\n|3"], ["York"]),
    (given.CELLS, "Oak shelf", ["Code\n\nProduct\n\nStock", "A-2\n\nOak shelf\n\n4"], ["Teak", "14"]),
    (given.CELLS.replace("\n\n", "\n"), "Oak shelf", ["Stock", "A-2\nOak shelf\n4"], ["Teak", "14"]),
    (given.RECORD, "Works from home", ["id: 7", "Never on Mondays."], ["York"]),
    (given.RECORD, "York", ["id: 7"], ["Mondays"]),
    (given.WEBVTT, "hot oven", ["00:01.000", "You should"], ["Welcome", "crust"]),
    (given.WEBVTT, "quickly", ["00:04.000 -->", "The crust burns"], ["never", "Rye"]),
    (given.WEBVTT, "Rye", ["00:09.000 --> 00:12.000\n<v Bob>"], ["Ann"]),
    (given.CHAT, "3pm", ["09:15:22] Anna:", "correction: 4pm"], ["cake"]),
    (given.CHAT, "plates", ["Ben Lee: ok thanks"], ["Anna"]),
    (given.THREAD, "Tuesday", ["moved it to Friday", "wrote:\n> The pallets"], ["Monday."]),
    (given.THREAD, "on Monday", ["moved it to Friday", "Tuesday", ">> We expect"], []),
    (given.THREAD, "Friday", [], ["wrote"]),
    (given.INLINE_REPLY, "Tuesday", ["carrier says Friday"], ["lodge"]),
    (given.INLINE_REPLY, "early", [], ["wrote"]),
    (given.OUTLOOK, "Tuesday", ["moved it to Friday", "From: Bob"], ["Sent", "confidential"]),
    (given.OUTLOOK, "confidential", ["Tuesday"], []),
    (given.OUTLOOK, "Message-ID", ["Friday"], ["Tuesday"]),
    (given.SQL, "update orders", ["and not disputed;"], ["DELETE"]),
    (given.SQL, "pinned", ["DELETE FROM sessions"], ["orders"]),
    (f"Run this:\n\n```sql\n{given.SQL}\n```", "DELETE", ["WHERE pinned"], ["orders"]),
    (given.SHELL, "rm -rf", ['if [ "$ENV" = dev ]\nthen', "fi"], ["else"]),
    (given.SHELL, "echo kept", ["if [", "else"], ["rm -rf"]),
    (given.SHELL, "xargs rm", ["find /logs", "-mtime +30"], ["ENV"]),
    (given.DOCKERFILE, "USER", ["FROM nginx"], ["node"]),
    (given.DOCKERFILE, "npm ci", ["AS build", "npm run build"], ["nginx"]),
    (given.ORG, "June", ["* Trips", "** Oslo"], ["Rome"]),
    (given.ORG, "audit", ["* Work"], ["Trips"]),
]


@pytest.mark.parametrize(("text", "fact", "wanted", "unwanted"), BRINGS, ids=[case[1] for case in BRINGS])
def test_a_fact_brings_what_it_needs_and_no_more(text, fact, wanted, unwanted):
    kept = kept_with(fact, text)
    assert [part for part in [fact, *wanted] if part not in kept] == [], kept
    assert [part for part in unwanted if part in kept] == [], kept


def kinds_in(text):
    return set(lay_out([text]).tree.kind.tolist())


def test_short_paragraphs_in_a_run_are_no_headings():
    assert kinds_in(given.WORDS_IN_CELLS) == {kinds.PROSE}


def test_a_list_with_stars_has_no_headings():
    assert kinds.HEADING not in kinds_in("Bring these:\n* A coat\n* A map\n** Of the coast\n* Boots\nThen set off.")


@pytest.mark.parametrize(
    "stamp", ["00:0{}:10 ", "[00:0{}.000 - 00:09.000]  ", "0:0{}\n", "3/12/24, 9:0{} AM - Ann: ", "[09:0{}] <ann> "]
)
def test_timed_lines_are_talk_if_people_speak(stamp):
    said = ["so today we are going to bake", "you will need a bowl of flour", "and I like to add some salt"]
    logged = ["worker started pid=41", "GET /index.html 200", "cache miss key=user_7"]
    talk, log = ("\n".join(stamp.format(n) + line for n, line in enumerate(lines)) for lines in (said, logged))
    assert kinds_in(talk) == {kinds.PROSE}
    assert [bool(TimedTalk.find(one, 0, 1, len(one.texts))) for one in map(Lines, (talk, log))] == [True, False]


def test_a_log_in_plain_words_stays_one():
    events = ["Starting the server", "Connected to the database", "Failed to open the cache", "Retrying in 5 seconds"]
    assert kinds_in("\n".join(f"2024-03-12 09:15:0{n} {event}" for n, event in enumerate(events))) == {kinds.LOG}


@pytest.mark.parametrize("later", ["Correction: it is on Friday.", "Sorry, I meant Friday.", "correction - Friday"])
def test_a_later_correction_stays_with_what_it_corrects(later):
    talk = (
        f"Ann: The launch is on Tuesday.\nBen: I will order lunch.\nCy: The room is booked.\nAnn: {later}\nBen: Fine."
    )
    kept = kept_with("Tuesday", talk)
    assert later in kept
    assert "lunch" not in kept


def test_a_long_statement_may_lose_a_column_but_not_its_condition():
    columns = ",\n".join(f"  column_{n} = column_{n} + 1" for n in range(50))
    kept = kept_with("column_7 ", f"UPDATE totals SET\n{columns}\nWHERE year = 2020\n  AND closed;")
    assert "UPDATE totals" in kept
    assert "WHERE year = 2020\n  AND closed;" in kept
    assert "column_30" not in kept


ROWS = [f"| {'NaN' if n % 4 else f'Zone{n}'} | part{n} | {n} |" for n in range(12)]
HEAD = "| Zone | Part | Count |\n|---|---|---|\n" + "\n".join(ROWS[:6])
TAIL = "\n".join(ROWS[6:])


@pytest.mark.parametrize("chunks", [[HEAD, TAIL], [TAIL, HEAD], [HEAD, "The yard is closed.", TAIL]])
def test_a_row_keeps_the_header_from_another_chunk(chunks):
    kept = kept_with("part9", *chunks)
    assert "| Zone | Part | Count |" in kept
    assert "Zone8" in kept
    assert "part6" not in kept


def test_a_row_of_a_csv_file_does_too():
    rows = [f"part{n},shelf,{n}" for n in range(12)]
    kept = kept_with("part9", "\n".join(["name,place,count", *rows[:6]]), "\n".join(rows[6:]))
    assert [part in kept for part in ("name,place,count", "part0", "part6")] == [True, False, False]


def test_a_merged_cell_reaches_into_the_next_chunk():
    assert "Zone4" in kept_with("part7", HEAD, TAIL)


def test_a_row_that_a_splitter_has_cut_is_kept_whole():
    first = "\n".join([HEAD, *ROWS[6:8], "| Zone8 | part8"])
    assert "| Zone8 | part8" in kept_with("| 8 |", first, f"| 8 |\n{ROWS[9]}")


def test_a_header_is_not_taken_from_another_source_or_in_doubt():
    assert "Count" not in kept_with("part9", Passage(HEAD, "stock"), Passage(TAIL, "orders"))
    kept = kept_with("part9", HEAD, HEAD.replace("Count", "Price"), TAIL)
    assert "Count" not in kept
    assert "Price" not in kept


def test_the_field_that_is_asked_for_is_kept_of_a_wide_record():
    fields = ["aisle", "shelf", "stock", "weight", "height", "depth", "width", "price", "rating", "batch"]
    records = [
        "\n".join([f"sku: A-{n}", f"product: {name}", *(f"{key}: {100 * n + m}" for m, key in enumerate(fields))])
        for n, name in enumerate(["Oak shelf", "Teak chair", "Elm table", "Ash bench"], 1)
    ]
    for key in ("price", "weight"):
        kept = "\n".join(one.text for one in Compressor(4).compress_passages(records, f"{key} of the elm table?"))
        assert "Elm table" in kept
        assert f"{key}: {300 + fields.index(key)}" in kept


def test_captions_without_punctuation_are_divided_and_keep_a_time():
    lines = [f"0:{n:02}\nand then we stir the pot number {n} for a while" for n in range(0, 60, 2)]
    lines[15] = "0:30\nand then we add the saffron to the rice"
    kept = compress("\n".join(lines), 5, "When is the saffron added?").text
    assert "0:30\nand then we add the saffron" in kept
