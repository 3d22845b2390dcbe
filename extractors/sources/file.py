"""An RDF file."""

from pathlib import Path

from extractors.documents import Document, triples_of
from extractors.sources.memory import MemorySource


def file_source(path: Path) -> MemorySource:
    document = Document.of_file(path)
    source = MemorySource(triples_of(document.quads()), str(path))
    source.prefixes = document.prefixes
    return source
