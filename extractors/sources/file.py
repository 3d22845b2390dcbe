"""Files: RDF, other OWL syntaxes, web pages and tables."""

from collections.abc import Sequence
from pathlib import Path

from extractors.files.opening import NO_OPTIONS, documents_of
from extractors.files.spreadsheets.options import TableOptions
from extractors.sources.memory import MemorySource


def file_sources(files: Sequence[tuple[Path, TableOptions]], lenient: bool = False) -> list[MemorySource]:
    """The tables among them may link to each other."""
    found = []
    for document in documents_of(files, lenient):
        found.append(source := MemorySource(document.triples(), document.name))
        source.prefixes, source.warnings, source.is_table = document.prefixes, document.warnings, document.is_table
    return found


def file_source(path: Path, lenient: bool = False) -> MemorySource:
    return file_sources([(path, NO_OPTIONS)], lenient)[0]
