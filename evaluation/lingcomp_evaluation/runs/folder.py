"""A run's folder: run.json (settings, item ids and figures), samples.jsonl, summary.csv and report.html."""

import json
import logging
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, TextIO

from lingcomp.errors import InputError
from lingcomp.files import read_text
from lingcomp.files.writing import write_whole, writing_to
from lingcomp_evaluation.cache import Spending
from lingcomp_evaluation.ratios import Ratio
from lingcomp_evaluation.runs.bills import Bill
from lingcomp_evaluation.runs.coverage import Doubt
from lingcomp_evaluation.runs.curve import SameSize
from lingcomp_evaluation.runs.samples import Sample
from lingcomp_evaluation.runs.summary import Comparison, Row
from lingcomp_evaluation.runs.verdict import Verdict
from lingcomp_evaluation.statistics import Estimate

logger = logging.getLogger("lingcomp")

FORMAT = 1
MANIFEST, SAMPLES, TABLE, REPORT, CACHE = "run.json", "samples.jsonl", "summary.csv", "report.html", "cache.sqlite"
_KIND = "lingcomp evaluation"
_SAME = ("split", "pad_to", "seed", "query", "ranked", "retrieval")
_ADDED_SETTINGS: dict[str, Any] = {"ranked": True, "retrieval": None, "split_by": "context"}  # as version 0.1 had them
_ONLY_ADDED_TO = ("systems", "ratios", "models", "paths")


@dataclass(frozen=True)
class Run:
    """An evaluation's results. `items` holds the ids used, by data set; `stopped` says why it ended early."""

    settings: dict[str, Any]
    items: dict[str, list[str]]
    machine: dict[str, Any] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    spending: list[Spending] = field(default_factory=list)
    stopped: str | None = None
    samples: list[Sample] = field(default_factory=list, repr=False)
    verdicts: list[Verdict] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    bills: list[Bill] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    same_size: list[SameSize] = field(default_factory=list)

    def row(self, system: str, ratio: Ratio | None = None, dataset: str | None = None) -> Row:
        """The one row of a system. The ratio and the data set are needed only where there are several."""
        found = [
            row
            for row in self.rows
            if row.system == system and ratio in (None, row.ratio) and dataset in (None, row.dataset)
        ]
        if len(found) != 1:
            raise LookupError(f"{len(found)} rows have system={system!r}, ratio={ratio}, dataset={dataset!r}")
        return found[0]


def read_run(folder: str | os.PathLike[str]) -> Run:
    """Opens a run's folder. One that was killed has the samples so far, and no rows."""
    folder = Path(folder)
    saved = _manifest(folder)
    # A kill can leave half a line at the end.
    lines = (folder / SAMPLES).read_bytes().split(b"\n")[:-1] if (folder / SAMPLES).exists() else []
    try:
        return Run(
            saved["settings"],
            saved["items"],
            saved["machine"],
            [_row(row) for row in saved["rows"]],
            [Comparison(**each) for each in saved["comparisons"]],
            [Spending(**each) for each in saved["spending"]],
            saved["stopped"],
            [Sample.from_json(json.loads(line)) for line in lines],
            [Verdict(**each) for each in saved.get("verdicts", ())],
            saved.get("notes", []),
            [Bill(**each) for each in saved.get("bills", ())],
            [Doubt(**each) for each in saved.get("doubts", ())],
            [SameSize(**each) for each in saved.get("same_size", ())],
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"the run in {folder} is damaged: {type(error).__name__}: {error}") from error


def _row(saved: dict[str, Any]) -> Row:
    return Row(**{**saved, "measures": {name: Estimate(**each) for name, each in saved["measures"].items()}})


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        saved = json.loads(read_text(folder / MANIFEST))
    except json.JSONDecodeError as error:
        raise InputError(f"{folder / MANIFEST} is damaged: {error}") from error
    if not isinstance(saved, dict) or saved.get("kind") != _KIND:
        raise InputError(f"{folder} holds something other than an evaluation run")
    if saved["format"] > FORMAT:
        raise InputError(f"{folder} has run format {saved['format']}, which needs a newer lingcomp")
    return saved


def split_rule(folder: Path) -> str | None:
    """That of the run in the folder, if there is one."""
    return (_ADDED_SETTINGS | _manifest(folder)["settings"])["split_by"] if (folder / MANIFEST).exists() else None


def folder_for(first: Path, data: str) -> Path:
    """The first of FIRST, FIRST-2 and so on that holds no results on other data."""
    folders = (first.with_name(f"{first.name}-{number}") if number > 1 else first for number in count(1))
    return next(each for each in folders if not ((each / MANIFEST).exists() and _is_outdated(_manifest(each), data)))


def _is_outdated(old: dict[str, Any], data: str) -> bool:
    """Whether its questions or documents may have been corrected since. Versions before 0.3 did not record them."""
    return bool(old.get("rows") and old["settings"].get("data", None if old["finished"] else data) != data)


class RunFolder:
    """Takes a locked folder over for a run, unless that would lose finished results. Those on other data are kept.

    `account` names the folder in a cache's ledger. `attempt` lasts until the run finishes.
    """

    def __init__(self, path: Path, run: Run, *, overwrite: bool) -> None:
        self.path = path
        old = _manifest(path) if (path / MANIFEST).exists() else {}
        if (
            not old
            and not overwrite
            and (taken := [name for name in (SAMPLES, TABLE, REPORT) if (path / name).exists()])
        ):
            raise InputError(f"{path} is not a run, and has a {taken[0]} of its own; choose another folder")
        is_outdated = _is_outdated(old, run.settings["data"])
        if old.get("finished") and not overwrite and (lost := _not_covered(old, run, same_data=not is_outdated)):
            raise InputError(f"{path} holds a finished run with other {lost}; choose another folder, or overwrite it")
        if is_outdated and not overwrite:
            self._keep_earlier()
        self.account: str = old.get("account") or uuid.uuid4().hex
        self.attempt: str = old["attempt"] if old and not old["finished"] else uuid.uuid4().hex

    def _keep_earlier(self) -> None:
        earlier = next(each for number in count(1) if not (each := self.path / f"earlier-{number}").exists())
        with writing_to(earlier):
            for name in (name for name in (SAMPLES, TABLE, REPORT, MANIFEST) if (self.path / name).exists()):
                shutil.copy2(self.path / name, earlier)
        logger.warning("lingcomp: the run that %s held is now in %s", self.path, earlier)

    def save(self, run: Run, *, finished: bool) -> None:
        head = {"kind": _KIND, "format": FORMAT, "account": self.account, "attempt": self.attempt, "finished": finished}
        body = {name: value for name, value in vars(run).items() if name != "samples"}
        self.write(MANIFEST, json.dumps(head | body, indent=1, default=asdict))

    def write(self, name: str, content: str) -> None:
        write_whole(self.path / name, content)

    @contextmanager
    def sample_log(self) -> Iterator[TextIO]:
        with writing_to(self.path):
            log = (self.path / SAMPLES).open("w", encoding="utf-8", newline="", buffering=1)
        with log:
            yield log


def _not_covered(old: dict[str, Any], run: Run, *, same_data: bool) -> str | None:
    """The first respect in which the new run does not include the old one."""
    before, now = _ADDED_SETTINGS | old["settings"], run.settings
    changed = [name for name in _SAME if before[name] != now[name]]
    changed += [name for name in _ONLY_ADDED_TO if not set(before[name]) <= set(now[name])]
    if same_data and any(not set(ids) <= set(run.items.get(name, ())) for name, ids in old["items"].items()):
        changed.append("items")
    return changed[0] if changed else None
