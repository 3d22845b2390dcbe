"""RDF/XML made fit for pyoxigraph, which reads only UTF-8, expands entities without bound, and accepts a cut file."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

CHUNK = 1 << 20
MAX_ENTITY_LENGTH = 10_000

_DECLARATION = re.compile(r"""<\?xml[^>]*\?>""")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([A-Za-z0-9._-]+)["']""")
_SINGLE_QUOTED = re.compile(r"""(<!ENTITY\s+[^\s%]+\s+)'([^'"]*)'""")


class XmlError(Exception):
    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line


def checked_xml(stream: IO[bytes], prefixes: dict[str, str]) -> Iterator[bytes]:
    """The document in UTF-8. Each chunk has passed an XML parser first. The root's prefixes go into `prefixes`."""
    chunk = stream.read(CHUNK)
    declared = _ENCODING.match(chunk)
    encoding = (
        "utf-16" if chunk[:2] in (b"\xff\xfe", b"\xfe\xff") else declared[1].decode() if declared else "utf-8-sig"
    )
    checker = _checker(prefixes)
    try:
        # XML reads every kind of line end as a line feed; pyoxigraph would keep them in literals.
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
        text = _SINGLE_QUOTED.sub(r'\1"\2"', decoder.decode(chunk))
        if declaration := _DECLARATION.search(text, 0, 1000):
            text = "\n" * text.count("\n", 0, declaration.end()) + text[declaration.end() :]
        while chunk:
            checker.Parse(text, False)
            yield text.encode()
            chunk = stream.read(CHUNK)
            text = decoder.decode(chunk, final=not chunk)
        checker.Parse("", True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        ended = problem in ("no element found", "unclosed token")
        raise XmlError("the document is cut off" if ended else problem, error.lineno) from None
    except UnicodeError:
        raise XmlError(f"the text is not {encoding.removesuffix('-sig')}", checker.CurrentLineNumber) from None
    except LookupError:
        raise XmlError(f"the encoding {encoding} is unknown", 1) from None


def _checker(prefixes: dict[str, str]) -> expat.XMLParserType:
    checker = expat.ParserCreate()
    lengths: dict[str, int] = {}

    def entity(name: str, _parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None:
            raise XmlError(f"the entity {name} refers to another file, which is not read", checker.CurrentLineNumber)
        lengths[name] = len(value) + sum(lengths.get(inner, 0) for inner in re.findall(r"&([^;&\s]+);", value))
        if lengths[name] > MAX_ENTITY_LENGTH:
            problem = f"the entity {name} expands to more than {MAX_ENTITY_LENGTH:,} characters"
            raise XmlError(problem, checker.CurrentLineNumber)

    def root(_name: str, attributes: dict[str, str]) -> None:
        prefixes.update({key[6:]: value for key, value in attributes.items() if key.partition(":")[0] == "xmlns"})
        checker.StartElementHandler = None

    checker.EntityDeclHandler = entity
    checker.StartElementHandler = root
    return checker
