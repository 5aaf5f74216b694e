"""`lingcomp setup`, against archives that the tests make and serve on loopback."""

import io
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import spacy

from lingcomp import compress
from lingcomp.cli.main import main
from lingcomp.parser import download, parsers
from tests.core.parsing import plain_pipeline, write_small_wordnet

OFFICIAL_URL = download.model_url()


def zipped(folder, prefix):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for file in folder.rglob("*"):
            archive.write(file, f"{prefix}/{file.relative_to(folder)}")
    return data.getvalue()


def archive_of(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    return {
        "/model.whl": zipped(plain_pipeline().path, "en_core_web_sm/en_core_web_sm-3.8.0"),
        "/wordnet.zip": zipped(write_small_wordnet(tmp_path_factory.mktemp("source") / "wordnet"), "wordnet"),
        "/portal": b"<html>Please log in</html>",
        "/other.zip": archive_of({"notes.txt": "hello"}),
        "/broken.whl": archive_of({"model/config.cfg": "nonsense"}),
        "/stray.whl": archive_of({"model/config.cfg": "", "model/../../stray.txt": "x"}),
        "/cut.whl": b"PK",
    }


@pytest.fixture
def server(archives):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requested.append(self.path)
            if self.path not in archives:
                self.send_error(404)
                return
            self.send_response(200)
            self.send_header("Content-Length", "999" if self.path == "/cut.whl" else str(len(archives[self.path])))
            self.end_headers()
            self.wfile.write(archives[self.path])

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.requested, httpd.url = [], f"http://127.0.0.1:{httpd.server_port}"
        threading.Thread(target=httpd.serve_forever, args=(0.01,)).start()
        yield httpd
        httpd.shutdown()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch, server):
    """A machine with neither, on which the official addresses lead to the server."""
    monkeypatch.setenv("LINGCOMP_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("LINGCOMP_SPACY_MODEL")
    monkeypatch.delenv("LINGCOMP_WORDNET", raising=False)
    monkeypatch.setattr(spacy.util, "is_package", lambda name: False)
    monkeypatch.setattr("nltk.data.path", [])
    monkeypatch.setattr("lingcomp.parser.locations.SYSTEM_WORDNET", tmp_path / "absent")
    monkeypatch.setattr(parsers, "_by_name", {})
    monkeypatch.setattr(download, "model_url", lambda: f"{server.url}/model.whl")
    monkeypatch.setattr(download, "WORDNET_URL", f"{server.url}/wordnet.zip")
    return tmp_path / "home"


@pytest.fixture
def setup(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["lingcomp", "setup", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit_:
            main()
        return exit_.value.code or 0, "".join(capsys.readouterr())

    return run


def test_it_fetches_both_with_progress_and_then_finds_them(setup, server, home):
    status, printed = setup()
    assert status == 0
    assert f"spaCy model: installed in {home / 'en_core_web_sm'}" in printed
    assert " MB" in printed
    assert compress("They drove the old automobile.", 1.6, program="seed/synonyms").text == "drove old bus."
    status, printed = setup()
    assert (status, printed.count(": ready, ")) == (0, 2)
    assert server.requested == ["/model.whl", "/wordnet.zip"]
    assert sorted(path.name for path in home.iterdir()) == ["en_core_web_sm", "wordnet"]


def test_check_says_what_is_missing_and_fetches_nothing(setup, server):
    status, printed = setup("--check")
    assert (status, server.requested) == (1, [])
    assert "still missing: spaCy model, WordNet" in printed
    assert setup("--check", "--model-from", "model.whl")[0] == 2


def test_offline_it_gives_manual_steps_that_work(setup, server, archives, tmp_path):
    server.shutdown()
    server.server_close()
    status, printed = setup()
    assert status == 1
    for flag, name in (("--model-from", "model.whl"), ("--wordnet-from", "wordnet.zip")):
        assert f"download {server.url}/{name}" in printed
        assert f"lingcomp setup {flag} FILE" in printed
        (tmp_path / name).write_bytes(archives[f"/{name}"])
    assert setup("--model-from", tmp_path / "model.whl", "--wordnet-from", tmp_path / "wordnet.zip")[0] == 0


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/absent", "Not Found"),
        ("/portal", "not a zip file"),
        ("/other.zip", "holds no config.cfg"),
        ("/broken.whl", "does not load"),
        ("/stray.whl", "leaves its folder"),
        ("/cut.whl", "broke off after 2 of 999 bytes"),
    ],
)
def test_a_bad_archive_is_named_and_leaves_what_was_there(path, cause, setup, server, home):
    (home / "en_core_web_sm").mkdir(parents=True)
    (home / "en_core_web_sm" / "earlier").touch()
    status, printed = setup("--model-from", server.url + path)
    assert status == 1
    assert cause in printed
    assert "WordNet: installed" in printed
    assert sorted(path.name for path in home.iterdir()) == ["en_core_web_sm", "wordnet"]
    assert (home / "en_core_web_sm" / "earlier").exists()


def test_a_damaged_copy_is_fetched_again(setup, home):
    (home / "en_core_web_sm").mkdir(parents=True)
    assert setup()[0] == 0
    assert (home / "en_core_web_sm" / "config.cfg").exists()


def test_a_pipeline_that_the_user_named_is_not_replaced_by_a_download(setup, server, monkeypatch):
    monkeypatch.setenv("LINGCOMP_SPACY_MODEL", "en_core_web_xx")
    status, printed = setup()
    assert (status, server.requested) == (1, ["/wordnet.zip"])
    assert "'en_core_web_xx' is neither" in printed


def test_the_official_address_is_the_one_that_spacy_would_use():
    from spacy.cli.download import get_model_filename

    version = f"{spacy.util.get_minor_version(spacy.__version__)}.0"
    assert f"{spacy.about.__download_url__}/{get_model_filename('en_core_web_sm', version)}" == OFFICIAL_URL
