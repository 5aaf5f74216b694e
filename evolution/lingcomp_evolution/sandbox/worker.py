"""The process that runs candidates. It reads pickles from the run, and answers in JSON, which is safe to read."""

import json
import os
import pickle
import sysconfig
import traceback
import warnings
from typing import Any, BinaryIO

import numpy as np
import wordfreq

import lingcomp
from lingcomp_evolution.sandbox import confinement
from lingcomp_evolution.sandbox.bench import Bench
from lingcomp_evolution.sandbox.tasks import Corpus, Task

_BYTES_A_WORD = 1500  # for the columns that rules will remember


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    warnings.simplefilter("ignore")
    try:
        bench = _start(*pickle.load(requests))
    except Exception as error:
        _send(replies, {"gate": "crash", "reason": _described(error)})
        return
    _send(replies, {})
    while requests.peek(1):
        _send(replies, _attempt(bench, *pickle.load(requests)))


def _start(corpus: Corpus, megabytes: int) -> Bench:
    bench = Bench(corpus)
    bench.take_over_parser()
    words = sum(bench.context(index)[0].word_count for index in range(len(corpus.texts)))
    readable = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    readable += [package.__path__[0] for package in (lingcomp, np, wordfreq)]
    if corpus.wordnet:
        from lingcomp.parser.wordnet import wordnet_for

        location = wordnet_for(None).location
        readable.append(str(location if location.is_dir() else location.parent))
    confinement.limit_memory((megabytes << 20) + words * _BYTES_A_WORD)
    confinement.deny_outside_world(readable)
    return bench


def _attempt(bench: Bench, task: Task, seconds: float) -> dict[str, Any]:
    confinement.limit_time(seconds)
    try:
        return {"outputs": [vars(output) for output in bench.run(task)]}
    except MemoryError:
        return {"gate": "memory", "reason": "it ran out of memory"}
    except Exception as error:
        return {"gate": "crash", "reason": _described(error)}


def _described(error: Exception) -> str:
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == "candidate"]
    return f"{type(error).__name__}: {error}"[:300] + (f" (line {lines[-1]})" if lines else "")


def _send(replies: BinaryIO, reply: dict[str, Any]) -> None:
    replies.write(json.dumps(reply).encode() + b"\n")
    replies.flush()


if __name__ == "__main__":
    main()
