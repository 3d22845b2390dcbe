"""Rules that rewrite tuples as they arrive."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from urllib.parse import quote

from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.protocol import Acquired, Cut, Source, Whole, name_of, prefixes_of
from extractors.sources.several import incoming_from
from reasoning.errors import DllearnError, InputError
from reasoning.model import vocabulary as v
from reasoning.model.names import NameSet
from reasoning.model.terms import Literal, Term, Tuple, Tuples, is_blank


@dataclass(frozen=True)
class ReadAs:
    """One predicate is read as another."""

    predicate: str
    as_predicate: str

    def rewrite(self, predicate: str, value: Term) -> Tuple:
        return (self.as_predicate if predicate == self.predicate else predicate), value


@dataclass(frozen=True)
class Replace:
    """An object is replaced by another, or its namespace is. Without a predicate, under every predicate."""

    old: str
    new: str
    predicate: str = ""

    @cached_property
    def _matches(self) -> NameSet:
        return NameSet.of([self.old])

    def rewrite(self, predicate: str, value: Term) -> Tuple:
        if self.predicate in ("", predicate) and isinstance(value, str) and value in self._matches:
            return predicate, self.new + value.removeprefix(self.old)
        return predicate, value


@dataclass(frozen=True)
class ValuesAsClasses:
    """Each literal value of the predicate becomes a class in the namespace."""

    predicate: str
    namespace: str

    def rewrite(self, predicate: str, value: Term) -> Tuple:
        if predicate == self.predicate and isinstance(value, Literal) and value.lexical:
            return v.TYPE, self.namespace + quote(value.lexical, safe="", errors="replace")
        return predicate, value


#: Takes a subject and all its tuples, and gives the tuples to use in their place.
Function = Callable[[str, set[Tuple]], Iterable[Tuple]]
Rule = ReadAs | Replace | ValuesAsClasses | Function


def originals(predicate: str, rules: Sequence[Rule]) -> set[str]:
    """The predicates of the source that the rules read as this one."""
    found = {predicate}
    for rule in reversed(rules):
        if isinstance(rule, ReadAs):
            gained = {rule.predicate} if rule.as_predicate in found else set()
            found = (found - {rule.predicate}) | gained
    return found


class Rewritten:
    """A source seen through rules, applied in their order. The user's filters look at the tuples before the rules."""

    def __init__(self, source: Source, rules: Sequence[Rule]) -> None:
        self.source, self.rules = source, rules
        self.name, self.prefixes = name_of(source), prefixes_of(source)
        self._tags = frozenset(rule.predicate for rule in rules if isinstance(rule, ValuesAsClasses))

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        wider = self.before_rules(filters)
        if any(map(callable, self.rules)):
            wider = replace(wider, only=None)  # A function may make any tuple of any other.
        found = self.source.acquire(resources, wider)
        tuples = self._rewrite({**{resource: set() for resource in resources}, **found.tuples}, filters)
        return Acquired(tuples, [self._renamed(cut) for cut in found.cut])

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        """Functions are not applied: they see a subject's tuples as a whole."""
        asked = set(resources)
        for rule in reversed(self.rules):
            if isinstance(rule, Replace):
                asked |= {rule.old + each.removeprefix(rule.new) for each in asked if each in NameSet.of([rule.new])}
        found = incoming_from(self.source, sorted(asked), self.before_rules(filters), limit)
        wanted = set(resources)
        tuples = {
            s: {each for each in map(self.plain, pairs) if each[1] in wanted} for s, pairs in found.tuples.items()
        }
        cuts = [self._renamed(cut, self.plain((cut.predicate or "", cut.resource))[1]) for cut in found.cut]
        return Acquired({s: pairs for s, pairs in tuples.items() if pairs}, [c for c in cuts if c.resource in wanted])

    def everything(self, filters: Filters) -> Tuples:
        assert isinstance(self.source, Whole)
        return self._rewrite(self.source.everything(self.before_rules(filters)), filters)

    def before_rules(self, filters: Filters) -> Filters:
        renaming = (rule for rule in self.rules if isinstance(rule, ReadAs))
        schema = {rule.predicate for rule in renaming if v.is_built_in(rule.as_predicate)}
        only = filters.only
        if only is not None:
            only = frozenset(each for wanted in only for each in originals(wanted, self.rules))
            only |= self._tags if v.TYPE in (filters.only or ()) else frozenset()
        return replace(filters, only=only, needed=filters.needed | self._tags | schema)

    def plain(self, pair: Tuple) -> Tuple:
        """One tuple as the rules read it, but for those that are functions."""
        for rule in self.rules:
            if not callable(rule):
                pair = rule.rewrite(*pair)
        return pair

    def _renamed(self, cut: Cut, resource: Term | None = None) -> Cut:
        predicate = cut.predicate and self.plain((cut.predicate, cut.resource))[0]
        return cut._replace(predicate=predicate, resource=str(resource or cut.resource))

    def _rewrite(self, graph: Tuples, filters: Filters) -> Tuples:
        rewritten = {}
        for subject, tuples in graph.items():
            for rule in self.rules:
                tuples = _call(rule, subject, tuples) if callable(rule) else {rule.rewrite(*each) for each in tuples}
            if filters.only is not None and not is_blank(subject):
                tuples = {each for each in tuples if each[0] in filters.only}
            if tuples:
                rewritten[subject] = tuples
        return rewritten


def _call(function: Function, subject: str, tuples: set[Tuple]) -> set[Tuple]:
    name = getattr(function, "__name__", repr(function))
    try:
        result = list(function(subject, set(tuples)))
    except DllearnError:
        raise
    except Exception as error:
        raise InputError(f"the rule {name} failed on {subject}: {type(error).__name__}: {error}") from error
    for each in result:
        if not (isinstance(each, tuple) and len(each) == 2 and isinstance(each[0], str) and isinstance(each[1], Term)):
            raise InputError(f"the rule {name} gave {each!r} for {subject}; it must give (predicate, object) pairs")
    return {(str(predicate), value if isinstance(value, Literal) else str(value)) for predicate, value in result}
