import os
import signal
import subprocess
import sys
import time
from importlib import metadata

import pytest
from typer.testing import CliRunner

import lingcomp
from lingcomp.cli.app import app
from tests.core.corpora import LINGCOMP, large_records, lines_of, tripping_program

PRESS_ON_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
pending = [{module!r}]
def press(event, details):
    if event == "import" and details[0] in pending:
        pending.clear()
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt as error:
            raise {kind}("as a library might") from error
sys.addaudithook(press)
from lingcomp.cli.main import main
main()
"""


@pytest.mark.parametrize(
    "command", ["", "compress", "corpus", "eval", "evolve", "explain", "programs", "replay", "setup"]
)
def test_dash_h_shows_the_help_and_a_switch_shows_no_value(command):
    page = CliRunner().invoke(app, [*command.split(), "-h"])
    assert (page.exit_code, "Usage" in page.output, "<bool>" in page.output) == (0, True, False)


def test_the_package_tells_its_version_and_still_offers_its_modules():
    assert lingcomp.__version__ == metadata.version("lingcomp-integrations")
    script = "import lingcomp; lingcomp.rules.Plan; assert not hasattr(lingcomp, 'nothing')"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("module", "kind"), [("typer", "KeyboardInterrupt"), ("numpy", "ImportError")])
def test_ctrl_c_while_the_command_loads_is_one_line(module, kind):
    script = PRESS_ON_IMPORT.format(module=module, kind=kind)
    done = subprocess.run([sys.executable, "-c", script, "compress"], input="", capture_output=True, text=True)
    assert (done.returncode, done.stderr.strip()) == (130, "lingcomp: interrupted.")


def test_ctrl_c_reaches_all_workers_and_the_command_says_how_to_resume(tmp_path):
    (tmp_path / "in").write_text(lines_of(large_records(tripwire=20)))
    program, armed = tripping_program(tmp_path, "armed.unlink(); time.sleep(1)")
    with subprocess.Popen(
        [LINGCOMP, "corpus", "in", "out", "--workers", "2", "--program", program],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as running:
        while armed.exists() and running.poll() is None:
            time.sleep(0.01)
        os.killpg(running.pid, signal.SIGINT)
        said = running.communicate()[1]
    assert (running.returncode, said.strip()) == (130, "lingcomp: interrupted. The same command resumes the run.")
