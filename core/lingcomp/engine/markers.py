"""Everything that the renderer writes besides the source's own text and white space."""

GAP = "..."


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'} not shown"


def lines_omitted(count: int) -> str:
    return f"[{_counted(count, 'line')}]"


def rows_omitted(count: int) -> str:
    return f"[{_counted(count, 'row')}]"


def items_omitted(count: int) -> str:
    """The last item of a JSON array."""
    return f'"{GAP} {_counted(count, "more item")}"'


def fields_omitted(count: int) -> str:
    """The last field of a JSON object."""
    return f'"{GAP}":"{_counted(count, "more field")}"'
