"""Adding a file's triples to a store, and taking them out, as a stream."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pyoxigraph as ox

from extractors.files.documents import Document
from extractors.store.folder import Change
from extractors.store.spelling import spelt
from reasoning.collector import collector_paused

#: How many triples are held as objects at one time.
CHUNK = 250_000
#: The bulk loader takes a second however little it is given, so up to so many go into a transaction.
_FEW = 20_000


def _quads(path: Path, change: Change, on_progress: Callable[[float], None]) -> Iterator[ox.Quad]:
    """All in the default graph. A blank node's label comes from the file's content, so the file always means the
    same.
    """
    document = Document.of_file(path, change.lenient)
    document.limit = None
    document.on_progress = lambda position: on_progress(position / max(1, path.stat().st_size))
    numbers: dict[str, int] = {}
    scope = ""

    def renamed(node: ox.BlankNode) -> ox.BlankNode:
        nonlocal scope
        if not scope:
            with path.open("rb") as file:
                scope = "f" + hashlib.file_digest(file, "sha256").hexdigest()[:16]
        # The parser makes up a long random label for each `[]`; only those have to be numbered.
        made_up = len(node.value) > 24
        label = f"n{numbers.setdefault(node.value, len(numbers))}" if made_up else f"x{node.value.encode().hex()}"
        return ox.BlankNode(f"{scope}{label}")

    for quad in document.quads():
        subject, value = quad.subject, quad.object
        if isinstance(subject, ox.BlankNode) or isinstance(value, ox.BlankNode):
            subject = renamed(subject) if isinstance(subject, ox.BlankNode) else subject
            yield ox.Quad(subject, quad.predicate, renamed(value) if isinstance(value, ox.BlankNode) else value)
        else:
            yield quad if isinstance(quad.graph_name, ox.DefaultGraph) else ox.Quad(subject, quad.predicate, value)
    change.prefixes = {**document.prefixes, **change.prefixes}
    change.warnings += document.warnings


@collector_paused()
def add_quads(store: ox.Store, quads: Iterator[ox.Quad], note: Callable[[list[ox.Quad]], None] | None = None) -> None:
    """One chunk is written while the next is read. Each is handed to `note` too."""
    with ThreadPoolExecutor(1) as thread:
        writing = None
        while chunk := list(islice(quads, CHUNK)):
            if writing:
                writing.result()
            writing = thread.submit(store.bulk_extend if len(chunk) > _FEW else store.extend, chunk)
            if note:
                note(chunk)
        if writing:
            writing.result()


def add_file(change: Change, path: Path, on_progress: Callable[[float], None]) -> None:
    assert change.store is not None
    add_quads(change.store, _quads(path, change, on_progress), lambda chunk: change.added.add(spelt(chunk)))


def remove_file(change: Change, path: Path, on_progress: Callable[[float], None]) -> None:
    assert change.store is not None
    quads = _quads(path, replace(change), on_progress)  # Its prefixes are not taken in.
    while chunk := list(islice(quads, CHUNK)):
        for quad in chunk:
            change.store.remove(quad)
        change.removed.add(spelt(chunk))
