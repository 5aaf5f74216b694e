"""HTML, Word, Excel and PDF come out as their reader sees them."""

import datetime
import gzip
import io
import re

import openpyxl
import pypdf
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from lingcomp.errors import InputError
from lingcomp_evaluation.data.cell_formats import shown
from lingcomp_evaluation.data.documents import text_of
from tests.evaluation import office


@pytest.fixture
def read(tmp_path):
    def read(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return text_of(tmp_path / name).strip()

    return read


PAGES = {
    "<title>Club</title><h1>Fees</h1><p>One<p>Two": "# Fees\n\nOne\n\nTwo",
    "<ul><li>Oars<ul><li>Long<li>Short</ul><li>Sails</ul>": "- Oars\n  - Long\n  - Short\n- Sails",
    "<ol start=3><li>Go<li value=7>Sit<li>Tie</ol><ol type=i><li>A<li>B</ol>": "3. Go\n7. Sit\n8. Tie\n\ni. A\nii. B",
    "<dl><dt>Keel<dd>A spine<dt>Bow<dd>The front</dl>": "Keel\n:   A spine\n\nBow\n:   The front",
    "<details><summary>Refunds</summary>None</details><address>Quay</address>Varn": "Refunds\n\nNone\n\nQuay\n\nVarn",
    "10<sup>6</sup>, 2<sup>n+1</sup>, 10<sup>-3</sup> m, x<sup>2</sup>y": "10^6, 2^(n+1), 10^-3 m, x^(2)y",
    "the 1<sup>st</sup> H<sub>2</sub>O of 101<sub>2</sub><sup>[4]</sup>": "the 1st H2O of 101_2[4]",
    '10<span style="vertical-align: super">6</span> cycles': "10^6 cycles",
    "<math><msup><mn>10</mn><mn>6</mn></msup><annotation>x</annotation></math>": "10^6",
    "<p>Now <del>9</del> 7 re&shy;funds<br>a<wbr>day": "Now ~~9~~ 7 refunds\naday",
    "<li>Run<pre><code>if a:\n\n    <b>b</b></code></pre>": "- Run\n\n  ```\n  if a:\n\n      b\n  ```",
    '<?xml version="1.0"?><html><head><script src="a"/></head><body><a id="b"/>Text<br/>more': "Text\nmore",
    "<div role=navigation>Home</div><h2>Fees<a class=headerlink>¶</a></h2>Low": "## Fees\n\nLow",
    "<table><tr><td>Menu<td><h1>Fees</h1><p>Low</table>": "Menu\n\n# Fees\n\nLow",
    "<font><div>" * 3000 + "Deep": "Deep",
}
TABLES = {
    "<tr><th>A<th>B<th>C<tr><td>1<td rowspan=2>2<td>3<tr><td>4<td>6": ["A|B|C", "1|2|3", "4|2|6"],
    "<tr><th rowspan=2>Boat<th colspan=2>Fee<tr><th>Day<th>Week<tr><td>Skiff<td colspan='2'>Free": [
        "Boat|Fee|Fee",
        "Boat|Day|Week",
        "Skiff|Free|Free",
    ],
    "<tfoot><tr><td>Sum<td>3<tbody><tr><td rowspan=0>A<td>1<tr><td>2<thead><tr><th rowspan=9>X<th>Y": [
        "X|Y",
        "A|1",
        "A|2",
        "Sum|3",
    ],
    "<tr><th><th>Fee<tr><td colspan=2>Boats<tr><td>Skiff<td><p>4<p>a day": ["|Fee", "Boats|", "Skiff|4 a day"],
    "<tr><th>Sign<th>Is<tr><td>a|b<td><table><tr><td>x<td>y</table>": ["Sign|Is", r"a\|b|\| x \| y \|"],
}


def rows_of(text):
    lines = (line for line in text.splitlines() if line.startswith("|") and "---" not in line)
    return ["|".join(cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]) for line in lines]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page[:30])
def test_a_page_reads_as_a_browser_shows_it(read, page):
    assert read("page.html", page) == PAGES[page]


@pytest.mark.parametrize("table", TABLES)
def test_every_cell_stays_in_its_column(read, table):
    assert rows_of(read("page.html", f"<table>{table}</table>")) == TABLES[table]


def test_word_keeps_merged_cells_late_rows_and_exponents(read):
    def cell(text, properties=""):
        return f"<w:tc><w:tcPr>{properties}</w:tcPr><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:tc>"

    rows = [
        cell("A") + cell("B") + cell("C"),
        cell("1", '<w:vMerge w:val="restart"/>') + cell("2", '<w:gridSpan w:val="2"/>'),
        cell("", "<w:vMerge/>") + cell("3") + cell("4"),
        '<w:trPr><w:gridBefore w:val="1"/></w:trPr>' + cell("5") + cell("6"),
    ]
    power = '<w:r><w:t>10</w:t></w:r><w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>6</w:t></w:r>'
    text = read("a.docx", office.word(f"<w:p>{power}</w:p><w:tbl><w:tr>{'</w:tr><w:tr>'.join(rows)}</w:tr></w:tbl>"))
    assert (text.split()[0], rows_of(text)) == ("10^6", ["A|B|C", "1|2|2", "1|3|4", "|5|6"])


