"""One passage's output as it is being written."""

Span = tuple[int, int]


class Page:
    """`source` holds all the passages; this one starts at `offset`."""

    __slots__ = ("copied_to", "offset", "parts", "source", "spans")

    def __init__(self, source: str, offset: int) -> None:
        self.source, self.offset = source, offset
        self.parts: list[str] = []
        self.spans: list[Span] = []
        self.copied_to = -1  # where the last slice ended, if no marker has followed it

    def copy(self, start: int, end: int) -> None:
        self.parts.append(self.source[start:end])
        first = self.spans.pop()[0] if start == self.copied_to else start - self.offset
        self.spans.append((first, end - self.offset))
        self.copied_to = end

    def write(self, marker: str) -> None:
        self.parts.append(marker)
        self.copied_to = -1
