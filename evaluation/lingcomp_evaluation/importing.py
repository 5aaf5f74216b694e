"""Users' objects named on the command line, as `package.module:name` or `file.py:name`."""

import importlib
import importlib.util
import re
import sys
from functools import cache, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from lingcomp.errors import LingcompError, OptionError

IMPORT_PATH = re.compile(r"(.+\.py|[A-Za-z_][\w.]*):([A-Za-z_][\w.]*)")


def imported(path: str) -> Any:
    found = IMPORT_PATH.fullmatch(path)
    if not found:
        raise OptionError(f"{path!r} is not an import path; write package.module:name or file.py:name")
    source, name = found.groups()
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        module = _from_file(Path(source).resolve()) if source.endswith(".py") else importlib.import_module(source)
        return reduce(getattr, name.split("."), module)
    except LingcompError:
        raise
    except Exception as error:
        raise OptionError(f"cannot import {path}: {type(error).__name__}: {error}") from error


@cache
def _from_file(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"lingcomp_user_{path.stem}", path)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path} is not a Python file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
