"""Loading an ontology in any syntax, with its imports."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal
from urllib.parse import unquote

from extractors.files.catalogs import Catalogs, local_path
from extractors.files.documents import Document
from extractors.files.text import PACKED_ENDINGS
from reasoning.collector import collector_paused
from reasoning.errors import InputError, SourceError
from reasoning.model import axioms as a
from reasoning.model.document import OntologyDocument
from reasoning.model.expressions import Entity
from reasoning.model.terms import Triple
from reasoning.syntax.iris import is_absolute, resolved
from reasoning.syntax.rdf.document_reader import RdfDocument

Imports = Literal["local", "fetch", "ignore"]
CATALOG = "catalog-v001.xml"
MAX_IMPORTS = 500
_ENDINGS = ("", ".owl", ".ttl", ".rdf", ".ofn", ".omn", ".owx", ".obo", ".json", ".jsonld", ".nt")
#: RDF is read in two steps, since what the imports declare decides what its triples mean.
_Parsed = RdfDocument | OntologyDocument


class UnreadImports(str):
    """A warning that does not matter where the imports are only passed on."""


@collector_paused()
def read_ontology(
    source: Path | Document,
    imports: Imports = "local",
    catalog: Path | None = None,
    allow_hosts: Sequence[str] = (),
    lenient: bool = False,
    merge: bool = True,
) -> OntologyDocument:
    """With the axioms of all imports that could be read. Its `imports` are those that could not.

    Without `merge` it keeps its own axioms and all its `imports`, which are read only for what they declare.
    """
    document = Document.of_file(source, lenient) if isinstance(source, Path) else source
    main = _parsed(document)
    if isinstance(main, RdfDocument) and not main.graph:
        if not document.shows_its_end:
            raise InputError(f"{document.name} holds no axioms")
        main.document.warnings.append(f"{document.name} holds no axioms")
    return _Importer(document.base, imports, catalog, allow_hosts, lenient).completed(main, document.name, merge)


@collector_paused()
def ontology_of(
    triples: Iterable[Triple],
    name: str,
    prefixes: Mapping[str, str],
    folder: Path,
    imports: Imports = "local",
    catalog: Path | None = None,
    allow_hosts: Sequence[str] = (),
    merge: bool = True,
) -> OntologyDocument:
    """As `read_ontology`, for triples that are in no file. Their imports are looked for in `folder`."""
    main = RdfDocument(triples, name)
    main.document.prefixes |= prefixes
    return _Importer(folder.resolve().as_uri() + "/-", imports, catalog, allow_hosts, False).completed(
        main, name, merge
    )


def _header(parsed: _Parsed) -> OntologyDocument:
    return parsed.document if isinstance(parsed, RdfDocument) else parsed


def _parsed(source: Document) -> _Parsed:
    parsed = source.owl() if isinstance(source.syntax, str) else RdfDocument(source.triples(), source.name)
    header = _header(parsed)
    header.prefixes |= source.prefixes
    header.warnings += source.warnings
    header.is_whole &= source.is_whole
    return parsed


def _declared(parsed: _Parsed) -> Iterable[Entity]:
    if isinstance(parsed, RdfDocument):
        return parsed.declared()
    return (axiom.entity for axiom in parsed.others if isinstance(axiom, a.Declaration))


def _stem(iri: str) -> str:
    """What stays the same when an ontology moves to https, or is saved in another syntax."""
    plain = unquote(iri).removeprefix("http:").removeprefix("https:").rstrip("/#")
    for endings in (PACKED_ENDINGS, _ENDINGS[1:]):
        plain = next((plain.removesuffix(each) for each in endings if plain.endswith(each)), plain)
    return plain


class _Importer:
    def __init__(
        self, base: str, imports: Imports, catalog: Path | None, allow_hosts: Sequence[str], lenient: bool
    ) -> None:
        self.base, self.imports, self.allow_hosts, self.lenient = base, imports, tuple(allow_hosts), lenient
        self._catalog, self._catalogs = catalog, Catalogs()
        #: By URL.
        self._documents: dict[str, _Parsed] = {}
        self._notes: list[str] = []
        if catalog:
            self._catalogs.entries(catalog)

    def completed(self, main: _Parsed, name: str, merge: bool) -> OntologyDocument:
        self._documents[self.base] = main
        urls, asked, unread = [self.base], set[str | None](), dict[str, str]()
        for url in urls:
            header = _header(self._documents[url])
            asked |= {header.iri, header.version}
            for iri in header.imports:
                if iri not in asked:
                    asked.add(iri)
                    found, reason = (None, "imports are ignored") if self.imports == "ignore" else self._find(iri, url)
                    if found is None:
                        unread[iri] = reason
                    elif found not in urls:
                        urls.append(found)
            if len(urls) > MAX_IMPORTS:
                raise InputError(f"{name}: it imports more than {MAX_IMPORTS} documents")
        parsed = [self._documents[url] for url in urls]
        for header in map(_header, parsed):  # Another import may have brought it in.
            unread = {iri: reason for iri, reason in unread.items() if iri not in (header.iri, header.version)}
        declared = [entity for each in parsed if parsed[1:] for entity in _declared(each)]
        whole, *others = (
            each.read(declared) if isinstance(each, RdfDocument) else each for each in (parsed if merge else [main])
        )
        for other in others:
            whole.absorb(other)
        whole.imports = list(unread) if merge else whole.imports
        whole.warnings += self._notes
        # Without them, a guess at the kind of a property may be wrong, even where they are only passed on.
        guessed = main.guessed() if isinstance(main, RdfDocument) and unread else []
        for reason in dict.fromkeys(unread.values()):
            listed = ", ".join(f"<{iri}>" for iri, each in unread.items() if each == reason)
            warning = f"imports not read ({reason}): {listed}"
            guess = (
                f". The kind of undeclared properties was guessed: {len(guessed)} (first <{min(guessed, default='')}>)"
            )
            whole.warnings.append(warning + guess if guessed else UnreadImports(warning))
        return whole

    def _find(self, iri: str, importer: str) -> tuple[str | None, str]:
        """The URL of the document, or why there is none. A fetched document may not point at local files itself."""
        faults = []
        for catalog in self._catalogs_for(importer):
            for url in self._catalogs.locations(iri, catalog):
                path = local_path(url)
                if not (os.path.isfile(path) if path else self.imports == "fetch"):
                    lack = (
                        "a file that does not exist"
                        if path
                        else "a web address; the mode fetch (--imports fetch) would download it"
                    )
                    faults.append(f"{catalog.name} names {lack}")
                else:
                    return self._trusted(iri, self._read(url), f"as {catalog.name} says"), ""
        if own := local_path(importer):
            if (path := local_path(resolved(iri, importer))) and os.path.isfile(path):
                return self._read(path.as_uri()), ""
            for path in self._beside(iri, own):
                header = _header(self._documents[url := self._read(path.as_uri())])
                if self._is_called(header, iri) or (header.iri and not is_absolute(header.iri)):
                    return url, ""
                if header.iri in (None, url):
                    self._notes.append(f"{path} is taken for the import <{iri}> by its name: it has no ontology IRI")
                    return url, ""
                faults.append(f"{path.name} beside it is another ontology, <{header.iri}>")
        if self.imports == "fetch" and local_path(resolved(iri, importer)) is None:
            self._notes += [f"the import <{iri}> is downloaded, since {fault}" for fault in faults[:1]]
            return self._trusted(iri, self._read(resolved(iri, importer)), "from the web"), ""
        advice = "; the mode fetch (--imports fetch) would download them" * (self.imports != "fetch")
        return None, next(iter(faults), f"no {CATALOG} or file beside it has them{advice}")

    def _catalogs_for(self, importer: str) -> Iterator[Path]:
        if self._catalog:
            yield self._catalog
        folders = [path.parent for url in ([] if self._catalog else [self.base, importer]) if (path := local_path(url))]
        yield from (folder / CATALOG for folder in dict.fromkeys(folders) if (folder / CATALOG).is_file())

    @staticmethod
    def _beside(iri: str, importer: Path) -> Iterator[Path]:
        last = unquote(iri.rstrip("/#").rpartition("/")[2])
        if last.isprintable() and "/" not in last and len(last) < 200:
            stems = dict.fromkeys((last, _stem(last)))
            names = (f"{stem}{ending}{end}" for stem in stems for ending in _ENDINGS for end in ("", *PACKED_ENDINGS))
            paths = (importer.parent / name for name in dict.fromkeys(names))
            yield from (path for path in paths if os.path.isfile(path) and path.resolve() != importer)

    @staticmethod
    def _is_called(header: OntologyDocument, iri: str) -> bool:
        return _stem(iri) in {_stem(each) for each in (header.iri, header.version) if each}

    def _trusted(self, iri: str, url: str, how: str) -> str:
        """Where the user or the import's own address chose the document, it is read whatever it calls itself."""
        header = _header(self._documents[url])
        if header.iri not in (None, url) and not self._is_called(header, iri):
            self._notes.append(f"the import <{iri}> was read {how}, but its ontology IRI is <{header.iri}>")
        return url

    def _read(self, url: str) -> str:
        path = local_path(url)
        url = path.resolve().as_uri() if path else url
        if url not in self._documents:
            self._documents[url] = _parsed(Document.of_file(path, self.lenient) if path else self._fetched(url))
        return url

    def _fetched(self, url: str) -> Document:
        from extractors.http.lookups import Lookups, Manners, UnavailableError
        from extractors.http.network import Connection, Network

        lookups = Lookups(Network(), Connection(), Manners(allow_hosts=self.allow_hosts, max_bytes=2 << 30))
        try:
            fetched = lookups.fetch(url)
        except UnavailableError as error:
            raise SourceError(f"the import <{url}> cannot be fetched: {error}") from None
        finally:
            lookups.close()
        return Document(lambda: io.BytesIO(fetched.content), url, fetched.url, lenient=self.lenient)
