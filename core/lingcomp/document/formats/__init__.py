"""The formats, one to a file."""

from lingcomp.document.block import Block, Verbatim
from lingcomp.document.formats.asides import Admonition, MarkedNote
from lingcomp.document.formats.code import Code, NumberedFile, Script, SourceFile
from lingcomp.document.formats.diff import Diff
from lingcomp.document.formats.ini import Ini
from lingcomp.document.formats.json import Json, JsonInSentence
from lingcomp.document.formats.listing import Listing
from lingcomp.document.formats.log import Log, Report
from lingcomp.document.formats.mail import Mail
from lingcomp.document.formats.markdown import Definition, Fence, FrontMatter, Heading
from lingcomp.document.formats.markup import Markup
from lingcomp.document.formats.search import Search
from lingcomp.document.formats.table import Table
from lingcomp.document.formats.tall_table import Cells, MarkupTable
from lingcomp.document.formats.timed_talk import TimedTalk
from lingcomp.document.formats.triplets import Triplets
from lingcomp.document.formats.yaml import Yaml

# Of two that claim a line, the earlier has it. Prose takes whatever is left.
FORMATS: tuple[type[Block], ...] = (
    FrontMatter, Fence, Diff, Heading, Definition, Admonition, Mail, MarkedNote, MarkupTable, TimedTalk, Ini, Json,
    Markup, Report, Search, NumberedFile, Script, SourceFile, JsonInSentence, Triplets, Table, Yaml, Listing, Code,
    Cells, Log,
)  # fmt: skip
# What a code fence may hold. Code takes whatever is left.
FENCED_FORMATS: tuple[type[Verbatim], ...] = (Ini, Json, Markup, Diff, Table, Yaml, Log, Code)
