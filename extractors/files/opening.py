"""From the paths of files to their documents. A table is one too, and the tables among them are read together."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyoxigraph as ox

from extractors.files.documents import Document
from extractors.files.nodes import quads_of
from extractors.files.recognising import FORMATS, is_table_text
from extractors.files.spreadsheets.options import TABLE_ENDINGS, TableOptions
from extractors.files.text import TextError, decoded, plain_ending, unpacked
from reasoning.model.terms import Triple

NO_OPTIONS = TableOptions()


class _TableDocument(Document):
    is_table = True
    syntax = ox.RdfFormat.N_TRIPLES

    def __init__(self, path: Path, triples: Iterator[Triple], prefixes: dict[str, str], warnings: list[str]) -> None:
        super().__init__(lambda: path.open("rb"), str(path), path.resolve().as_uri())
        self._triples, self.prefixes, self.warnings = triples, prefixes, warnings

    def triples(self) -> Iterator[Triple]:
        return self._triples

    def quads(self) -> Iterator[ox.Quad]:
        return quads_of(self._triples)


def is_table(path: Path, options: TableOptions = NO_OPTIONS) -> bool:
    """By its ending, unless it plainly holds RDF; and by its content, where the ending names no other format."""
    ending = plain_ending(path)
    if options != NO_OPTIONS or ending in FORMATS or re.fullmatch(r"\.(obo|o[fm]n|owx|x?html?)", ending):
        return options != NO_OPTIONS
    try:
        with path.open("rb") as raw:
            return is_table_text(next(decoded(unpacked(raw)), "")[:20_000], ending in TABLE_ENDINGS)
    except (TextError, OSError, ValueError):
        from extractors.files.spreadsheets.workbook import is_workbook

        return ending in TABLE_ENDINGS or is_workbook(path)


def documents_of(files: Sequence[tuple[Path, TableOptions]], lenient: bool = False) -> list[Document]:
    """Each is to be read once."""
    tables: dict[int, Document] = {}
    if numbers := [at for at, each in enumerate(files) if is_table(*each)]:
        from extractors.files.spreadsheets.reading import read_tables

        for at, each in zip(numbers, read_tables([files[at] for at in numbers]), strict=True):
            tables[at] = _TableDocument(files[at][0], each.triples(), each.prefixes, each.warnings)
    return [tables.get(at) or Document.of_file(path, lenient) for at, (path, _) in enumerate(files)]
