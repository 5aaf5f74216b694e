"""SEARCH/REPLACE edits: applied inside the block, each exactly once, or not at all."""

import re

from lingcomp_evolution.source import END, START, Refused, Source

_OPENS = re.compile(r"^<{5,9} ?SEARCH[ \t]*$", re.M)
_EDIT = re.compile(r"\n(.*?)^={5,9}[ \t]*\n(.*?)^>{5,9} ?REPLACE[ \t]*$", re.M | re.S)


def edited(text: str, reply: str) -> str:
    """Raises Refused if any edit is broken, and then none is applied. Each sees the result of those before it."""
    source, parts = Source.of(text), _OPENS.split(reply.replace("\r\n", "\n"))[1:]
    if not parts:
        raise Refused("edit", "the reply holds no SEARCH/REPLACE edit")
    block = source.block
    for number, part in enumerate(parts, 1):
        if (edit := _EDIT.match(part)) is None:
            raise Refused("edit", f"edit {number} is not closed")
        old, new = (side.removesuffix("\n") for side in edit.groups())
        if START in old + new or END in old + new:
            raise Refused("edit", f"edit {number} touches a marker")
        count = len(re.findall(f"(?={re.escape(old)})", block)) if old.strip() else 0
        if count != 1:
            raise Refused("edit", f"edit {number} matches the block {count} times, and must match it once")
        block = block.replace(old, new)
    return source.with_block(block)
