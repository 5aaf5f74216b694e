import codecs
import gzip
import io
import random
import zipfile

import pytest

from lingcomp.errors import InputError, OptionError
from lingcomp.files import decode, read_text

TEXT = "The café in Zürich opens at 9 – “never” on Sundays.\nEntry costs €5.\n"
SAVED_AS = {
    "utf-8": TEXT.encode(),
    "mark": TEXT.encode("utf-8-sig"),
    "two marks": codecs.BOM_UTF8 + TEXT.encode("utf-8-sig"),
    "joined files": b"".join(line.encode("utf-8-sig") for line in TEXT.splitlines(keepends=True)),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16-le unmarked": TEXT.encode("utf-16-le"),
    "utf-16-be unmarked": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "utf-32 unmarked": TEXT.encode("utf-32-le"),
    "cp1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "crlf twice": TEXT.replace("\n", "\r\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "ctrl-z": TEXT.encode() + b"\x1a",
    "padded": TEXT.encode() + bytes(40),
}
IN_CODE_PAGES = [
    ("cp1252", "It’s “fine” — at £5…"),
    ("cp1252", "Die Brücke über den Fluss wurde für größere Schiffe geöffnet."),
    ("cp1252", "L’été dernier, le musée a fermé à cause d’une grève."),
    ("cp1252", "¿Cuándo abrió el jardín? El año pasado, según María."),
    ("cp1250", "Most został zamknięty, ponieważ rzeka wylała już w środę."),
    ("cp1250", "Příliš mnoho lidí čekalo před nádražím, protože vlak měl zpoždění."),
    ("cp1251", "Мост был закрыт, потому что река вышла из берегов."),
    ("cp1253", "Η γέφυρα έκλεισε γιατί το ποτάμι ήταν πολύ ψηλά."),
    ("cp1254", "Köprü dün akşam kapatıldı çünkü yağmur çok şiddetliydi."),
    ("cp1255", "הגשר נסגר אתמול בגלל הגשם החזק."),
    ("cp1256", "تم إغلاق الجسر أمس بسبب المطر."),
    ("cp932", "昨日は雨が強かったため、橋は閉鎖されました。電車は通常どおり運転していますが、バスは遅れています。"),
    ("gb18030", "由于昨天雨下得很大，这座桥已经关闭了。火车仍然正常运行，但是公共汽车晚点了一个小时。"),
    ("cp949", "어제 비가 많이 와서 다리가 폐쇄되었습니다. 기차는 정상적으로 운행하고 있지만 버스는 늦어지고 있습니다."),
]


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzip"])
@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(form, pack, tmp_path):
    (tmp_path / "file").write_bytes(pack(SAVED_AS[form]))
    assert read_text(tmp_path / "file") == TEXT


@pytest.mark.parametrize(("page", "text"), IN_CODE_PAGES)
def test_a_code_page_is_told_by_its_words_and_the_guess_is_said(page, text, caplog):
    assert decode(text.encode(page), "notes.txt") == text
    assert f"reading notes.txt as {page}" in caplog.text


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("mac_roman", "Menu\nThe café serves “crème brûlée”."),
        ("cp850", "Karte\nDie Brücke über den Fluss ist geöffnet."),
        ("gbk", "Names\n" + "".join(map(chr, range(0x5500, 0x5900, 17)))),
        ("gbk", "Names\n" + "党岿富惮沽弟估驹" * 9),
        ("cp1250", "Guests\nMr Łęcki-Żmuda called."),
    ],
)
def test_an_unclear_code_page_is_refused_until_it_is_named(page, text, monkeypatch):
    with pytest.raises(InputError, match=r"notes.txt, line 2: byte 0x.. is not UTF-8.*LINGCOMP_ENCODING"):
        decode(text.encode(page), "notes.txt")
    monkeypatch.setenv("LINGCOMP_ENCODING", page)
    assert decode(text.encode(page), "notes.txt") == text
    assert decode(text.encode(), "notes.txt") == text


@pytest.mark.parametrize("name", ["klingon", "utf-16", "zip"])
def test_a_senseless_encoding_is_named(name, monkeypatch):
    monkeypatch.setenv("LINGCOMP_ENCODING", name)
    with pytest.raises(OptionError, match=name):
        decode(b"caf\xe9", "notes.txt")


def test_damaged_unicode_is_not_taken_for_a_code_page():
    with pytest.raises(InputError, match=r"line 3: .* damaged or mixes encodings"):
        decode(TEXT.encode() + b"caf\xe9", "notes.txt")
    with pytest.raises(InputError, match="line 2: not valid utf-16"):
        decode(TEXT.encode("utf-16")[:-3], "notes.txt")


def office_document():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", TEXT)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n1 0 obj\n", "is a PDF"),
        (office_document(), "Office document"),
        (b"\x89PNG\r\n\x1a\n", "is an image"),
        (random.Random(0).randbytes(5000), "is binary"),
        (bytes(5000), "is binary"),
        (b"".join(number.to_bytes(2, "little") for number in range(500)), "is binary"),
        (TEXT.encode() * 2000 + "More".encode("utf-16-le"), "line 4001: a zero byte"),
        (gzip.compress(TEXT.encode())[:-9], "damaged gzip"),
        (gzip.compress(b"a" * (1 << 20)) * 200, "unpacks to over 128 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_refused_by_name(data, cause, tmp_path):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "file")


def test_a_coloured_log_and_an_empty_file_are_text():
    assert decode(b"\x1b[31mno\x1b[0m\n", "log") == "\x1b[31mno\x1b[0m\n"
    assert decode(b"", "empty") == ""


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent: No such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="cannot read"):
        read_text(tmp_path)
