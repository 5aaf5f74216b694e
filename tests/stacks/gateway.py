"""Starts LiteLLM's proxy on loopback, before a stand-in for the providers."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
KEY = "sk-for-the-tests-on-loopback-only-0123456789"


@dataclass
class Gateway:
    address: str
    log: Path

    def said(self, label):
        lines = self.log.read_text().splitlines()
        return [json.loads(line.removeprefix(label)) for line in lines if line.startswith(f"{label} ")]

    def logged(self, tag):
        """The metadata of the request with this tag, which LiteLLM logs a moment after it has answered."""
        return waited_for(lambda: next((one for one in self.said("LOGGED") if one and one.get("tag") == tag), None), 20)


def waited_for(find, seconds):
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, "it never came"
        time.sleep(0.05)
    return found


@contextmanager
def running(config, folder, provider):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "config.yaml").write_text(config)
    gateway = Gateway(f"http://127.0.0.1:{port}", folder / "proxy.log")
    bases = {"OPENAI_BASE_URL": f"{provider}/v1", "ANTHROPIC_API_BASE": provider}
    environment = {**os.environ, **bases, "PYTHONPATH": str(ROOT), "LITELLM_MASTER_KEY": KEY}
    command = [sys.executable, "-m", "tests.stacks.proxy", "--config", "config.yaml", "--host", "127.0.0.1"]
    with gateway.log.open("ab") as log:
        process = subprocess.Popen([*command, "--port", str(port)], cwd=folder, env=environment, stdout=log, stderr=log)

    def is_up():
        assert process.poll() is None, gateway.log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        waited_for(is_up, 180)
        yield gateway
    finally:
        process.kill()
        process.wait()
    assert set(gateway.said("HOST")) == {"127.0.0.1"}
