"""Expressions and names in words, with a run's prefixes and labels."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import printable, readable
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC
from reasoning.model.structure import individuals_in, length, ordered, parts
from reasoning.model.terms import Literal, Term, local_name
from reasoning.syntax.dl.writer import dl
from reasoning.syntax.english.conditions import Property
from reasoning.syntax.english.values import literal_words
from reasoning.syntax.english.writer import English
from reasoning.syntax.manchester.plain_reader import is_plain_datatype, is_plain_name
from reasoning.syntax.manchester.writer import Namer, literal_text, manchester

if TYPE_CHECKING:
    from dllearn.graph.names import Place
    from dllearn.graph.protocol import Graph
    from dllearn.workspace.workspace import Workspace

_CONTROL = r"[\x00-\x1f\x7f-\x9f]"


class Phrasing:
    def __init__(
        self, workspace: "Workspace", graph: "Graph", labels: dict[str, str], shown: Collection[e.ClassExpression] = ()
    ) -> None:
        """Names that would read alike in the expressions that are `shown` together keep their prefix."""
        self.prefixes, self.labels = workspace.prefixes, labels
        self._terms, self._graph, self._shown = workspace.terms, graph, shown
        self._named = {(name, place) for each in shown for name, place in _placed(each)}
        self._names = {name for name, _ in self._named}
        self._alike = _namesakes(self._named, lambda name: readable(name, labels).casefold())
        self._is_foreign = not workspace.task.language.lower().startswith("en")

    @cached_property
    def words(self) -> English:
        known, ranges = self._graph.known, dict[Property, str]()
        properties = {e.ObjectProperty(name) for name, place in self._named if place == "property"}
        axioms = known.typed.ontology.axioms if known and properties else ()
        ends = (each for each in axioms if isinstance(each, a.ObjectPropertyRange | a.ObjectPropertyDomain))
        for each in ordered(each for each in ends if each.property in properties):
            is_range = isinstance(each, a.ObjectPropertyRange)
            if isinstance(end := getattr(each, "range" if is_range else "domain"), e.Class) and end != e.THING:
                ranges.setdefault(each.property if is_range else e.inverse(each.property), end.iri)
        more = self._graph.labels(ranges.values(), ask=False) if ranges else {}
        ranges = {prop: name for prop, name in ranges.items() if name in more or local_name(name).isalpha()}
        return English(
            lambda name: self.name(name) if name in self.labels else more.get(name) or self.name(name),
            self._is_foreign,
            ranges,
        )

    def name(self, term: Term, prop: str = "") -> str:
        """`prop` is the property that a literal is a value of."""
        if not isinstance(term, str):
            return printable(literal_words(term, readable(prop, self.labels)))
        return readable(term, self.labels) + f" ({printable(self.prefixes.shorten(term))})" * (term in self._alike)

    def dl(self, expression: e.ClassExpression) -> str:
        def short(name: str) -> str:
            own = local_name(name)
            is_set_apart = (name, "individual") in self._named and re.fullmatch(r'[^{}"<\s]*[^{}"<\s,]', own)
            is_read = (name in self._names and is_plain_name(own)) or (
                is_set_apart and not re.fullmatch(r"[\w:.+-]+", own)
            )
            return own if _is_known_bare(name) or (is_read and (name, own) not in self._misread) else self._curie(name)

        return dl(expression, short)

    def manchester(self, expression: e.ClassExpression) -> str:
        return manchester(expression, self.prefixes.shorten)

    def labelled(self, expression: e.ClassExpression) -> str:
        """It can be given back as input."""
        return manchester(expression, self._labelled, self._plain_literal, _plain_bound)

    def english(self, expression: e.ClassExpression) -> str:
        return printable(self.words.noun(expression))

    def condition(self, part: e.ClassExpression) -> str:
        """Without its subject: "is a philosopher", "teacher is Socrates"."""
        if isinstance(part, e.Junction) and not any(isinstance(each, e.Junction) for each in part.operands):
            is_union = isinstance(part, e.ObjectUnionOf)
            return (", or " if is_union else ", and ").join(
                map(self.condition, sorted(ordered(part.operands), key=length))
            )
        return re.sub("^(whose|that) ", "", printable(self.words.clause(part)))

    @cached_property
    def _misread(self) -> set[tuple[str, str]]:
        """The names, each with a text that would be taken for something else."""
        said = {(name, place, local_name(name)): False for name, place in self._named}
        said |= {(name, place, readable(name, self.labels)): name in self.labels for name, place in self._named}
        return {(name, text) for name, _, text in self._terms.misread(said)}

    def _curie(self, name: str) -> str:
        return printable(f"<{name}>" if "." in (short := self.prefixes.shorten(name)) else short)

    def _labelled(self, name: str) -> str:
        if v.is_built_in(name):
            return local_name(name) if _is_known_bare(name) else self._curie(name)
        label, short = readable(name, self.labels), printable(self.prefixes.shorten(name))
        if name in self._alike or (name, label) in self._misread or name not in self._names:
            if label.replace(" ", "").casefold() == readable(name, {}).replace(" ", "").casefold():
                return short
            label = f"{label} ({short})"
        return label if is_plain_name(label) else "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"

    def _plain_literal(self, literal: Literal, name: Namer) -> str:
        """A year or a float looks like any other number, so it is plain only where no other number could be meant."""
        if literal.datatype in (v.YEAR, v.FLOAT) and not self._is_only_kind(literal):
            return literal_text(literal, name)
        return _plain_bound(literal, name)

    def _is_only_kind(self, literal: Literal) -> bool:
        restrictions = (
            part for each in self._shown for part in parts(each) if isinstance(part, e.DataHasValue | e.DataQuantifier)
        )
        values = self._graph.known.typed.ontology.values if self._graph.known else {}
        owners = {each.property.iri for each in restrictions if literal in parts(each)}
        return {each.datatype for prop in owners for _, each in values.get(prop, ())} <= {literal.datatype}


def _placed(expression: e.ClassExpression) -> Iterator[tuple[str, "Place"]]:
    for part in parts(expression):
        if isinstance(part, e.Class | e.ObjectProperty | e.DataProperty) and not v.is_built_in(part.iri):
            yield part.iri, "class" if isinstance(part, e.Class) else "property"
    yield from ((name, "individual") for name in individuals_in(expression))


def _is_known_bare(name: str) -> bool:
    return name in (e.THING.iri, e.NOTHING.iri) or is_plain_datatype(name)


def _namesakes(named: set[tuple[str, "Place"]], spelling: Callable[[str], str]) -> set[str]:
    """A class and a property are told apart by where they stand."""
    uses = Counter((kind, spelling(name)) for name, kind in named)
    return {name for name, kind in named if uses[kind, spelling(name)] > 1}


def _plain_bound(literal: Literal, name: Namer) -> str:
    plain = literal.datatype in NUMERIC or literal.datatype in CALENDAR_PATTERNS
    return literal.lexical if plain else re.sub(_CONTROL, lambda c: f"\\u{ord(c[0]):04x}", literal_text(literal, name))


def counted(number: int, noun: str, plural: str = "", is_capped: bool = False) -> str:
    return f"{'at least ' * is_capped}{number:,} {noun if number == 1 else plural or noun + 's'}"


def estimated(share: float, interval: Sequence[float] | None, places: int = 0) -> str:
    """A share, with its interval if it is an estimate."""
    if interval is None:
        return percent(share, places)
    return f"about {percent(share)} ({math.floor(100 * interval[0])} to {math.ceil(100 * interval[1])}%)"


def percent(share: float, places: int = 0) -> str:
    """Never 100% for what falls short of it."""
    return f"{share if share >= 1 else min(share, 1 - 0.01 / 10**places):.{places}%}"
