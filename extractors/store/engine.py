"""A user's SPARQL on pyoxigraph, which must not be made to fetch anything."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import pyoxigraph as ox

from extractors.files.serializing import is_valid_iri
from reasoning.errors import InputError
from reasoning.querying.algebra import UnsupportedError
from reasoning.querying.tokens import form_of

#: In characters, and in levels of brackets. The engine recurses, and a deep query would end the process.
MAX_LENGTH, MAX_NESTING = 1 << 20, 100
#: Variables, and rows of terms as TSV spells them; the empty text is unbound.
Rows = tuple[list[str], list[Sequence[str]]]
_OPAQUE = re.compile(r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|<[^<>"{}|^`\\\s()]*>""")
MAX_OPERATORS = 1500


@cache
def _empty() -> ox.Store:
    return ox.Store()


def usable(prefixes: Mapping[str, str], text: str) -> dict[str, str]:
    """Those that the text may need, and the engine accepts."""
    return {prefix: space for prefix, space in prefixes.items() if f"{prefix}:" in text and is_valid_iri(space)}


def check(text: str, prefixes: dict[str, str], is_update: bool = False, is_confined: bool = False) -> str:
    """Gives "select", "ask", "graph" or "update". The engine decides what is a keyword: the text with SERVICE and LOAD
    misspelt parses only if they are none. A confined query may not name a graph either.
    """
    bare, depth = _OPAQUE.sub("", text) if len(text) <= MAX_LENGTH else "", 0
    depths = [depth := depth + (1 if each in "([{" else -1) for each in re.findall(r"[()\[\]{}]", bare)]
    operators = 0 if is_update else len(re.findall(r"[|&/!+*{;,-]|\s\.\s", bare))
    if len(text) > MAX_LENGTH or max(depths, default=0) > MAX_NESTING or operators > MAX_OPERATORS:
        raise InputError(
            f"the query is too large: it may have {MAX_LENGTH >> 20} MB, {MAX_NESTING} "
            f"levels of brackets and {MAX_OPERATORS:,} operators"
        )
    escape = re.compile(r"\\(?:\\|(?:u00|U000000)([4-7][0-9A-Fa-f]))")
    plain = escape.sub(lambda found: char if (char := chr(int(found[1] or "0", 16))).isalpha() else found[0], text)

    def defused(written: str) -> str:
        return re.sub(
            "(?i)service|load" + "|from|graph" * is_confined, lambda found: found[0][:-2] + "x" + found[0][-1], written
        )

    known = {defused(prefix): space for prefix, space in prefixes.items()}
    try:
        if is_update:
            ox.Store().update(
                re.sub(r"(?i)\b(DROP|CLEAR|ADD|MOVE|COPY)(?= +(GRAPH|<))", r"\1 SILENT", defused(plain)), prefixes=known
            )
            return "update"
        found = _empty().query(defused(plain), prefixes=known)
        if text != plain:
            _empty().query(defused(text), prefixes=known)
    except (SyntaxError, ValueError, RuntimeError) as error:
        words = re.sub("#.*", "", _OPAQUE.sub("", plain))
        declared = {*prefixes, "_", *re.findall(r"(?i)PREFIX\s*([\w.-]*):", words)}
        if unknown := [each for each in re.findall(r"(?<![\w:.?$-])((?:\w[\w.-]*)?):", words) if each not in declared]:
            raise InputError(f"unknown prefix {unknown[0]!r}. Declare it with PREFIX {unknown[0]}: <IRI>.") from None
        if re.search(r"(?i)(?<![\w:?$/#-])(service|load)\b", words):
            raise InputError("SERVICE and LOAD are not run, since they would reach another host") from None
        if is_confined and re.search(r"(?i)(?<![\w:?$/#-])(from|graph)\b", words):
            raise InputError("FROM and GRAPH are not run here: the source's graph is fixed") from None
        if not is_update and re.search(r"(?i)\b(INSERT|DELETE)\s*(DATA|WHERE|\{)", bare):
            raise InputError("this is an update. Run it with `dllearn store update`.") from None
        if is_update and form_of(text) and not re.search(r"(?i)\b(INSERT|DELETE)\b", words):
            raise InputError("this is a query, and no update. Run it with `dllearn query`.") from None
        if "SELECT contains a variable that is unbound" in str(error):
            raise InputError(
                "broken SPARQL: the SELECT has a variable that is neither grouped by nor in an aggregate"
            ) from None
        raise InputError(f"broken SPARQL: {' '.join(str(error).split())[:200]}") from None
    return (
        "select" if isinstance(found, ox.QuerySolutions) else "ask" if isinstance(found, ox.QueryBoolean) else "graph"
    )


class _Bounded(io.BytesIO):
    def __init__(self, most: float) -> None:
        super().__init__()
        self.most = most

    def write(self, data: Any) -> int:
        if self.tell() > self.most:
            raise MemoryError
        return super().write(data)


def rows_of(solutions: Any, most_bytes: float = math.inf) -> Rows:
    solutions.serialize(text := _Bounded(most_bytes), ox.QueryResultsFormat.TSV)
    header, *lines = text.getvalue().decode().removesuffix("\n").split("\n")
    return header.split("\t") if header else [], [line.split("\t") if header else [] for line in lines]


@lru_cache(maxsize=4096)
def as_stored(written: str, prologue: str) -> str:
    """The term of the tables for a literal or an IRI of a query."""
    if re.fullmatch(r'"[^"\\\t\r\n]*"', written):
        return written
    try:
        return rows_of(_empty().query(f"{prologue}SELECT ?x {{ VALUES ?x {{ {written} }} }}"))[1][0][0]
    except SyntaxError:
        raise UnsupportedError("it has a term that only the engine reads") from None


def over(
    prologue: str, variables: Sequence[str], rows: Sequence[Sequence[str]], head: str, more: str, tail: str
) -> list[Sequence[str]]:
    """A query whose solutions are given. A blank node cannot stand in a query, so each is made by a function."""
    blanks = {name for at, name in enumerate(variables) if any(row[at][:1] == "_" for row in rows)}
    marker = "urn:x-dllearn:blank:"

    def unmarked(term: Any) -> Any:
        if isinstance(term, ox.NamedNode) and term.value.startswith(marker):
            return ox.BlankNode(term.value.removeprefix(marker))
        return term

    listed = "\n".join(
        "(" + " ".join([f"<{marker}{each[2:]}>" if each[:1] == "_" else each or "UNDEF" for each in row]) + ")"
        for row in rows
    )
    names = " ".join(f"{name}__dllearn" if name in blanks else name for name in variables)
    binding = "".join(f" BIND(<{marker}>({name}__dllearn) AS {name})" for name in sorted(blanks))
    try:
        text = f"{prologue}SELECT {head} WHERE {{ VALUES ({names}) {{ {listed} }}{binding} {more} }} {tail}"
        return rows_of(_empty().query(text, custom_functions={ox.NamedNode(marker): unmarked}))[1]
    except SyntaxError:
        raise UnsupportedError("a value is not valid in SPARQL") from None
