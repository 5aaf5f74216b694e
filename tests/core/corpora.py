"""Corpora, and a program that misbehaves on cue, for the tests of `lingcomp corpus` with and without Ray."""

import json
import subprocess
import sys
from pathlib import Path

from lingcomp import compress
from tests.core.texts import PLAIN_SENTENCES

LINGCOMP = str(Path(sys.executable).with_name("lingcomp"))

# At the record that says "Tripwire", and only while the file `armed` exists, it runs `action`.
TRIPPING = """
import os, pathlib, signal, time
from lingcomp.programs import default

def program(context):
    armed = pathlib.Path({armed!r})
    if "Tripwire" in context.passages[0].text and armed.exists():
        {action}
    return default.program(context)
"""
DIE_ONCE = "armed.unlink(); os.kill(os.getpid(), signal.SIGKILL)"


def text_of(number):
    return f"Entry {number} follows. " + " ".join(PLAIN_SENTENCES[number % 9 : number % 9 + 8])


def large_records(count=240, tripwire=150):
    """The padding makes many batches out of little work."""
    return [
        {"id": number, "text": text_of(number) + " Tripwire." * (number == tripwire), "padding": "x" * 9000}
        for number in range(count)
    ]


def lines_of(records):
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


def shortened(records, ratio=4):
    return [{**record, "text": compress(record["text"], ratio).text} for record in records]


def tripping_program(folder, action):
    (armed := folder / "armed").touch()
    (path := folder / "tripping.py").write_text(TRIPPING.format(armed=str(armed), action=action))
    return path, armed


def command(*arguments):
    return subprocess.run([LINGCOMP, *map(str, arguments)], capture_output=True, text=True, timeout=240, check=False)
