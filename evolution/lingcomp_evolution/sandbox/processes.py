"""Worker processes, seen from the run: started bare, killed at the deadline, and replaced when they die."""

import json
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from lingcomp.errors import LingcompError
from lingcomp_evolution.sandbox.tasks import Compressed, Corpus, Outcome, Runner, Task

# Only what it takes to start Python and to find WordNet: no key, token or proxy.
_PASSED_ON = (
    "HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "SYSTEMROOT", "USERPROFILE", "APPDATA", "LOCALAPPDATA",
    "XDG_DATA_HOME", "NLTK_DATA", "LINGCOMP_HOME", "LINGCOMP_WORDNET", "OPENBLAS_CORETYPE",
)  # fmt: skip
_FIXED = {"PYTHONHASHSEED": "0", "PYTHONDONTWRITEBYTECODE": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
CHARACTERS_A_DEADLINE = 500_000
_BYTES_A_CHARACTER, _BYTES_A_PASSAGE = 12, 1000  # the most that JSON needs


def worker_environment() -> dict[str, str]:
    path = os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path if entry)
    return {name: os.environ[name] for name in _PASSED_ON if name in os.environ} | _FIXED | {"PYTHONPATH": path}


class Sandbox:
    """One worker. `timeout` is in seconds for each task, and grows with a task of over half a million characters."""

    def __init__(self, corpus: Corpus, timeout: float, megabytes: int) -> None:
        self._corpus, self._timeout, self._megabytes = corpus, timeout, megabytes
        self._process: subprocess.Popen[bytes] | None = None

    def __call__(self, task: Task) -> Outcome:
        process = self._process if self._process and self._process.poll() is None else self._start()
        passages = [passage for index in task.texts for passage in self._corpus.texts[index].passages]
        characters = sum(len(passage.text) for passage in passages)
        seconds = self._timeout * max(1.0, characters / CHARACTERS_A_DEADLINE)
        late = threading.Event()

        def kill() -> None:
            late.set()
            process.kill()

        deadline = threading.Timer(seconds, kill)
        deadline.daemon = True
        deadline.start()
        try:
            longest = _BYTES_A_CHARACTER * characters + _BYTES_A_PASSAGE * (len(passages) + 10)
            outcome = _exchange(process, (task, seconds), longest)
        finally:
            deadline.cancel()
        if outcome is None or outcome.gate == "memory" or late.is_set():
            self.close()
        if outcome is None and late.is_set():
            return Outcome(gate="time-out", reason=f"it was still running after {seconds:g} s")
        return outcome or Outcome(gate="crash", reason="it ended its worker")

    def _start(self) -> "subprocess.Popen[bytes]":
        self.close()
        self._process = subprocess.Popen(
            # Not -m, which would put the working folder ahead of the installed packages.
            [sys.executable, "-c", f"import sys; del sys.path[0]; from {__package__}.worker import main; main()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=worker_environment(),
            start_new_session=True,  # Ctrl-C is for the run, and must not pass for a candidate's crash
        )
        ready = _exchange(self._process, (self._corpus, self._megabytes), _BYTES_A_PASSAGE * 10)
        if ready is None or ready.gate:
            self.close()
            raise LingcompError(f"a worker process could not start: {ready.reason if ready else 'it ended at once'}")
        return self._process

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    assert pipe is not None
                    pipe.close()


def _exchange(process: "subprocess.Popen[bytes]", request: object, longest: int) -> Outcome | None:
    assert process.stdin is not None
    assert process.stdout is not None
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        reply = json.loads(process.stdout.readline(longest))
        return Outcome([Compressed(**each) for each in reply.pop("outputs", ())], **reply)
    except (OSError, ValueError, TypeError, AttributeError):
        return None


class LocalExecutor:
    """Runners on this machine. A runner starts its process at its first task, so one that is never needed is free."""

    def __init__(self, make_runner: Callable[[], Runner], size: int) -> None:
        self._runners = [make_runner() for _ in range(size)]
        self._idle: queue.LifoQueue[Runner] = queue.LifoQueue()
        for runner in self._runners:
            self._idle.put(runner)
        self._threads = ThreadPoolExecutor(size)

    def map(self, tasks: Sequence[Task]) -> list[Outcome]:
        return list(self._threads.map(self._run, tasks))

    def _run(self, task: Task) -> Outcome:
        runner = self._idle.get()
        try:
            return runner(task)
        finally:
            self._idle.put(runner)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for runner in self._runners:
            runner.close()
