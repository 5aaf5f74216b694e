"""A system's peak memory. It is measured in a process of its own, since one process never gives memory back."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

from lingcomp_evaluation.systems.compression import Batch, compress_batch


def peak_memory(batch: Batch) -> float | None:
    """Resident megabytes, the framework and any model included. None if the system cannot be made there."""
    try:
        job = pickle.dumps(batch)
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    child = subprocess.run([sys.executable, "-m", __name__], input=job, capture_output=True, env=environment)
    return float(child.stdout.split()[-1]) if child.returncode == 0 else None


def _own_peak() -> float:
    status = Path("/proc/self/status")
    # On Linux, getrusage would count the peak of the parent too.
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(found[1]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


if __name__ == "__main__":
    outputs = compress_batch(pickle.load(sys.stdin.buffer))
    print(f"\n{_own_peak()}")
    sys.exit(all(output.error for output in outputs))
