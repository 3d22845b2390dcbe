"""Running a SPARQL update so that the triples it touches are known, and the index need not be built again."""

import re
from collections.abc import Iterator
from typing import Any

import pyoxigraph as ox

from extractors.store.folder import Change
from extractors.store.spelling import spelt
from reasoning.querying.tokens import tokens_of

#: With one of these, the engine runs the update, and the index is made from the result.
_UNTRACKED = ("GRAPH", "WITH", "USING", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "LOAD", "PREFIX:")
#: With one of these, a WHERE may not give the same twice, as it has to for a DELETE and an INSERT.
_UNREPEATABLE = {"RAND", "NOW", "UUID", "STRUUID", "BNODE"}


def run_update(change: Change, text: str, prefixes: dict[str, str]) -> None:
    """The engine has checked the syntax already."""
    assert change.store is not None
    store, touched = change.store, set[ox.Quad]()
    if (operations := _operations(text, prefixes)) is None:
        change.is_tracked = False
        store.update(text, prefixes=prefixes)
        return

    def made_by(query: str) -> list[ox.Quad]:
        found: Any = store.query(query, prefixes=prefixes) if query else ()
        return [ox.Quad(*triple) for triple in found]

    for deleting, inserting in operations:
        old, new = made_by(deleting), made_by(inserting)
        for quad in old:
            store.remove(quad)
        store.extend(new)
        touched.update(old, new)
    change.added.add(spelt([quad for quad in touched if quad in store]))
    change.removed.add(spelt([quad for quad in touched if quad not in store]))


def _operations(text: str, prefixes: dict[str, str]) -> list[tuple[str, str]] | None:
    """For each: a CONSTRUCT for what it deletes, and one for what it inserts. Either may be empty."""
    found, prologue, blocks = [], "", dict[str, str]()
    declared = {*prefixes, *re.findall(r"(?i)PREFIX\s+([^\s:]*):", text)}
    words = {
        each.text.upper()
        for each in tokens_of(text)
        if each.text.partition(":")[0] not in declared or ":" not in each.text
    }
    if any(word.startswith(_UNTRACKED) for word in words) or "<<" in text:  # No space need follow a keyword.
        return None
    for keywords, block in _blocks(text):
        if not block:
            prologue += keywords + "\n"
        elif keywords in ("DELETE", "INSERT"):
            blocks[keywords] = block
        else:
            if keywords not in ("INSERT DATA", "DELETE DATA", "DELETE WHERE", "WHERE"):
                return None
            if len(blocks := blocks if keywords == "WHERE" else {keywords[:6]: block}) > 1 and words & _UNREPEATABLE:
                return None
            where = "{}" if keywords.endswith("DATA") else block
            queries = {verb: f"{prologue}CONSTRUCT {template} WHERE {where}" for verb, template in blocks.items()}
            found.append((queries.get("DELETE", ""), queries.get("INSERT", "")))
            blocks = {}
    return found


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """The keywords before each outermost pair of braces, and that; and each declaration, with nothing."""
    tokens, keywords = tokens_of(text), list[str]()
    for token in tokens:
        if (word := token.text.upper()) in ("PREFIX", "BASE", "VERSION"):
            yield " ".join([word, *(next(tokens).text for _ in range(1 + (word == "PREFIX")))]), ""
        elif word == "{":
            depth = 1
            while depth:
                depth += ((last := next(tokens)).text == "{") - (last.text == "}")
            yield " ".join(keywords), text[token.start : last.end]
            keywords = []
        elif word != ";":
            keywords.append(word)
