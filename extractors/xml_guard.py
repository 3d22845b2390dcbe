"""XML made fit for pyoxigraph, which expands entities without bound, and accepts a cut file."""

import re
from collections.abc import Iterator
from itertools import chain
from xml.parsers import expat

from extractors.text import TextError

MAX_ENTITY_LENGTH = 10_000

_DECLARATION = re.compile(r"""<\?xml[^>]*\?>""")
_SINGLE_QUOTED = re.compile(r"""(<!ENTITY\s+[^\s%]+\s+)'([^'"]*)'""")
#: An rdf:ID may not begin with a digit, but in real ontologies it does.
_ODD_ID = re.compile(r"""(rdf:)ID=(["'])(?=[0-9])""")


def checked_xml(chunks: Iterator[str], prefixes: dict[str, str]) -> Iterator[str]:
    """Each chunk has passed an XML parser first. The root's prefixes go into `prefixes`."""
    checker, text = _checker(prefixes), _SINGLE_QUOTED.sub(r'\1"\2"', next(chunks, ""))
    if declaration := _DECLARATION.search(text, 0, 1000):  # Its encoding no longer holds.
        text = "\n" * text.count("\n", 0, declaration.end()) + text[declaration.end() :]
    held = ""
    try:
        for chunk in chain([text], chunks):
            checker.Parse(chunk, False)
            whole, mark, rest = (held + chunk).rpartition("<")  # A tag must not be split here.
            held = mark + rest if len(rest) < 10_000 else ""
            yield _ODD_ID.sub(r"\1about=\2#", whole if held else whole + mark + rest)
        checker.Parse("", True)
        yield held
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        ended = problem in ("no element found", "unclosed token")
        raise TextError(f"broken XML: {'the document is cut off' if ended else problem}", error.lineno) from None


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
