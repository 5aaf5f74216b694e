"""The folder of an unfinished run: two files that only grow, and a note of how much of them is sound."""

import json
import os
import shutil
import sys
import time
import zlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any

from lingcomp.corpus.task import Batch, Done, Tally
from lingcomp.errors import InputError, OptionError

FORMAT = 1
BATCH_BYTES = 256 << 10
_SAVE_EVERY = 1.0  # seconds
_STATE, _OUTPUT, _REJECTS = "state.json", "output", "rejects"
_OWN = {_STATE, _OUTPUT, _REJECTS, "state.new", "output.parquet", "rejects.parquet", "lock"}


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
        self._files: list[IO[bytes]] = [(folder / "lock").open("wb")]
        try:
            _lock(self._files[0])
        except (BlockingIOError, PermissionError) as error:
            self.close()
            raise OptionError(f"another run is writing to {folder}") from error
        except OSError:
            pass  # some network file systems have no locks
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
            if (was := state.settings.get(name)) != value:
                raise CannotResume(f"{self.folder} holds a run whose {name} is {was!r}, not {value!r}")
        return state

    def append(self, batch: Batch, done: Done) -> None:
        state = self.state
        state.output_bytes += self._files[1].write(done.output)
        state.rejects_bytes += self._files[2].write(done.rejects)
        state.batches, state.checksum = state.batches + 1, chained(state.checksum, batch)
        state.tally.add(done.tally)
        if time.monotonic() - self._saved_at >= _SAVE_EVERY:
            self.save()

    def save(self) -> None:
        """The data reaches the disk before the note that vouches for it."""
        for file in self._files[1:]:
            _sync(file)
        with (new := self.folder / "state.new").open("wb") as note:
            note.write(json.dumps({"format": FORMAT, **asdict(self.state)}).encode())
            _sync(note)
        new.replace(self.folder / _STATE)
        self._saved_at = time.monotonic()

    def finish(self, output: Path, rejects: Path) -> None:
        with output.open("ab") as first, rejects.open("ab") as second:
            _sync(first)
            _sync(second)
        self.state.finished = [output.name, rejects.name]
        self.save()

    def hand_over(self, output: Path, rejects: Path) -> None:
        """Moves the finished files into place and removes the folder. Safe to repeat, if it was interrupted."""
        while len(self._files) > 1:
            self._files.pop().close()
        made_output, made_rejects = (self.folder / Path(name).name for name in self.state.finished or ())
        if not self.state.tally.rejected:
            rejects.unlink(missing_ok=True)
        elif made_rejects.exists():
            made_rejects.replace(rejects)
        if made_output.exists():
            made_output.replace(output)
        self.close()
        shutil.rmtree(self.folder)

    def close(self) -> None:
        while self._files:
            self._files.pop().close()


def _sync(file: IO[bytes]) -> None:
    file.flush()
    os.fsync(file.fileno())


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
