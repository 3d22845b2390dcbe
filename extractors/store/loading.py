"""Adding a file's triples to a store, and taking them out, as a stream."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from itertools import compress, islice
from operator import not_
from pathlib import Path

import pyoxigraph as ox

from extractors.files.documents import Document
from extractors.store.folder import Change
from extractors.store.spelling import spelt, written
from reasoning.collector import collector_paused
from reasoning.querying.building import Batch

#: How many triples are held as objects at one time.
CHUNK = 250_000
#: The bulk loader takes a second however little it is given, so up to so many go into a transaction.
_FEW = 20_000


def _quads(path: Path, document: Document, change: Change, on_progress: Callable[[float], None]) -> Iterator[ox.Quad]:
    """All in the default graph. A blank node's label comes from the file's content, so the file always means the
    same.
    """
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
def add_quads(store: ox.Store, quads: Iterator[ox.Quad], batch: Batch | None = None) -> None:
    """A chunk goes in as text, which lets this thread read the next one meanwhile. The engine would rename the blank
    nodes of a text, so those go in as objects, and so does what has a backslash, which may be in an IRI.
    """
    apart: list[ox.Quad] = []
    with ThreadPoolExecutor(1) as thread:
        writing: Future[object] = thread.submit(int)
        while chunk := list(islice(quads, CHUNK)):
            terms, text = written(chunk)
            if text is None or len(chunk) <= _FEW:
                apart += chunk
            else:
                is_plain = ["_:" not in line and "\\" not in line for line in text.split("\n")]
                apart += compress(chunk, map(not_, is_plain))
                text = "\n".join(compress(text.split("\n"), is_plain))
                writing.result()
                writing = thread.submit(store.bulk_load, text, ox.RdfFormat.N_TRIPLES, lenient=True)
            if batch is not None:
                batch.add(terms)
            if len(apart) >= CHUNK:
                store.bulk_extend(apart)
                apart = []
        writing.result()
    (store.bulk_extend if len(apart) > _FEW else store.extend)(apart)


def add_file(change: Change, path: Path, document: Document, on_progress: Callable[[float], None]) -> None:
    assert change.store is not None
    add_quads(change.store, _quads(path, document, change, on_progress), change.added)


def remove_file(change: Change, path: Path, document: Document, on_progress: Callable[[float], None]) -> None:
    assert change.store is not None
    quads = _quads(path, document, replace(change), on_progress)  # Its prefixes are not taken in.
    while chunk := list(islice(quads, CHUNK)):
        for quad in chunk:
            change.store.remove(quad)
        change.removed.add(spelt(chunk))
