"""Everything that the renderer writes besides the source's own text and white space."""

GAP = "..."
# In a history: a message that is left out, where the roles would otherwise not alternate.
MESSAGE_OMITTED = "[omitted]"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'} not shown"


def lines_omitted(count: int) -> str:
    return f"[{_counted(count, 'line')}]"


def similar_lines_omitted(count: int) -> str:
    """Each differs from a line that is shown only in its numbers and identifiers."""
    return f"[{_counted(count, 'similar line')}]"


def characters_omitted(count: int) -> str:
    """Inside a JSON string."""
    return f"[{_counted(count, 'character')}]"


def words_omitted(count: int) -> str:
    """At the end of a tool result that is prose."""
    return f"[{_counted(count, 'word')} in this view]"


def rows_omitted(count: int) -> str:
    return f"[{_counted(count, 'row')}]"


def items_omitted(count: int) -> str:
    """The last item of a JSON array."""
    return f'"{GAP} {_counted(count, "more item")}"'


def fields_omitted(count: int) -> str:
    """The last field of a JSON object. It is brief because each record may have one."""
    return f'"{GAP}":"{count} not shown"'
