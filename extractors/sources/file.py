"""An RDF file."""

from pathlib import Path

from extractors.files.documents import Document, triples_of
from extractors.sources.memory import MemorySource


def file_source(path: Path, lenient: bool = False) -> MemorySource:
    document = Document.of_file(path, lenient)
    source = MemorySource(triples_of(document.quads()), str(path))
    source.prefixes, source.warnings = document.prefixes, document.warnings
    return source
