"""The page of a replay, in Chromium, and the difference that it strikes through."""

import json

from hypothesis import given
from hypothesis import strategies as st

from lingcomp import HistoryCompressor
from lingcomp.cli.replay import replay
from lingcomp.replay.difference import difference
from tests.core.browser import opened
from tests.core.histories import agent, assistant, chat, orders, prompts, step, text_of, user

MARKUP = '</script><!--<script>document.title="run"</script><img src=x onerror="document.title=\'run\'"> &amp; 🙂 $x$'


def packed(texts):
    return "".join("".join(texts).split())


WORDS = st.lists(
    st.sampled_from(["a ", "b", "c\n", " ", "[2 not shown]", "...", "{", "🙂", "\\n", "word "]), max_size=400
)


@given(WORDS.map("".join), WORDS.map("".join))
def test_the_pieces_make_both_texts(original, shown):
    pieces = difference(original, shown)
    assert "".join(text for kind, text in pieces if kind != "added") == original
    assert packed(text for kind, text in pieces if kind != "cut") == packed(shown)


def test_the_names_that_a_result_lists_are_not_taken_for_what_was_kept():
    original, notice = (
        "\n".join(f"sent scan_{n}.pdf" for n in range(9)),
        "[text not shown mentions scan_3.pdf, scan_4.pdf",
    )
    assert ("added", added := f"{notice}{', scan_5.pdf' * 9}]") in difference(original, added)


def test_in_a_long_result_just_what_went_is_cut_and_only_markers_are_added():
    lines = [f"{json.dumps(order)}\n" for order in orders(3000)]
    shown = "".join(f"{line}[6 lines not shown]\n" for line in lines[::7])
    pieces = difference("".join(lines), shown)
    assert {text for kind, text in pieces if kind == "added"} == {"[6 lines not shown]"}
    assert packed(text for kind, text in pieces if kind == "kept").count("ORD-") == len(lines[::7])


def shown_rows(page):
    """By message, the text that is not struck through, once all is unfolded."""
    page.evaluate("document.querySelectorAll('#view button').forEach(button => button.click())")
    script = "rows => rows.map(row => [...row.querySelectorAll('.piece.on')].map(one => one.textContent).join(''))"
    return [packed(text) for text in page.locator("#view .row").evaluate_all(script)]


def test_the_page_shows_each_calls_view_and_runs_no_users_markup(tmp_path, capsys):
    talk = [user(MARKUP), assistant(f"🙂 Noted. {MARKUP}"), *chat(30, facts={2: f"🙂 I like {MARKUP}."})]
    run = [*agent(1), *step(9, MARKUP, tool=MARKUP), *agent(5, records=220)[1:], assistant("I cancel ORD-0913.")]
    run.insert(-1, user("Cancel one."))
    assert sum(len(text_of(one)) for one in run) > 500_000
    (tmp_path / "<b>chat.json").write_text(json.dumps(talk))
    (tmp_path / "run.json").write_text(json.dumps(run))
    replay([tmp_path], ratio=4, html=tmp_path / "page.html", as_json=True)
    of_talk, of_run = json.loads(capsys.readouterr().out)["conversations"]
    with opened(tmp_path / "page.html") as page:
        assert page.locator("#run option").all_inner_texts() == ["<b>chat.json", "run.json"]
        for call in (len(prompts(talk)), 1, 20, 2):
            page.get_by_label("Call", exact=True).fill(str(call))
            view = HistoryCompressor(4).compress(past := prompts(talk)[call - 1])
            wanted = [""] * len(past)
            for source, message in zip(view.sources, view.messages, strict=True):
                wanted[source] += packed(message["content"])
            assert shown_rows(page) == wanted
        assert page.inner_text("#view .text") == MARKUP

        page.get_by_label("Conversation").select_option("run.json")
        for chart in ("#sizes", "#bills"):
            assert page.locator(f"{chart} polyline").count() == 3
            assert page.locator(f"{chart} .compaction").count() == of_run["lingcomp"]["compactions"] > 0
        assert len(page.inner_text("#view")) < 200_000
        page.get_by_role("button", name="Next compaction").click()
        assert page.inner_text(".saving").startswith("compacted")
        page.get_by_role("button", name="Next loss").click()
        assert page.inner_text("output") == f"{of_run['calls']} of {of_run['calls']}"
        page.locator("#lost").get_by_role("button", name="ORD-0913").click()
        found = page.locator(".piece:not(.on)", has=page.locator("mark"))
        assert found.evaluate("one => getComputedStyle(one).textDecorationLine") == "line-through"
        page.get_by_label("Hide what was cut").check()
        assert "ORD-0913" not in page.inner_text("#view")
        assert (page.title(), page.locator("img, #run b").count()) == ("What lingcomp would send", 0)
    assert of_talk["lingcomp"]["compactions"] > 0
