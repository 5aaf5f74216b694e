"""The errors that lingcomp raises on purpose. Each message names the cause and, where there is one, the fix."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

_DISTRIBUTION = "lingcomp-integrations"


class LingcompError(Exception):
    """The base of every error raised on purpose; the command prints these as one line."""


class OptionError(LingcompError, ValueError):
    """An option is unknown, of the wrong type or senseless."""


class InputError(LingcompError, ValueError):
    """A text, file or message cannot be used."""


class ProgramError(LingcompError, ValueError):
    """A program cannot be loaded, or returned something that is not a valid plan."""


class MissingDependencyError(LingcompError, ImportError):
    """An extra, a model or a data file is not installed."""


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Wraps the imports of an optional package, so that its absence names the install command."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise MissingDependencyError(
            f"{error.name} is not installed; it comes with the '{extra}' extra. "
            f'Run: pip install "{_DISTRIBUTION}[{extra}] @ {_git_address()}", or in a clone: pip install ".[{extra}]"'
        ) from error


def _git_address() -> str:
    """That which pip recorded, at the same commit and without a password; else a placeholder."""
    from importlib import metadata  # slow to import, and rarely needed

    try:
        origin = json.loads(metadata.distribution(_DISTRIBUTION).read_text("direct_url.json") or "{}")
        return f"git+{re.sub(r'(?<=//)(?!git@)[^/@]*@', '', origin['url'])}@{origin['vcs_info']['commit_id']}"
    except (metadata.PackageNotFoundError, KeyError, ValueError):
        return "git+URL"
