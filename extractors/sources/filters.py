"""Which tuples to acquire."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from reasoning.model import vocabulary as v
from reasoning.model.names import NameSet
from reasoning.model.terms import Literal, Term, is_blank

#: Without these nothing has a class or a hierarchy, so a list of predicates to include need not name them.
VOCABULARY = NameSet(namespaces=(v.RDF, v.RDFS, v.OWL))


@dataclass(frozen=True)
class Filters:
    """Which tuples a source is asked for. The triples that make up a blank class expression or list always pass."""

    #: If not empty: the predicates wanted, beside those of RDF, RDFS and OWL.
    include_predicates: NameSet = field(default_factory=NameSet)
    exclude_predicates: NameSet = field(default_factory=NameSet)
    exclude_objects: NameSet = field(default_factory=NameSet)
    literals: bool = True
    #: If not empty: the language tags that a literal may have, in lower case. One without a tag always passes.
    languages: tuple[str, ...] = ()
    #: Predicates that pass `include_predicates` and `literals`, because a rule needs them.
    needed: frozenset[str] = frozenset()
    #: If given: the only predicates that this step of an extraction asks for.
    only: frozenset[str] | None = None
    #: If not, a resource that a server does not describe in time is reported as cut, and is no error.
    is_essential: bool = field(default=True, compare=False)

    def narrowed(self, predicates: Iterable[str]) -> "Filters":
        return replace(self, only=frozenset(predicates))

    def allows_predicate(self, predicate: str) -> bool:
        if predicate in self.exclude_predicates or (self.only is not None and predicate not in self.only):
            return False
        included = self.include_predicates
        return not included or predicate in included or predicate in VOCABULARY or predicate in self.needed

    def allows(self, subject: str, predicate: str, value: Term) -> bool:
        if predicate in v.STRUCTURE and is_blank(subject) and (predicate != v.TYPE or value in v.SCHEMA_TYPES):
            return True
        if not self.allows_predicate(predicate):
            return False
        if not isinstance(value, Literal):
            return value not in self.exclude_objects
        if self.languages and value.language and value.language not in self.languages:
            return False
        return self.literals or predicate in self.needed


EVERYTHING = Filters()
