"""One passage's output as it is being written."""

Span = tuple[int, int]


class Page:
    """`source` holds all the passages; this one starts at `offset`."""

    __slots__ = ("offset", "parts", "source", "spans")

    def __init__(self, source: str, offset: int) -> None:
        self.source, self.offset = source, offset
        self.parts: list[str] = []
        self.spans: list[Span] = []

    def copy(self, start: int, end: int) -> None:
        self.parts.append(self.source[start:end])
        start, end = start - self.offset, end - self.offset
        if self.spans and self.spans[-1][1] == start:
            start = self.spans.pop()[0]
        self.spans.append((start, end))

    def write(self, marker: str) -> None:
        self.parts.append(marker)
