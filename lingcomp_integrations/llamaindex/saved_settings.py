"""The format in which the LlamaIndex components save their settings."""

from collections.abc import Mapping
from typing import Any

from lingcomp.errors import OptionError
from lingcomp.options import saved

SETTINGS_FORMAT = 1


def check_saved(data: Mapping[str, Any], supplied: Mapping[str, Any]) -> None:
    """Refuses another format, and a program supplied on loading that is not the one saved."""
    if data.get("format", SETTINGS_FORMAT) != SETTINGS_FORMAT:
        raise OptionError(f"these settings have format {data['format']!r}, from a newer lingcomp; upgrade it")
    stored = data.get("program")
    if isinstance(stored, dict) and "program" in supplied:
        program = saved("program", supplied["program"])
        if not isinstance(program, dict) or program["sha256"] != stored.get("sha256"):
            raise OptionError(f"the program supplied is not the {stored.get('name')} that these settings name")
