"""One run over a corpus: read in batches, compress elsewhere, append in order, and move the result into place."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from lingcomp.compressor import Compressor
from lingcomp.corpus.checkpoint import CannotResume, Checkpoint, chained
from lingcomp.corpus.csv_rows import CsvRows
from lingcomp.corpus.json_array import JsonArray
from lingcomp.corpus.json_lines import JsonLines
from lingcomp.corpus.lines import Lines
from lingcomp.corpus.task import Batch, Map, Source, Tally, Task
from lingcomp.errors import LingcompError, OptionError
from lingcomp.files.text import reading
from lingcomp.options import saved

# Gets the share of the input that is done, the totals so far, and what was wrong with the newest bad records.
Progress = Callable[[float, Tally, list[str]], None]

_JSON, _CSV, _PARQUET = (".jsonl", ".ndjson", ".json"), (".csv", ".tsv"), (".parquet", ".pq")


@dataclass(frozen=True)
class Outcome:
    tally: Tally
    resumed_after: int  # records
    rejects: Path


class Job:
    """Making one checks all that can be checked before any work is done."""

    def __init__(self, source: Path, target: Path, task: Task, *, overwrite: bool = False) -> None:
        Compressor(**task.options)
        self.path, self.target, self.overwrite = source, target, overwrite
        if target.is_dir() or str(target) == "-" or (target.exists() and not target.is_file()):
            raise OptionError(f"the output must be a file, which {target} is not")
        self.source = _source(source, target, task)
        self.folder = target.with_name(f"{target.name}.partial")
        self.rejects = target.with_name(target.name + self.source.rejects_suffix)
        if any(path.exists() and path.samefile(source) for path in (target, self.rejects)):
            raise OptionError(f"{source} would be overwritten; name another output")
        if target.exists() and not (overwrite or self.folder.exists()):
            raise OptionError(f"{target} exists; to replace it, add --overwrite")
        self.settings = _settings(task)

    def run(self, map_batches: Map = map, progress: Progress = lambda *_: None) -> Outcome:
        """Also a command with --overwrite resumes its own run; it starts over only where it cannot."""
        try:
            try:
                return self._run(map_batches, progress, afresh=False)
            except CannotResume:
                if not self.overwrite:
                    raise
                return self._run(map_batches, progress, afresh=True)
        except OSError as error:
            raise LingcompError(f"cannot write {self.target}: {error.strerror or error}") from error

    def _run(self, map_batches: Map, progress: Progress, *, afresh: bool) -> Outcome:
        with closing(Checkpoint(self.folder)) as checkpoint:
            state = checkpoint.begin(self.settings, afresh=afresh)
            resumed_after = state.tally.written + state.tally.rejected
            if state.finished is None:
                self._compress(checkpoint, map_batches, progress)
                checkpoint.save()
                checkpoint.finish(*self.source.finished(checkpoint.output, checkpoint.rejects))
            checkpoint.hand_over(self.target, self.rejects)
        return Outcome(state.tally, resumed_after, self.rejects)

    def _compress(self, checkpoint: Checkpoint, map_batches: Map, progress: Progress) -> None:
        state, checksum = checkpoint.state, 0
        batches = self.source.batches(state.batch_bytes)
        for batch in islice(batches, state.batches):
            checksum = chained(checksum, batch)
            progress(batch.share_read, state.tally, [])
        if checksum != state.checksum:
            raise CannotResume(f"{self.path} is not the file that the run in {self.folder} began with")
        under_way: deque[Batch] = deque()

        def handed_out() -> Iterator[Batch]:
            for batch in batches:
                under_way.append(replace(batch, records=[]))
                yield batch

        for done in map_batches(self.source.work, handed_out()):
            checkpoint.append(batch := under_way.popleft(), done)
            progress(batch.share_read, state.tally, done.faults)


def _source(path: Path, target: Path, task: Task) -> Source:
    if str(path) == "-" or (path.exists() and not path.is_file()):
        raise OptionError(f"the input must be one file, so that a run can resume; {path} is not")
    with reading(path), path.open("rb") as file:
        is_parquet = file.read(4) == b"PAR1"
    if is_parquet:
        _check_name(path, "Parquet", ".parquet", target, (*_JSON, *_CSV, ".gz"))
        from lingcomp.corpus.parquet import Parquet

        return Parquet(path, task)
    lines, gzipped = Lines(path), target.suffix.lower() == ".gz"
    endings = {_ending(path), _ending(target)}
    if lines.begin_with(r"\[\s*[{\]]"):
        _check_name(path, "JSON", ".json", target, (*_PARQUET, *_CSV))
        return JsonArray(lines, task, gzipped=gzipped, as_lines=_ending(target) in (".jsonl", ".ndjson"))
    if endings.intersection(_CSV) and not lines.begin_with(r"\{"):
        _check_name(path, "CSV", ".csv", target, (*_JSON, *_PARQUET))
        return CsvRows(lines, task, gzipped=gzipped, tabs=".tsv" in endings)
    source = JsonLines(lines, task, gzipped=gzipped)
    _check_name(path, "JSON Lines", ".jsonl", target, (*_PARQUET, ".csv"))
    return source


def _ending(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _check_name(path: Path, kind: str, ending: str, target: Path, wrong: tuple[str, ...]) -> None:
    if target.suffix.lower() in wrong or (kind == "CSV" and _ending(target) in wrong):
        raise OptionError(f"{path} is {kind}, and the output has the input's format, so end its name in {ending}")


def _settings(task: Task) -> dict[str, Any]:
    """All that decides the output, as plain data."""
    options = {name: saved(name, value) for name, value in task.options.items()}
    return {name: value for name, value in vars(task).items() if name != "options"} | options
