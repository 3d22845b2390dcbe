"""XML made fit for pyoxigraph, which expands entities without bound, and accepts a cut file."""

import re
from collections.abc import Iterator
from itertools import chain
from xml.parsers import expat

from extractors.files.text import TextError

MAX_ENTITY_LENGTH = 10_000
#: pyoxigraph slows down with the square of the depth. A list may be written as two levels for each member.
MAX_DEPTH = 10_000
_PIECE = 20_000

_DECLARATION = re.compile(r"""<\?xml[^>]*\?>""")
_SINGLE_QUOTED = re.compile(r"""(<!ENTITY\s+[^\s%]+\s+)'([^'"]*)'""")
#: An rdf:ID may not begin with a digit, but in real ontologies it does.
_ODD_ID = re.compile(r"""(rdf:)ID=(["'])(?=[0-9])""")


def checked_xml(chunks: Iterator[str], prefixes: dict[str, str]) -> Iterator[str]:
    """Each chunk has passed an XML parser first. The root's prefixes go into `prefixes`."""
    checker, text = _checker(prefixes), _SINGLE_QUOTED.sub(r'\1"\2"', next(chunks, ""))
    if declaration := _DECLARATION.search(text, 0, 1000):  # Its encoding no longer holds.
        text = "\n" * text.count("\n", 0, declaration.end()) + text[declaration.end() :]
    held, depth = "", _Depth(checker)
    try:
        for chunk in chain([text], chunks):
            depth.feed(chunk)
            whole, mark, rest = (held + chunk).rpartition("<")  # A tag must not be split here.
            held = mark + rest if len(rest) < 10_000 else ""
            yield _ODD_ID.sub(r"\1about=\2#", whole if held else whole + mark + rest)
        checker.Parse("", True)
        yield held
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        ended = problem in ("no element found", "unclosed token")
        raise TextError(f"broken XML: {'the document is cut off' if ended else problem}", error.lineno) from None


class _Depth:
    """A handler for each element would be slow, so the depth is guessed from the brackets until it looks great."""

    def __init__(self, checker: expat.XMLParserType) -> None:
        self.checker, self.guess, self.counted = checker, 0, 0

    def feed(self, chunk: str) -> None:
        for start in range(0, len(chunk), _PIECE):
            self.checker.Parse(piece := chunk[start : start + _PIECE], False)
            opened = piece.count("<") - 2 * piece.count("</") - piece.count("/>") - piece.count("<!")
            self.guess = max(0, self.guess + opened)
            if self.guess > 1000:
                self.checker.StartElementHandler, self.checker.EndElementHandler = self._open, self._close

    def _open(self, *_: object) -> None:
        self.counted += 1
        if self.counted > MAX_DEPTH:
            raise TextError(f"the XML is nested more than {MAX_DEPTH:,} deep", self.checker.CurrentLineNumber)

    def _close(self, *_: object) -> None:
        self.counted = max(0, self.counted - 1)


def _checker(prefixes: dict[str, str]) -> expat.XMLParserType:
    checker = expat.ParserCreate()
    lengths: dict[str, int] = {}

    def entity(name: str, _parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None:
            raise TextError(
                f"the XML entity {name} refers to another file, which is not read", checker.CurrentLineNumber
            )
        lengths[name] = len(value) + sum(lengths.get(inner, 0) for inner in re.findall(r"&([^;&\s]+);", value))
        if lengths[name] > MAX_ENTITY_LENGTH:
            problem = f"the XML entity {name} expands to more than {MAX_ENTITY_LENGTH:,} characters"
            raise TextError(problem, checker.CurrentLineNumber)

    def root(_name: str, attributes: dict[str, str]) -> None:
        prefixes.update({key[6:]: value for key, value in attributes.items() if key.partition(":")[0] == "xmlns"})
        checker.StartElementHandler = None

    checker.EntityDeclHandler = entity
    checker.StartElementHandler = root
    return checker
