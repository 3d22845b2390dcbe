"""Parsing documents: RDF as a stream, and the other OWL syntaxes as a whole."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import IO, Any

import pyoxigraph as ox

from extractors.files.nesting_guard import checked_json, checked_triple_terms
from extractors.files.text import CHUNK, TextError, decoded, joined, plain_ending, unpacked
from extractors.files.xml_guard import checked_xml
from reasoning.errors import InputError
from reasoning.model.document import OntologyDocument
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
#: In characters, of a file that is read into memory.
MAX_IN_MEMORY = 8 << 30
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|[\w.-]+(:[\w.-]+)?\s)")
_XML_ROOT = re.compile(r"(?:[^<]++|<!--.*?-->|<[?!](?:[^>\[]++|\[.*?\]\s*(?=>))*+>)*+<(?:[\w.-]+:)?([\w.-]+)", re.S)
_COMMENTS = r"(?:\s++|[#!][^\n]*+)*+"
_OWL_SYNTAXES = {
    "functional": re.compile(_COMMENTS + r"(Prefix|Ontology)\s*\("),
    "manchester": re.compile(_COMMENTS + r"(Prefix|Ontology|Class|ObjectProperty|DataProperty|Individual):\s"),
    "obo": re.compile(
        _COMMENTS + r"((format-version|data-version|ontology|default-namespace): |\[(Term|Typedef|Instance)\]\s)"
    ),
}
_scopes = count(1)


class WebPageError(InputError):
    """HTML came in place of RDF."""


def new_scope() -> str:
    """A beginning for blank node labels that no other document or reply in this process has."""
    return f"_:d{next(_scopes)}n"


class Document:
    def __init__(
        self,
        opener: Callable[[], IO[bytes]],
        name: str,
        base: str,
        expected: ox.RdfFormat | str | None = None,
        lenient: bool = False,
    ) -> None:
        """`expected` is what the name or the media type suggests. The content has the last word."""
        self._opener, self.name, self.base, self._expected, self._lenient = opener, name, base, expected, lenient
        #: Filled as the document is read.
        self.prefixes: dict[str, str] = {}
        self.warnings: list[str] = []
        self.on_progress: Callable[[int], None] = lambda position: None
        #: In characters. None for a reader that keeps nothing in memory.
        self.limit: int | None = MAX_IN_MEMORY

    @staticmethod
    def of_file(path: Path, lenient: bool = False) -> "Document":
        ending = plain_ending(path)
        expected = "obo" if ending == ".obo" else FORMATS.get(ending)
        return Document(lambda: path.open("rb"), str(path), path.resolve().as_uri(), expected, lenient)

    @contextmanager
    def _text(self) -> Iterator[Iterator[str]]:
        def chunks(raw: IO[bytes]) -> Iterator[str]:
            size = 0
            for chunk in decoded(unpacked(raw)):
                if self.limit and (size := size + len(chunk)) > self.limit:
                    raise TextError(
                        f"it has more than {self.limit >> 30} GB of text. Load it into a store: `dllearn store load`."
                    )
                self.on_progress(raw.tell() if raw.seekable() else 0)
                yield chunk

        try:
            raw = self._opener()
        except (OSError, ValueError) as error:
            raise InputError(f"{self.name}: cannot be read: {getattr(error, 'strerror', error)}") from None
        try:
            with raw:
                if not raw.seekable():
                    raise TextError("cannot be read: it is a pipe, not a file")
                yield chunks(raw)
        except TextError as error:
            raise error.about(self.name) from None

    @cached_property
    def syntax(self) -> ox.RdfFormat | str:
        """That of RDF, or "xml", "functional", "manchester" or "obo"."""
        with self._text() as chunks:
            head = next(chunks, "")[:200_000]
        if _XML.match(head) or re.match(r"\s*<(html|Ontology)>", head, re.I):
            root = found[1] if (found := _XML_ROOT.match(head)) else ""
            if root.lower() == "html":
                raise WebPageError(f"{self.name}: this is a web page, not RDF. Download the raw file instead.")
            is_owl_xml = root == "Ontology" and not re.search(r"<(\w+:)?Ontology[^>]*rdf:about", head)
            return "xml" if is_owl_xml else ox.RdfFormat.RDF_XML
        if named := next((name for name, pattern in _OWL_SYNTAXES.items() if pattern.match(head)), None):
            return named
        if self._expected is not None and self._expected != ox.RdfFormat.RDF_XML:
            return self._expected
        return ox.RdfFormat.JSON_LD if re.match(r'\s*(\[\s*)?\{\s*"', head) else ox.RdfFormat.TRIG

    def owl(self) -> OntologyDocument:
        """For a syntax that is not RDF."""
        from reasoning.syntax.functional.reader import parse_functional
        from reasoning.syntax.manchester.document_reader import parse_frames
        from reasoning.syntax.obo.reader import parse_obo
        from reasoning.syntax.owl_xml.reader import parse_owl_xml

        with self._text() as chunks:
            text = joined(checked_xml(chunks, {}) if self.syntax == "xml" else chunks, MAX_IN_MEMORY)
        if self.syntax == "xml":
            return parse_owl_xml(text, self.name, new_scope(), self.base)
        parse = {"functional": parse_functional, "manchester": parse_frames, "obo": parse_obo}[str(self.syntax)]
        return parse(text, self.name, new_scope())

    def quads(self) -> Iterator[ox.Quad]:
        if isinstance(self.syntax, str):
            yield from self._owl_quads()
            return
        with self._text() as chunks:
            feed = _Feed(self._guarded(chunks))
            parser = ox.parse(io.BufferedReader(feed, CHUNK), self.syntax, base_iri=self.base, lenient=True)
            bad: dict[int, SyntaxError] = {}
            by_line = self.syntax in (ox.RdfFormat.N_TRIPLES, ox.RdfFormat.N_QUADS)
            while True:
                try:
                    yield from parser
                    break
                except (SyntaxError, OSError) as error:
                    feed.raise_failure()  # The parser wraps what the stream raises; the original says more.
                    if not (self._lenient and by_line and isinstance(error, SyntaxError) and error.lineno):
                        raise _explained(error, " With --lenient, bad lines are skipped." * by_line) from None
                    bad.setdefault(error.lineno, error)
            feed.raise_failure()
            self.prefixes.update(parser.prefixes)
            self._note_skipped(bad, feed)

    def _guarded(self, chunks: Iterator[str]) -> Iterator[str]:
        if self.syntax == ox.RdfFormat.RDF_XML:
            return checked_xml(chunks, self.prefixes)
        return checked_json(chunks) if self.syntax == ox.RdfFormat.JSON_LD else checked_triple_terms(chunks)

    def _note_skipped(self, bad: dict[int, SyntaxError], feed: "_Feed") -> None:
        if feed.lines in bad and not feed.ends_in_newline:
            raise TextError("the file is cut off within its last line", feed.lines)
        if bad:
            first = _explained(bad[min(bad)], "")
            self.warnings.append(
                f"{self.name}: bad lines skipped: {len(bad):,}; the first is line {first.line}, {first}"
            )

    def _owl_quads(self) -> Iterator[ox.Quad]:
        from reasoning.syntax.rdf.writer import document_triples

        document = self.owl()
        self.prefixes.update(document.prefixes)
        self.warnings += document.warnings
        labels: dict[Term, str] = {}
        for triple in document_triples(document):
            # The same file has to give the same labels, or a store could not take it out again.
            nodes: Any = (labels.setdefault(each, f"_:n{len(labels)}") if is_blank(each) else each for each in triple)
            try:
                yield ox.Quad(*map(to_node, nodes))  # type: ignore[arg-type]
            except ValueError as error:
                raise InputError(f"{self.name}: a name in {triple} is not valid in RDF: {error}") from None


def _explained(error: SyntaxError | OSError, advice: str) -> TextError:
    problem = re.sub(r"^Parser error (at|between) line \d+[^:]*: ", "", getattr(error, "msg", None) or str(error))
    if "LoadDocumentCallback" in problem:
        problem = "its @context is in another document, which is not fetched. Put the context in the file."
    return TextError(f"broken RDF: {problem}{'.' * bool(advice)}{advice}", getattr(error, "lineno", None))


class _Feed(io.RawIOBase):
    """The text in UTF-8."""

    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")
        self._failure: BaseException | None = None
        self.lines, self.ends_in_newline = 1, True

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            while not self._rest and (chunk := next(self._chunks, None)) is not None:
                self._rest, self.lines = memoryview(chunk.encode()), self.lines + chunk.count("\n")
                self.ends_in_newline = chunk.endswith("\n") if chunk else self.ends_in_newline
        except (TextError, KeyboardInterrupt) as error:
            self._failure = error
            raise OSError(str(error)) from None
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure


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
    share, named = seen.setdefault, ox.NamedNode
    for subject, predicate, value, _ in quads:
        first = subject.value if type(subject) is named else from_node(subject, scope)
        last, middle = value.value if type(value) is named else from_node(value, scope), predicate.value
        yield share(first, first), share(middle, middle), share(last, last)
