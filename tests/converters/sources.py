"""A workbook, a Word file, a web page and a CSV file with known facts, and what converters make of them."""

import csv
import warnings
from html import escape
from itertools import product
from typing import NamedTuple

import docx
import openpyxl
from docling_core.transforms.chunker import HierarchicalChunker
from docling_core.types.doc import DocItemLabel, DoclingDocument, TableCell, TableData
from markitdown import MarkItDown

HEADER = ["Region", "Branch", "Manager", "Staff", "Turnover"]
REGIONS = ["Northmark", "Southmoor", "Westvale", "Eastfen", "Midshire", "Highcoast"]
_NAMES = map("".join, product("BDFGKMPRTVZ", ["ar", "el", "on", "ul", "ix"], ["by", "wick"]))


class Branch(NamedTuple):
    region: str
    town: str
    manager: str
    staff: int
    turnover: int


BRANCHES = [
    Branch(region, next(_NAMES), next(_NAMES), 10 + n, 7001 + 13 * n)
    for n, region in enumerate(region for region in REGIONS for _ in range(5))
]
GROUPS = [(n, n + 4) for n in range(0, len(BRANCHES), 5)]  # the first and last row of each region
TITLE = "Branch report"
RULE, EXCEPTION = "Visitors may park in the yard.", "However, lorries must wait at the gate."
LEAD_IN, ITEMS = "Visitors must not bring:", ["petrol in cans", "gas bottles", "loose bait"]
NOTES = [
    "The canteen opens at eight and serves soup at noon. Cards are accepted there. Guests sign in at the lodge.",
    "The archive is kept for six years. Copies are made on request. Old ledgers are shredded each spring.",
]


def workbook(path):
    """With a title, an empty row, and a merged cell for each region."""
    book = openpyxl.Workbook()
    sheet = book.active
    for row in [[TITLE], [], HEADER, *BRANCHES]:
        sheet.append(list(row))
    sheet.merge_cells("A1:E1")
    for first, last in GROUPS:
        sheet.merge_cells(f"A{first + 4}:A{last + 4}")
    book.save(path)


def word_file(path):
    document = docx.Document()
    document.add_heading("Visits", 1)
    document.add_paragraph(f"{NOTES[0]} {RULE} {EXCEPTION}")
    document.add_paragraph(LEAD_IN)
    for item in ITEMS:
        document.add_paragraph(item, style="List Bullet")
    document.add_heading(TITLE, 1)
    table = document.add_table(0, len(HEADER))
    for number, row in enumerate([HEADER, *BRANCHES]):
        for column, (cell, value) in enumerate(zip(table.add_row().cells, row, strict=True)):
            cell.text = str(value) if column or number % 5 == 1 or not number else ""
    for first, last in GROUPS:
        table.cell(first + 1, 0).merge(table.cell(last + 1, 0))
    document.add_heading("Records", 1)
    document.add_paragraph(NOTES[1])
    document.save(path)


def web_page(path):
    rows = ["".join(f"<th>{name}</th>" for name in HEADER)]
    for number, (region, *cells) in enumerate(BRANCHES):
        merged = f'<td rowspan="5">{region}</td>' * (number % 5 == 0)
        rows.append(merged + "".join(f"<td>{cell}</td>" for cell in cells))
    path.write_text(
        f"<html><body><h1>Visits</h1><p>{NOTES[0]} {RULE} {EXCEPTION}</p><p>{LEAD_IN}</p>"
        f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in ITEMS)}</ul><h1>{TITLE}</h1>"
        f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table><h1>Records</h1><p>{NOTES[1]}</p></body></html>"
    )


def csv_file(path):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADER, *BRANCHES])


def through_markitdown(write, suffix):
    def convert(folder):
        write(path := folder / f"report.{suffix}")
        return [MarkItDown().convert(path).text_content]

    return convert


def through_csv_loader(folder):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the package says that it is being retired
        from langchain_community.document_loaders import CSVLoader
    csv_file(path := folder / "report.csv")
    return [document.page_content for document in CSVLoader(path).load()]


def _docling_document():
    """Docling's readers need its models, so the document is built as they build it."""
    document = DoclingDocument(name="report")
    document.add_heading("Visits")
    document.add_text(DocItemLabel.TEXT, f"{NOTES[0]} {RULE} {EXCEPTION}")
    document.add_heading(TITLE)
    cells = [
        TableCell(
            text=str(value),
            column_header=not row,
            start_row_offset_idx=row,
            end_row_offset_idx=row + (5 if row and not column else 1),
            start_col_offset_idx=column,
            end_col_offset_idx=column + 1,
        )
        for row, values in enumerate([HEADER, *BRANCHES])
        for column, value in enumerate(values)
        if column or not row or row % 5 == 1
    ]
    document.add_table(TableData(num_rows=len(BRANCHES) + 1, num_cols=len(HEADER), table_cells=cells))
    document.add_heading("Records")
    document.add_text(DocItemLabel.TEXT, NOTES[1])
    return document


def through_docling_chunker(folder):
    chunker = HierarchicalChunker()
    return [chunker.contextualize(chunk) for chunk in chunker.chunk(_docling_document())]


CONVERTERS = {
    "markitdown-xlsx": through_markitdown(workbook, "xlsx"),
    "markitdown-docx": through_markitdown(word_file, "docx"),
    "markitdown-html": through_markitdown(web_page, "html"),
    "markitdown-csv": through_markitdown(csv_file, "csv"),
    "docling-markdown": lambda folder: [_docling_document().export_to_markdown()],
    "docling-chunker": through_docling_chunker,
    "csv-loader": through_csv_loader,
}
