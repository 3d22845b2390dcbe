"""Loading an ontology in any syntax, with its imports."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname
from xml.etree import ElementTree

from extractors.files.documents import Document, triples_of
from extractors.files.text import PACKED_ENDINGS, TextError, read_text
from extractors.files.xml_guard import checked_xml
from reasoning.collector import collector_paused
from reasoning.errors import InputError, SourceError
from reasoning.model import axioms as a
from reasoning.model.document import OntologyDocument
from reasoning.model.expressions import Entity
from reasoning.syntax.rdf.document_reader import RdfDocument

Imports = Literal["local", "fetch", "ignore"]
CATALOG = "catalog-v001.xml"
MAX_IMPORTS = 500
_ENDINGS = ("", ".owl", ".ttl", ".rdf", ".ofn", ".omn", ".owx", ".obo")


class UnreadImports(str):
    """A warning that does not matter where the imports are only passed on."""


@collector_paused()
def read_ontology(
    path: Path,
    imports: Imports = "local",
    catalog: Path | None = None,
    allow_hosts: Sequence[str] = (),
    lenient: bool = False,
) -> OntologyDocument:
    """With the axioms of all imports that could be read. Its `imports` are those that could not."""
    finder = _Finder(path.parent, catalog, imports == "fetch", tuple(allow_hosts))
    pending, seen, unread = [Document.of_file(path, lenient)], {path.resolve().as_uri()}, []
    parsed: list[RdfDocument | OntologyDocument] = []
    names: set[str | None] = set()
    while pending:
        source = pending.pop(0)
        each = source.owl() if isinstance(source.syntax, str) else RdfDocument(triples_of(source.quads()), source.name)
        parsed.append(each)
        header = each.document if isinstance(each, RdfDocument) else each
        header.prefixes |= source.prefixes
        header.warnings += source.warnings
        names |= {header.iri, header.version}
        for iri in [iri for iri in header.imports if iri not in names]:
            names.add(iri)
            found = "imports are ignored" if imports == "ignore" else finder.find(iri, source)
            if isinstance(found, str):
                unread.append((iri, found))
            elif found.base not in seen:
                seen.add(found.base)
                pending.append(found)
        if len(seen) > MAX_IMPORTS:
            raise InputError(f"{path}: it imports more than {MAX_IMPORTS} documents")
    declared = [entity for each in parsed if parsed[1:] for entity in _declared(each)]
    main, *others = (each.read(declared) if isinstance(each, RdfDocument) else each for each in parsed)
    for other in others:
        main.absorb(other)
    main.imports = [iri for iri, _ in unread]
    for reason in dict.fromkeys(reason for _, reason in unread):
        listed = ", ".join(f"<{iri}>" for iri, each in unread if each == reason)
        main.warnings.append(UnreadImports(f"imports not read ({reason}): {listed}"))
    return main


def _local(location: str, folder: Path) -> Path | None:
    try:
        parts = urlsplit(location)
    except ValueError:
        return None
    if parts.scheme == "file":
        return folder / url2pathname(parts.path)
    return folder / unquote(location) if len(parts.scheme) < 2 else None


def _declared(document: RdfDocument | OntologyDocument) -> Iterable[Entity]:
    if isinstance(document, RdfDocument):
        return document.declared()
    return (axiom.entity for axiom in document.others if isinstance(axiom, a.Declaration))


class _Finder:
    def __init__(self, folder: Path, catalog: Path | None, may_fetch: bool, allow_hosts: tuple[str, ...]) -> None:
        self.folder, self.may_fetch, self.allow_hosts = folder, may_fetch, allow_hosts
        self._catalog = catalog or folder / CATALOG
        self._entries: list[tuple[str, str, bool]] | None = self._read_catalog() if catalog else None

    def _read_catalog(self) -> list[tuple[str, str, bool]]:
        """(name, location, whether the name is a beginning)"""
        try:
            root = ElementTree.fromstring("".join(checked_xml(iter([read_text(self._catalog)]), {})))
        except TextError as error:
            raise error.about(self._catalog) from None
        except ElementTree.ParseError as error:
            raise InputError(f"{self._catalog}: broken XML: {error}") from None
        entries = (each.attrib for each in root.iter() if each.attrib.keys() >= {"name", "uri"})
        exact = [(each["name"], each["uri"], False) for each in entries]
        starts = [each.attrib for each in root.iter() if each.attrib.keys() >= {"uriStartString", "rewritePrefix"}]
        return exact + [(each["uriStartString"], each["rewritePrefix"], True) for each in starts]

    def find(self, iri: str, importer: Document) -> Document | str:
        """The document, or why there is none. A fetched document may not point at local files itself."""
        if self._entries is None:
            self._entries = self._read_catalog() if self._catalog.is_file() else []
        for name, location, is_start in self._entries:
            if iri == name or (is_start and iri.startswith(name)):
                location += iri.removeprefix(name)
                if (path := _local(location, self._catalog.parent)) is None:
                    return self._fetched(location)
                fault = f"{self._catalog.name} names a file that does not exist"
                return Document.of_file(path) if path.is_file() else fault
        if folder := _local(importer.base, Path()):
            last = unquote(iri.rstrip("/#").rpartition("/")[2])
            beside = (
                folder.parent / f"{last}{ending}{packed}" for ending in _ENDINGS for packed in ("", *PACKED_ENDINGS)
            )
            is_file_name = last.isprintable() and "/" not in last and len(last) < 200
            for path in (_local(iri, folder.parent), *(beside if is_file_name else ())):
                if path and path.is_file() and path.resolve() != folder.resolve():
                    return Document.of_file(path)
        return self._fetched(iri)

    def _fetched(self, url: str) -> Document | str:
        if not self.may_fetch:
            return f"no {CATALOG} or file beside it has them; --imports fetch would download them"
        from extractors.http.lookups import Lookups, Manners, UnavailableError
        from extractors.http.network import Connection, Network

        lookups = Lookups(Network(), Connection(), Manners(allow_hosts=self.allow_hosts, max_bytes=2 << 30))
        try:
            fetched = lookups.fetch(url)
        except UnavailableError as error:
            raise SourceError(f"the import <{url}> cannot be fetched: {error}") from None
        finally:
            lookups.close()
        return Document(lambda: io.BytesIO(fetched.content), url, fetched.url)
