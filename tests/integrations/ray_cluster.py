"""A real Ray cluster that talks to nothing but the loopback interface."""

import os
import secrets
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on any system: the node's address is 127.0.0.1
    "RAY_worker_niceness": "0",  # by default its workers starve beside the other tests
    "RAY_AUTH_MODE": "token",
    "RAY_AUTH_TOKEN": secrets.token_hex(32),
}
# Ray reads some of these on import.
os.environ.update(ENVIRONMENT)

_HEAD = """
import sys, ray
context = ray.init(
    "local", num_cpus=int(sys.argv[2]), num_gpus=0, include_dashboard=False, object_store_memory=200_000_000,
    _temp_dir=sys.argv[1], _node_ip_address="127.0.0.1", log_to_driver=False,
)
print(context.address_info["gcs_address"], flush=True)
sys.stdin.read()
ray.shutdown()
"""


@contextmanager
def local_cluster(workers=2):
    """Yields the address. The cluster ends with its standard input, so also when the tests are killed."""
    with tempfile.TemporaryDirectory(prefix="ray", ignore_cleanup_errors=True) as home:
        # Without this file Ray asks the clouds' metadata services where it runs, even with usage statistics off.
        Path(home, "ray_bootstrap_config.yaml").write_text("max_workers: 0\n")
        with subprocess.Popen(
            [sys.executable, "-c", _HEAD, home, str(workers)],
            env={**os.environ, "HOME": home, "USERPROFILE": home},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as head:
            address = head.stdout.readline().strip()
            assert address.startswith("127.0.0.1:"), address
            yield address


@pytest.fixture(scope="module")
def ray_address():
    with local_cluster() as address:
        yield address
