"""Parsing RDF documents, as a stream."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO, Any, cast

import pyoxigraph as ox

from extractors.xml_guard import CHUNK, XmlError, checked_xml
from reasoning.errors import InputError
from reasoning.model.terms import Literal, Term, Triple, is_blank
from reasoning.model.vocabulary import LANG_STRING

FORMATS = {
    ".ttl": ox.RdfFormat.TURTLE,
    ".nt": ox.RdfFormat.N_TRIPLES,
    ".nq": ox.RdfFormat.N_QUADS,
    ".trig": ox.RdfFormat.TRIG,
    ".jsonld": ox.RdfFormat.JSON_LD,
    ".json": ox.RdfFormat.JSON_LD,
    ".rdf": ox.RdfFormat.RDF_XML,
    ".owl": ox.RdfFormat.RDF_XML,
    ".xml": ox.RdfFormat.RDF_XML,
}
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|[\w.-]+(:[\w.-]+)?\s)")
_NOT_RDF = (
    (re.compile(r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!DOCTYPE\s+)?html[\s>]", re.I | re.S), "a web page"),
    (re.compile(r"(?:<[?!][^>]*>|[^<])*<Ontology[\s>]"), "OWL/XML"),
    (re.compile(r"(\s*#.*\n)*\s*(Prefix|Ontology)\s*\("), "OWL functional syntax"),
    (re.compile(r"(\s*#.*\n)*\s*(Prefix|Ontology):\s"), "Manchester syntax"),
    (re.compile(r"format-version:"), "OBO"),
)
_scopes = count(1)


def new_scope() -> str:
    """A beginning for blank node labels that no other document or reply in this process has."""
    return f"_:d{next(_scopes)}n"


class Document:
    def __init__(
        self,
        opener: Callable[[], IO[bytes]],
        name: str,
        base: str,
        expected: ox.RdfFormat | None = None,
        unzip: bool = True,
    ) -> None:
        """`expected` is what the name or the media type suggests. The content has the last word."""
        self._opener, self.name, self.base, self._expected = opener, name, base, expected
        self._unzip = unzip
        #: Filled as the document is read.
        self.prefixes: dict[str, str] = {}
        self.on_progress: Callable[[int], None] = lambda position: None

    @staticmethod
    def of_file(path: Path) -> "Document":
        ending = Path(path.name.lower().removesuffix(".gz")).suffix
        return Document(lambda: path.open("rb"), str(path), path.resolve().as_uri(), FORMATS.get(ending))

    def quads(self) -> Iterator[ox.Quad]:
        with self.reading() as (stream, syntax):
            parser = ox.parse(stream, syntax, base_iri=self.base, lenient=True)
            yield from parser
            self.prefixes.update(parser.prefixes)

    @contextmanager
    def reading(self) -> Iterator[tuple[IO[bytes], ox.RdfFormat]]:
        """The plain bytes and their syntax. Whatever goes wrong in parsing them is raised as an InputError."""
        feed = None
        try:
            with self._opener() as raw:
                zipped = self._unzip and raw.read(2) == b"\x1f\x8b"
                raw.seek(0)
                stream = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if zipped else raw
                syntax = self._sniff(stream.read(4096))
                stream.seek(0)
                chunks = checked_xml(stream, self.prefixes) if syntax == ox.RdfFormat.RDF_XML else _utf8(stream)
                feed = _Feed(chunks, lambda: self.on_progress(raw.tell()))
                yield cast(IO[bytes], io.BufferedReader(feed, CHUNK)), syntax
                feed.raise_failure()
        except (SyntaxError, OSError, EOFError, zlib.error, XmlError, UnicodeError) as error:
            # The parser wraps what the stream raises; the original says more.
            cause = feed.failure if feed and feed.failure else error
            if feed and cause is error and isinstance(error, OSError):
                raise  # Not about this document: the consumer's disk is full, say.
            raise InputError(self._explain(cause)) from None

    def _sniff(self, head: bytes) -> ox.RdfFormat:
        text = head.decode("utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="ignore")
        for pattern, what in _NOT_RDF:
            if pattern.match(text):
                raise InputError(
                    f"{self.name}: this is {what}, not RDF. "
                    "Save it as RDF/XML, Turtle, N-Triples, N-Quads, TriG or JSON-LD."
                )
        if _XML.match(text):
            return ox.RdfFormat.RDF_XML
        if self._expected is not None and self._expected != ox.RdfFormat.RDF_XML:
            return self._expected
        return ox.RdfFormat.JSON_LD if re.match(r'\s*(\[\s*)?\{\s*"', text) else ox.RdfFormat.TRIG

    def _explain(self, error: BaseException) -> str:
        if isinstance(error, XmlError):
            return f"{self.name}{f':{error.line}' if error.line else ''}: broken XML: {error}"
        if isinstance(error, SyntaxError):
            problem = re.sub(r"^Parser error (at|between) line \d+[^:]*: ", "", error.msg)
            if "LoadDocumentCallback" in problem:
                problem = "its @context is in another document, which is not fetched. Put the context in the file."
            return f"{self.name}{f':{error.lineno}' if error.lineno else ''}: broken RDF: {problem}"
        if isinstance(error, EOFError | zlib.error | gzip.BadGzipFile):
            return f"{self.name}: the compressed file is cut off or damaged"
        if isinstance(error, UnicodeError):
            return f"{self.name}: {error}"
        return f"{self.name}: cannot be read: {getattr(error, 'strerror', None) or error}"


def _utf8(stream: IO[bytes]) -> Iterator[bytes]:
    """The text in UTF-8 without a byte order mark. The lenient parser would let invalid bytes through."""
    chunk = stream.read(CHUNK)
    wide = chunk[:2] in (b"\xff\xfe", b"\xfe\xff")
    decoder = codecs.getincrementaldecoder("utf-16" if wide else "utf-8-sig")()
    lines = 1
    try:
        while chunk:
            yield decoder.decode(chunk).encode()
            lines += chunk.count(b"\n")
            chunk = stream.read(CHUNK)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line = lines + chunk.count(b"\n", 0, error.start)
        raise UnicodeError(f"line {line} is not UTF-8. Save the file as UTF-8.") from None


class _Feed(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes], on_chunk: Callable[[], None]) -> None:
        self._chunks, self._on_chunk, self._rest = chunks, on_chunk, memoryview(b"")
        self.failure: BaseException | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            while not self._rest and (chunk := next(self._chunks, None)) is not None:
                self._rest = memoryview(chunk)
                self._on_chunk()
        except (OSError, EOFError, zlib.error, XmlError, UnicodeError) as error:
            self.failure = error
            raise OSError(str(error)) from None
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size

    def raise_failure(self) -> None:
        if self.failure:
            raise self.failure


def from_node(node: object, scope: str) -> Term:
    if isinstance(node, ox.NamedNode):
        return node.value
    if isinstance(node, ox.Literal):
        if node.language:
            return Literal(node.value, LANG_STRING, node.language.lower())
        return Literal(node.value, node.datatype.value)
    # A quoted triple is something that has no name, as a blank node is.
    return scope + (node.value if isinstance(node, ox.BlankNode) else str(node).encode().hex())


def to_node(term: Term) -> ox.NamedNode | ox.BlankNode | ox.Literal:
    """Raises ValueError for an invalid IRI or language tag."""
    if isinstance(term, str):
        return ox.BlankNode(term[2:]) if is_blank(term) else ox.NamedNode(term)
    if term.language:
        return ox.Literal(term.lexical, language=term.language)
    return ox.Literal(term.lexical, datatype=ox.NamedNode(term.datatype))


def triples_of(quads: Iterable[ox.Quad]) -> Iterator[Triple]:
    """The triples of all graphs. Equal terms share one object, which halves the memory of a large graph."""
    scope = new_scope()
    seen: dict[Term, Any] = {}
    share = seen.setdefault
    for quad in quads:
        subject, predicate, value = from_node(quad.subject, scope), quad.predicate.value, from_node(quad.object, scope)
        yield share(subject, subject), share(predicate, predicate), share(value, value)
