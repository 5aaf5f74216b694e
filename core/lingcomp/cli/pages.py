"""Writing the page that `--html` names."""

from pathlib import Path

from lingcomp.errors import LingcompError, OptionError


def check_target(page: Path, files: list[Path]) -> None:
    """`--html notes.txt`, with the option taken for a switch, must not cost the notes."""
    if page.suffix.lower() not in (".html", ".htm"):
        raise OptionError(f"--html takes the name of the page to write, such as --html cut.html, not {page}")
    if page.exists() and any(file.exists() and file.samefile(page) for file in files):
        raise OptionError(f"{page} would be overwritten; name another page")
    if not page.parent.is_dir():
        raise OptionError(f"cannot write {page}: there is no folder {page.parent}")


def write_page(page: Path, html: str) -> None:
    try:
        page.write_text(html, encoding="utf-8", newline="\n")
    except OSError as error:
        raise LingcompError(f"cannot write {page}: {error.strerror}") from error