def test_a_workbook_keeps_its_sheets_titles_merged_cells_and_formats(read):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in [["Rates"], [], ["Region", "Grade", "Share"], ["North", "Junior", 0.4], [], [None, "Senior", 0.55]]:
        sheet.append([None, *row])
    for row in [[], ["Boat", "Seats"], ["Skiff", 4]]:
        sheet.append(row)
    sheet.merge_cells("B1:D1")
    sheet.merge_cells("B4:B6")
    sheet["D4"].number_format = sheet["D6"].number_format = "0%"
    book.create_sheet("Old").append(["Unseen"])
    book["Old"].sheet_state = "hidden"
    book.create_sheet("Far")["XFD200"] = "Stray"
    sheet["B9"] = CellRichText("10", TextBlock(InlineFont(vertAlign="superscript"), "6"))
    book.save(packed := io.BytesIO())
    text = read("rates.xlsx", packed.getvalue())
    assert text.startswith("## Sheet\n\nRates\n\n| Region")
    assert text.endswith("\n\n| Boat | Seats |\n| --- | --- |\n| Skiff | 10^6 |\n\n## Far\n\nStray")
    assert {"North|Junior|40%", "North|Senior|55%"} < set(rows_of(text))


@pytest.mark.parametrize(
    ("value", "form", "text"),
    [
        (40.0, "General", "40"),
        (0.1 + 0.2, "General", "0.3"),
        (-1500, "General", "-1500"),
        (0.125, "0.0%", "12.5%"),
        (1234.5, '#,##0.00\\ "€"', "1,234.50 €"),
        (2.5, "[$£-809]#,##0", "£3"),
        (-12, '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"??_);_(@_)', "$(12)"),
        (0, '#,##0;-#,##0;"-"??', "-"),
        (417, "00000", "00417"),
        (1.5, "# ?/?", "1 1/2"),
        (1e6, "0.00E+00", "1000000"),
        (True, "General", "TRUE"),
        (datetime.datetime(2031, 3, 4), "mm-dd-yy", "2031-03-04"),
        (datetime.datetime(2031, 3, 4), "[$-809]d mmmm yyyy;@", "4 March 2031"),
        (datetime.datetime(2031, 3, 4, 9, 5), "ddd dd/mm/yy hh:mm", "Tue 04/03/31 09:05"),
        (datetime.time(19, 30), "h:mm AM/PM", "7:30 PM"),
        (datetime.timedelta(hours=37.5), "[h]:mm", "37:30"),
    ],
)
def test_a_cell_reads_as_it_is_shown(value, form, text):
    assert shown(value, form) == text


def encrypted(password, algorithm):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(office.pdf("The gate shuts.")))
    writer.encrypt(password, "owner", algorithm=algorithm)
    writer.write(packed := io.BytesIO())
    return packed.getvalue()


def test_a_file_is_read_whatever_it_is_packed_in_or_named(read):
    files = {
        "aes.pdf": encrypted("", "AES-256-R5"),
        "rc4.pdf": encrypted("", "RC4-128"),
        "a.pdf.gz": gzip.compress(office.pdf("The gate shuts.")),
        "a.docx.gz": gzip.compress(office.docx("", "The gate shuts.")),
        "a.html.gz": gzip.compress("<meta charset=koi8-r><p>The gate shuts.<!-- Паром -->".encode("koi8-r")),
        "saved.pdf": b"<!DOCTYPE html><p>The gate shuts.",
        "unknown.html": b"<meta charset=made-up><p>The gate shuts.<!-- caf\xe9 -->",
    }
    assert {name: read(name, content) for name, content in files.items()} == dict.fromkeys(files, "The gate shuts.")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.pdf", lambda: encrypted("secret", "AES-128"), "needs a password"),
        ("a.docx", lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage\0".encode("utf-16-le"), "needs a password"),
        ("a.docx", lambda: b"\xd0\xcf\x11\xe0", "Office 2003"),
        ("a.pdf", lambda: b"version https://git-lfs", "holds something else"),
        ("a.pdf", lambda: b"", "holds no text$"),
        ("a.pdf", lambda: office.pdf("Text")[:200], "damaged"),
        ("a.docx", lambda: office.docx("A", "B")[:90], "damaged"),
    ],
)
def test_a_file_that_cannot_be_read_is_given_its_own_cause(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(name, content())
