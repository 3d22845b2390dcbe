"""Laying out the lines of a query."""

from collections.abc import Iterable, Sequence
from textwrap import wrap

Lines = list[str]


def indented(lines: Iterable[str]) -> Lines:
    return [f"  {line}" for line in lines]


def enclosed(opening: str, lines: Sequence[str], closing: str) -> Lines:
    return [opening + lines[0] + closing] if len(lines) == 1 else [opening, *indented(lines), closing]


def block(head: str, lines: Sequence[str]) -> Lines:
    opening = f"{head} {{".lstrip()
    return [f"{opening} {lines[0]} }}"] if len(lines) == 1 else [opening, *indented(lines), "}"]


def subquery(projection: str, lines: Sequence[str], modifiers: str = "") -> Lines:
    *opening, closing = block(f"SELECT {projection} WHERE", lines)
    return block("", [*opening, f"{closing} {modifiers}".rstrip()])


def union(branches: Sequence[Lines]) -> Lines:
    if len(branches) == 1:
        return branches[0]
    return [line for number, branch in enumerate(branches) for line in block("UNION" if number else "", branch)]


def wrapped(names: Iterable[str], separator: str = " ") -> Lines:
    return wrap(separator.join(names), 100, break_long_words=False, break_on_hyphens=False)


def values(variable: str, names: Sequence[str]) -> Lines:
    return block(f"VALUES {variable}", wrapped(names))
