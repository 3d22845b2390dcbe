"""Parsing documents: RDF as a stream, and the other OWL syntaxes as a whole."""

import io
import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeVar

import pyoxigraph as ox

from extractors.files.line_guard import cause_of, checked_turtle, parse_lines
from extractors.files.nesting_guard import checked_json, checked_triple_terms
from extractors.files.nodes import new_scope, quads_of, triples_of
from extractors.files.recognising import (
    FORMATS,
    Syntax,
    has_content,
    is_n_triples,
    is_web_page,
    likely_format,
    syntax_of,
)
from extractors.files.schema_org import as_meant, names_its_context, with_context
from extractors.files.text import CHUNK, MAX_TEXT, TextError, decoded, joined, plain_ending, unpacked
from extractors.files.web_pages import embedded_json_ld
from extractors.files.xml_guard import fed, xml_parser
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model.document import OntologyDocument
from reasoning.model.terms import Term, Triple, is_blank
from reasoning.syntax.iris import is_absolute

T = TypeVar("T")
#: In characters, of a file that is read into memory.
MAX_IN_MEMORY = 8 << 30
#: Triples tell these apart only by their declarations.
_BY_DECLARATION = (e.ObjectProperty, e.DataProperty, e.AnnotationProperty, e.Datatype)
_BY_LINE = (ox.RdfFormat.N_TRIPLES, ox.RdfFormat.N_QUADS)
_TURTLES = (ox.RdfFormat.TURTLE, ox.RdfFormat.TRIG)


