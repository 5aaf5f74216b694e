"""Fuzzes one of the targets: python -m tests.fuzz.run segmenter -max_total_time=300

Needs `pip install atheris`. What follows the target's name goes to libFuzzer. Add each find to test_finds.py.
"""

import logging
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lingcomp", "lingcomp_evaluation"]):
    from tests.fuzz import targets

if __name__ == "__main__":
    logging.disable()
    target = getattr(targets, sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        for number, seed in enumerate(targets.seeds_of(target)):
            Path(folder, str(number)).write_bytes(seed)
        atheris.Setup([sys.argv[0], folder, "-max_len=1500", "-timeout=20", *sys.argv[2:]], target)
        atheris.Fuzz()
