import base64
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

from lingcomp import Passage
from lingcomp_evaluation import evaluate
from lingcomp_evaluation.report.worst import marked

MARKUP = '</div><script>alert("$x$")</script><a href=x>{{ 7 * 7 }}'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_shows_what_was_lost(sample, tmp_path):
    run = evaluate(sample, ["truncation", "bm25"], ratios=[2, 4], out=tmp_path)
    page = Page(tmp_path / "report.html")
    assert [link.partition(",")[0] for link in page.links] == ["data:image/svg+xml;base64"] * 2
    quality = run.row("truncation", 2).quality
    assert f"{100 * quality.value:.1f} [{100 * quality.low:.0f}, {100 * quality.high:.0f}]" in page.text
    assert any(f"Evidence lost: {sentence}" in page.text for item in sample for sentence in item.evidence)
    assert {"ins", "del"} <= page.tags


def test_users_text_stays_text(server, sample, tmp_path):
    server.answer = lambda model, prompt: "Varn" if "Varn" in prompt else MARKUP
    passages = (Passage(f"{MARKUP} and many more words before it says Varn"),)
    item = replace(sample[0], id=MARKUP, question=MARKUP, passages=passages, dataset="=" + MARKUP)
    evaluate([item], {MARKUP: "truncation"}, ratios=2, readers=server.model(), out=tmp_path)
    page = Page(tmp_path / "report.html")
    assert not {"script", "a"} & page.tags
    assert f"reader, direct: {MARKUP}" in page.text
    drawing = ElementTree.fromstring(base64.b64decode(page.links[0].partition(",")[2]))
    assert "</div><scri" in "".join(drawing.itertext())
    assert (tmp_path / "summary.csv").read_text().splitlines()[1].startswith("\"'=")


def test_the_cut_text_is_found_without_offsets():
    assert marked("The ferry does not sail, sadly.", "ferry not sail.") == [
        (False, "The "),
        (True, "ferry "),
        (False, "does "),
        (True, "not sail, "),
        (False, "sadly."),
    ]