class Document:
    is_table = False

    def __init__(
        self,
        opener: Callable[[], IO[bytes]],
        name: str,
        base: str,
        expected: Syntax | None = None,
        lenient: bool = False,
    ) -> None:
        """`expected` is what the name or the media type suggests. The content has the last word."""
        self._opener, self.name, self.base, self._expected, self._lenient = opener, name, base, expected, lenient
        #: Filled as the document is read.
        self.prefixes: dict[str, str] = {}
        self.warnings: list[str] = []
        #: False once something was skipped.
        self.is_whole = True
        #: What a web page was looked up for.
        self.subject: str | None = None
        self.on_progress: Callable[[int], None] = lambda position: None
        #: In characters. None for a reader that keeps nothing in memory.
        self.limit: int | None = MAX_IN_MEMORY

    @staticmethod
    def of_file(path: Path, lenient: bool = False) -> "Document":
        ending = plain_ending(path)
        expected = "obo" if ending == ".obo" else FORMATS.get(ending)
        return Document(lambda: path.open("rb"), str(path), path.resolve().as_uri(), expected, lenient)

    @contextmanager
    def _text(self, keep_returns: bool = False, keep_bad_bytes: bool = False) -> Iterator[Iterator[str]]:
        def chunks(raw: IO[bytes]) -> Iterator[str]:
            size = 0
            for chunk in decoded(unpacked(raw), keep_returns, keep_bad_bytes):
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
            raise error.about(self.name) from error

    @cached_property
    def _head(self) -> str:
        with self._text(keep_bad_bytes=self._lenient) as chunks:
            return next(chunks, "")[:200_000]

    @cached_property
    def syntax(self) -> Syntax:
        try:
            syntax = syntax_of(self._head, self._expected)
        except TextError as error:
            raise error.about(self.name) from error
        if self._lenient and not isinstance(syntax, str) and syntax in _TURTLES and is_n_triples(self._head):
            try:
                for _ in self._streamed(syntax):
                    pass
            except InputError:
                return ox.RdfFormat.N_TRIPLES if syntax == ox.RdfFormat.TURTLE else ox.RdfFormat.N_QUADS
        return syntax

    @property
    def shows_its_end(self) -> bool:
        """Whether the syntax tells a file that is meant to be empty from one that was cut short."""
        return self.syntax == ox.RdfFormat.RDF_XML

    def owl(self) -> OntologyDocument:
        """For a syntax that is not RDF."""
        parse: Callable[[str, str, str], OntologyDocument]
        match syntax := self.syntax:
            case "xml":
                from reasoning.syntax.owl_xml.reader import OwlXmlReader

                reader = OwlXmlReader(parser := xml_parser(), self.name, new_scope(), self.base)
                with self._text() as chunks:
                    for _ in fed(parser, chunks, "OWL/XML"):
                        pass
                return reader.document
            case "functional":
                from reasoning.syntax.functional.reader import parse_functional as parse
            case "manchester":
                from reasoning.syntax.manchester.document_reader import parse_frames as parse
            case "obographs":
                from reasoning.syntax.obographs.reader import parse_obographs as parse
            case _:
                from reasoning.syntax.obo.reader import parse_obo as parse
        with self._text(keep_returns=syntax in ("functional", "manchester")) as chunks:
            text = joined(checked_json(chunks) if syntax == "obographs" else chunks, MAX_IN_MEMORY)
        return parse(text, self.name, new_scope())

    def triples(self) -> Iterator[Triple]:
        """Of all graphs."""
        if isinstance(self.syntax, str):
            return self._owl_triples(new_scope())
        if self.syntax == ox.RdfFormat.RDF_XML:
            return chain.from_iterable(self._rdf_xml(new_scope()))
        return triples_of(self.quads())

    def quads(self) -> Iterator[ox.Quad]:
        """The same file gives the same blank nodes, or else labels of more than 24 characters in the same order."""
        if isinstance(self.syntax, str):
            return quads_of(self._owl_triples("_:n"))
        if self.syntax == ox.RdfFormat.RDF_XML:
            return quads_of(chain.from_iterable(self._rdf_xml("_:")))
        if self.syntax in _BY_LINE:
            return self._not_nothing(chain.from_iterable(self._lines(self.syntax)))
        if self.syntax == ox.RdfFormat.JSON_LD and (is_web_page(self._head) or names_its_context(self._head)):
            return self._not_nothing(self._of_known_keys(map(as_meant, self._schema_org())))
        quads = self._streamed(self.syntax)
        return self._not_nothing(self._of_known_keys(quads) if self.syntax == ox.RdfFormat.JSON_LD else quads)

    def _schema_org(self) -> Iterator[ox.Quad]:
        """Of a web page, one script that cannot be read does not cost the others."""
        failures: list[TextError] = []
        with self._text() as chunks:
            if is_page := is_web_page(self._head):
                scripts, base = embedded_json_ld(joined(chunks, MAX_TEXT), self.base, self.subject, failures.append)
            else:
                try:
                    scripts, base = [json.loads(joined(checked_json(chunks), MAX_IN_MEMORY))], self.base
                except ValueError as error:
                    cause = getattr(error, "msg", error)
                    raise TextError(f"broken RDF: {cause}", getattr(error, "lineno", None)) from None
            found: list[ox.Quad] = []
            for script in scripts:
                text = json.dumps(with_context(script))
                try:
                    found += list(ox.parse(text, ox.RdfFormat.JSON_LD, base_iri=base, lenient=True))
                except SyntaxError as error:
                    failures.append(TextError(f"broken {'JSON-LD' if is_page else 'RDF'}: {cause_of(error)}"))
            if failures and not found:
                raise failures[0]
        self.warnings += [f"{each.about(self.name)}. That script is left out." for each in failures]
        self.is_whole = not failures
        yield from found

    def _of_known_keys(self, quads: Iterator[ox.Quad]) -> Iterator[ox.Quad]:
        """JSON-LD drops a key that is no IRI. The parser, which is told to accept odd IRIs, makes it a property."""
        unknown: Counter[str] = Counter()
        is_known = cache(is_absolute)
        for quad in quads:
            if is_known(key := quad.predicate.value):
                yield quad
            else:
                unknown[key] += 1
        if unknown:
            self.warnings.append(
                f"{self.name}: values left out because the @context gives their key no IRI: {unknown.total():,} "
                f"(most of {unknown.most_common(1)[0][0]!r})"
            )
            self.is_whole = False

    def _not_nothing(self, statements: Iterator[T]) -> Iterator[T]:
        """A file in another format may parse as JSON-LD, or as bad lines, and give nothing."""
        try:
            first = next(statements, None)
        except InputError as error:
            if (likely := likely_format(self._head)) and not likely.startswith(("JSON-LD", "XML", "plain JSON")):
                raise InputError(f"{str(error).removesuffix('.')}. It looks like {likely}.") from None
            raise
        if first is None and has_content(self._head):
            likely = likely_format(self._head)
            cause = f"It looks like {likely}." if likely else "None of its lines is RDF."
            raise InputError(f"{self.name}: no statement could be read from it. {cause}")
        return statements if first is None else chain([first], statements)

    def _lines(self, syntax: ox.RdfFormat) -> Iterator[list[ox.Quad]]:
        first, bad = "", 0

        def on_bad_line(number: int, cause: str) -> None:
            nonlocal first, bad
            if not self._lenient:
                raise TextError(f"broken RDF: {cause}. With `lenient` (--lenient), bad lines are skipped.", number)
            first, bad = first or f"the first is line {number}, broken RDF: {cause}", bad + 1

        with self._text(keep_bad_bytes=self._lenient) as chunks:
            yield from parse_lines(checked_triple_terms(chunks), syntax, on_bad_line)
        if bad:
            self.warnings.append(f"{self.name}: bad lines skipped: {bad:,}; {first}")
            self.is_whole = False

    def _streamed(self, syntax: ox.RdfFormat) -> Iterator[ox.Quad]:
        is_turtle = syntax != ox.RdfFormat.JSON_LD
        with self._text(keep_returns=is_turtle) as chunks:
            feed = _Feed(checked_triple_terms(checked_turtle(chunks)) if is_turtle else checked_json(chunks))
            parser = ox.parse(io.BufferedReader(feed, CHUNK), syntax, base_iri=self.base, lenient=True)
            try:
                yield from parser
            except (SyntaxError, OSError) as error:
                # The parser wraps what the stream raises; the original says more.
                feed.failure = feed.failure or TextError(
                    f"broken RDF: {cause_of(error)}", getattr(error, "lineno", None)
                )
            if isinstance(failure := feed.failure, TextError) and is_turtle and str(failure).startswith("broken"):
                if is_n_triples(self._head):
                    raise TextError(f"{failure}. With `lenient` (--lenient), bad lines are skipped.", failure.line)
                if self._lenient:
                    raise TextError(f"{failure}. Only lines of N-Triples or N-Quads can be skipped.", failure.line)
            if failure:
                raise failure
            self.prefixes.update(parser.prefixes)

    def _rdf_xml(self, scope: str) -> Iterator[list[Triple]]:
        from reasoning.syntax.rdf_xml.reader import RdfXmlReader

        reader = RdfXmlReader(parser := xml_parser(self.prefixes), self.base, scope)
        with self._text() as chunks:
            for _ in fed(parser, chunks, "RDF/XML"):
                yield reader.triples
                reader.triples.clear()
                if self.limit is None:
                    reader.forget()
        if warning := reader.tags.warning():
            self.warnings.append(f"{self.name}: {warning}")

    def _owl_triples(self, scope: str) -> Iterator[Triple]:
        from reasoning.syntax.rdf.writer import document_triples

        document = self.owl()
        self.prefixes.update(document.prefixes)
        self.warnings += document.warnings
        self.is_whole = document.is_whole
        labels: dict[Term, str] = {}
        for triple in document_triples(document.declaring_all(kinds=_BY_DECLARATION)):
            # The same file has to give the same labels, or a store could not take it out again.
            terms: Any = (
                labels.setdefault(each, f"{scope}{len(labels)}") if is_blank(each) else each for each in triple
            )
            yield tuple(terms)


class _Feed(io.RawIOBase):
    """The text in UTF-8."""

    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks, self._rest = chunks, memoryview(b"")
        self.failure: BaseException | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            while not self._rest and (chunk := next(self._chunks, None)) is not None:
                self._rest = memoryview(chunk.encode())
        except (TextError, KeyboardInterrupt) as error:
            self.failure = error
            raise OSError(str(error)) from None
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
