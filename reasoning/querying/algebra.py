"""A query, read. A term is its text in SPARQL's TSV results, and a variable begins with `?`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from reasoning.model import vocabulary as v

TYPE = f"<{v.TYPE}>"
#: The variables that stand for a blank node, an EXISTS or a count begin so. `*` does not show them.
HIDDEN = "?__dllearn"
#: In bytes: the memory for a query's rows; and a pair, with the copies that a step makes of it.
DEFAULT_BUDGET, PAIR_BYTES = 2048 << 20, 32
AGGREGATES = frozenset({"COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"})
_VOLATILE = frozenset({"RAND", "UUID", "STRUUID"})


class UnsupportedError(Exception):
    """The query is one for the store's own engine. The message says why."""


def variables_in(tokens: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(each for each in tokens if each[:1] == "?" and each[1:]))


def depths(tokens: Iterable[str]) -> list[int]:
    """How many brackets are open after each."""
    return list(accumulate((each == "(") - (each == ")") for each in tokens))


class Path(NamedTuple):
    #: A link has a `predicate`, and the others have `parts`. "!" is any property but those of its links.
    kind: Literal["link", "^", "/", "|", "*", "+", "?", "!"]
    parts: tuple["Path", ...] = ()
    predicate: str = ""


class Pattern(NamedTuple):
    subject: str
    #: Or a variable.
    path: Path | str
    object: str
    #: As it was written.
    text: str

    @property
    def variables(self) -> list[str]:
        return variables_in((self.subject, self.path if isinstance(self.path, str) else "", self.object))


@dataclass(frozen=True, eq=False)
class Exists:
    #: It stands for the result in the expression.
    variable: str
    group: "Group"
    #: All variables in the group, however deep.
    mentions: frozenset[str]


@dataclass(frozen=True, eq=False)
class Expression:
    #: With full IRIs, and keywords in capitals.
    tokens: tuple[str, ...]
    tests: tuple[Exists, ...] = ()

    @cached_property
    def variables(self) -> list[str]:
        return variables_in(self.tokens)

    @cached_property
    def needs(self) -> frozenset[str]:
        """The variables that its value may depend on."""
        own = set(self.variables) - {each.variable for each in self.tests}
        return frozenset(own.union(*(each.mentions for each in self.tests)))

    @property
    def is_volatile(self) -> bool:
        return not _VOLATILE.isdisjoint(self.tokens)

    @cached_property
    def sparql(self) -> str:
        """The engine allows no space after the names of some functions."""
        pairs = pairwise(("", *self.tokens))
        return "".join(each if each == "(" and before[:1].isupper() else f" {each}" for before, each in pairs)

    @cached_property
    def text(self) -> str:
        shown = {each.variable: "EXISTS { … }" for each in self.tests}
        return " ".join(shown.get(each, each) for each in self.tokens)


@dataclass(frozen=True, eq=False)
class Values:
    variables: list[str]
    #: UNDEF is the empty text.
    rows: list[list[str]]


@dataclass(frozen=True, eq=False)
class Union:
    """A group in a group is a union of one."""

    branches: list["Group"]


@dataclass(frozen=True, eq=False)
class Optional:
    group: "Group"


@dataclass(frozen=True, eq=False)
class Minus:
    group: "Group"


@dataclass(frozen=True, eq=False)
class Bind:
    expression: Expression
    variable: str


@dataclass(frozen=True, eq=False)
class Select:
    where: "Group"
    #: The variables that it gives, and the expressions that make some of them.
    shown: list[str]
    computed: list[Bind]
    is_distinct: bool
    #: What follows GROUP BY; each key of ORDER BY, and whether it descends; and the conditions of HAVING.
    grouping: Expression | None
    ordering: list[tuple[Expression, bool]]
    having: list[Expression]
    offset: int
    limit: int | None
    #: A VALUES clause at the end.
    values: Values | None
    #: Whether a subquery in it has ORDER BY.
    sorts_within: bool

    @cached_property
    def expressions(self) -> list[Expression]:
        """Those that may hold an aggregate."""
        return [*(each.expression for each in self.computed), *self.having, *(key for key, _ in self.ordering)]

    @cached_property
    def is_grouped(self) -> bool:
        return bool(self.grouping) or any(not AGGREGATES.isdisjoint(each.tokens) for each in self.expressions)


#: These may be joined in any order.
Joinable = Pattern | Values | Union | Select
Step = list[Joinable] | Optional | Minus | Bind


@dataclass(frozen=True, eq=False)
class Group:
    steps: list[Step]
    filters: list[Expression]

    @cached_property
    def variables(self) -> list[str]:
        """Those that it may bind, in the order in which they first stand."""
        return list(dict.fromkeys(name for step in self.steps for name in _bound_by(step)))

    @cached_property
    def leading(self) -> frozenset[str]:
        """Those that are bound in every row before any OPTIONAL, MINUS or BIND. To start the group from some values
        of these leaves out the other rows, and changes nothing else.
        """
        first = self.steps[0] if self.steps and isinstance(self.steps[0], list) else []
        found = {name for part in first if isinstance(part, Pattern) for name in part.variables}
        unions = (part for part in first if isinstance(part, Union))
        return frozenset(found.union(*(frozenset.intersection(*(b.leading for b in u.branches)) for u in unions)))


def _bound_by(part: Step | Joinable) -> Iterator[str]:
    if isinstance(part, list):
        yield from (name for each in part for name in _bound_by(each))
    elif isinstance(part, Union):
        yield from (name for branch in part.branches for name in branch.variables)
    elif isinstance(part, Pattern | Values):
        yield from part.variables
    elif isinstance(part, Select):
        yield from part.shown
    elif not isinstance(part, Minus):
        yield from part.group.variables if isinstance(part, Optional) else [part.variable]


@dataclass(frozen=True, eq=False)
class Query:
    is_ask: bool
    select: Select
    #: All triple patterns, wherever they stand.
    patterns: list[Pattern]
    #: The BASE declarations, which expressions need.
    prologue: str
    #: Why only the store's engine can run it, if that is so.
    beyond: str
