"""What a worker gives up before it runs a candidate. None of it can be undone from inside the allow-list."""

import math
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

_DENIED = (
    "socket.", "subprocess.", "shutil.", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.fork", "os.kill",
    "os.startfile", "os.remove", "os.rename", "os.rmdir", "os.mkdir", "os.link", "os.symlink", "os.truncate",
    "os.chmod", "os.chown",
)  # fmt: skip
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
_CODE = (".py", ".pyc")


def _limit(name: str, value: int) -> None:
    """Windows has no such limits, and macOS refuses some."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        kind = getattr(resource, name)
        resource.setrlimit(kind, (value, resource.getrlimit(kind)[1]))


def limit_memory(more: int) -> None:
    """To `more` bytes than the process has now."""
    with suppress(OSError):
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        _limit("RLIMIT_AS", pages * os.sysconf("SC_PAGE_SIZE") + more)
    _limit("RLIMIT_CORE", 0)


def limit_time(seconds: float) -> None:
    """The run kills a worker at the deadline. This ends one whose run was itself killed."""
    _limit("RLIMIT_CPU", math.ceil(time.process_time() + seconds) + 1)


def deny_outside_world(readable: Iterable[str]) -> None:
    """No sockets, processes or writing, and no reading but of code and of these folders."""
    folders = tuple(os.path.join(os.path.realpath(folder), "") for folder in readable)  # noqa: PTH118

    def refuse(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int):
            path = os.path.realpath(os.fsdecode(arguments[0]))
            if arguments[2] & _WRITING or not (path.startswith(folders) or path.endswith(_CODE)):
                raise PermissionError(f"a candidate may not open {path}")
        elif event.startswith(_DENIED):
            raise PermissionError(f"a candidate may not use {event}")

    sys.addaudithook(refuse)
