"""The folder of an unfinished run: two files that only grow, and a note of how much of them is sound."""

import json
import os
import time
import zlib
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any

from lingcomp.corpus.task import Batch, Done, Tally
from lingcomp.errors import InputError, OptionError
from lingcomp.files.lock import LOCK, locked
from lingcomp.files.writing import draft_of, sync, write_whole

FORMAT = 1
BATCH_BYTES = 256 << 10
_SAVE_EVERY = 1.0  # seconds
_STATE, _OUTPUT, _REJECTS = "state.json", "output", "rejects"
_OWN = {
    _STATE,
    _OUTPUT,
    _REJECTS,
    draft_of(Path(_STATE)).name,
    LOCK,
    "output.json",
    "output.parquet",
    "rejects.parquet",
}
_OWN |= {"state.new", "lock"}  # version 0.1 left these
_ADDED_SETTINGS = {"ranked": True}  # as version 0.1 had them


class CannotResume(InputError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason}; to start over, add --overwrite")


@dataclass
class State:
    settings: dict[str, Any]
    batch_bytes: int = BATCH_BYTES
    batches: int = 0
    checksum: int = 0  # of the batches done
    output_bytes: int = 0
    rejects_bytes: int = 0
    tally: Tally = field(default_factory=Tally)
    # Once all is done: the names of the finished output and rejects, which only have to be moved.
    finished: list[str] | None = None


def chained(checksum: int, batch: Batch) -> int:
    return zlib.crc32(batch.checksum.to_bytes(4, "little"), checksum)


class Checkpoint:
    """Holds the folder for one run at a time, until `close`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.output, self.rejects = folder, folder / _OUTPUT, folder / _REJECTS
        folder.mkdir(parents=True, exist_ok=True)
        if not _OWN.issuperset(os.listdir(folder)):  # noqa: PTH208
            raise OptionError(f"{folder} is in the way: it holds files that lingcomp did not write")
        self._files: list[IO[bytes]] = []
        self._lock = ExitStack()
        self._lock.enter_context(locked(folder))
        self._saved_at = time.monotonic()

    def begin(self, settings: dict[str, Any], *, afresh: bool) -> State:
        """Resumes if there is a run to resume, and drops whatever it wrote after its last note."""
        resumes = (self.folder / _STATE).exists() and not afresh
        self.state = state = self._read(settings) if resumes else State(settings)
        if state.finished is None:
            for path, size in ((self.output, state.output_bytes), (self.rejects, state.rejects_bytes)):
                self._files.append(file := path.open("ab"))
                if file.tell() < size:
                    raise CannotResume(f"{path} is shorter than it was")
                file.truncate(size)
            self.save()
        return state

    def _read(self, settings: dict[str, Any]) -> State:
        path = self.folder / _STATE
        try:
            saved = json.loads(path.read_bytes())
            if (version := saved.pop("format")) != FORMAT:
                raise OptionError(f"{path} has format {version!r}, from a newer lingcomp; upgrade it")
            state = State(**{**saved, "tally": Tally(**saved["tally"])})
        except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError, AttributeError) as error:
            raise CannotResume(f"{path} is damaged") from error
        if not state.batches:
            return State(settings)
        for name, value in settings.items():
            if (was := (_ADDED_SETTINGS | state.settings).get(name)) != value:
                raise CannotResume(f"{self.folder} holds a run whose {name} is {was!r}, not {value!r}")
        return state

    def append(self, batch: Batch, done: Done) -> None:
        state = self.state
        state.output_bytes += self._files[0].write(done.output)
        state.rejects_bytes += self._files[1].write(done.rejects)
        state.batches, state.checksum = state.batches + 1, chained(state.checksum, batch)
        state.tally.add(done.tally)
        if time.monotonic() - self._saved_at >= _SAVE_EVERY:
            self.save()

    def save(self) -> None:
        """The data reaches the disk before the note that vouches for it."""
        for file in self._files:
            sync(file)
        write_whole(self.folder / _STATE, json.dumps({"format": FORMAT, **asdict(self.state)}))
        self._saved_at = time.monotonic()

    def finish(self, output: Path, rejects: Path) -> None:
        with output.open("ab") as first, rejects.open("ab") as second:
            sync(first)
            sync(second)
        self.state.finished = [output.name, rejects.name]
        self.save()

    def hand_over(self, output: Path, rejects: Path) -> None:
        """Moves the finished files into place and removes the folder. Safe to repeat, if it was interrupted."""
        while self._files:
            self._files.pop().close()
        made_output, made_rejects = (self.folder / Path(name).name for name in self.state.finished or ())
        if not self.state.tally.rejected:
            rejects.unlink(missing_ok=True)
        elif made_rejects.exists():
            made_rejects.replace(rejects)
        if made_output.exists():
            made_output.replace(output)
        for name in sorted(_OWN - {LOCK}, key=lambda name: name == _STATE):
            (self.folder / name).unlink(missing_ok=True)
        self.close()
        with suppress(OSError):  # the next run has taken it
            self.folder.rmdir()

    def close(self) -> None:
        with self._lock:
            while self._files:
                self._files.pop().close()
