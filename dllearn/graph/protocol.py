"""`Graph`: all that dllearn asks of a whole source. tests/graph/ holds every back end to it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import ClassVar, NamedTuple, Self

from dllearn.graph.asking import PATIENCE
from dllearn.graph.knowledge import Knowledge
from dllearn.graph.lookup import Match, described
from dllearn.graph.names import Names
from dllearn.graph.paths import Paths
from dllearn.graph.schema import Below, SchemaReader
from dllearn.graph.sources import Sources
from dllearn.task.settings import Settings
from extractors.fragment.extractor import Extraction
from extractors.fragment.plan import Plan
from extractors.fragment.presets import label_holder
from extractors.fragment.rules import originals
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Acquired, Source
from extractors.sources.several import incoming_from
from extractors.store.name_search import Kind, NameIndex
from reasoning.errors import SourceError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import best_label, preferred_languages, printable
from reasoning.model.literals import tidied
from reasoning.model.ontology import Ontology
from reasoning.model.terms import Term, Tuples, is_blank, is_writable, term_order
from reasoning.syntax.sparql.columns import Column
from reasoning.world.hierarchy import reachable

Expressions = Sequence[e.ClassExpression]
Property = e.ObjectPropertyExpression | e.DataProperty
#: How many things that point at one instance are listed as its values.
_VALUES = 10_000


class Count(NamedTuple):
    """Exactly so many instances, or else at least so many."""

    number: int
    is_exact: bool = True
    #: Where it was counted in a window: how many times as large the whole is; and whether that is only a lower bound.
    reach: float = 1
    is_open: bool = True

    @property
    def exact(self) -> int | None:
        return self.number if self.is_exact else None


UNKNOWN = Count(0, is_exact=False)


class First(NamedTuple):
    """The first named instances, sorted; how many have a name; and how many blank nodes are left out."""

    names: list[str]
    named: Count
    unnamed: int


@dataclass(frozen=True, eq=False)
class Graph(ABC):
    """The sources as a task reads them. Making one asks nothing."""

    sources: Sources
    settings: Settings
    #: What is at hand without asking: all of a graph in memory, and else the fragment that it was `given`.
    known: Knowledge | None
    #: Without it, counts are unknown, nothing is verified, and whatever has to list members raises InputError.
    can_be_asked: ClassVar[bool] = True
    #: How many members of a class are worth fetching as examples.
    most_examples: ClassVar[int] = 100
    #: How many instances are looked at to see what they have.
    looked_at: ClassVar[int] = 60
    #: Whether a person who asks for it can go through all of it, at no cost to anyone else.
    is_local: ClassVar[bool] = False

    @property
    def uses_whole(self) -> bool:
        """Whether all of it stands in for any fragment."""
        return False

    def fragment(self, examples: Iterable[str], plan: Plan | None = None) -> Knowledge:
        """The triples around the examples, at least as far as the task's plan or another asks."""
        sources, listed = self.sources, list(examples)

        def report(triples: int) -> None:
            sources.progress(f"Fetching the fragment: {triples:,} triples, {sources.network.requests} requests")

        report(0)
        extraction = Extraction(self._rewritten, plan or self.settings.plan, report)
        return Knowledge(sources, self.settings, extraction.run(listed).graph, frozenset(listed), extraction)

    def given(self, fragment: Knowledge) -> Self:
        """The same graph, reading its examples and its schema as this fragment does. What was asked stays known."""
        return self if fragment is self.known else replace(self, known=fragment)

    def warm(self) -> None:  # noqa: B027
        """Loads now what the first question would."""

    def require(self) -> None:  # noqa: B027
        """Fails early, for work that has to list members."""

    @abstractmethod
    def can_list(self, expression: e.ClassExpression) -> bool:
        """Whether its instances can be listed or counted without going through all of a large source."""

    @abstractmethod
    def count(self, expressions: Expressions, cap: int | None = None, patience: float = PATIENCE) -> list[Count]:
        """Counting may stop at `cap`; and on an endpoint, whatever the cap, at the end of a window. A failure gives a
        warning, and UNKNOWN. No patience, no query.
        """

    @abstractmethod
    def count_exactly(self, expressions: Expressions, patience: float | None = None) -> list[int]:
        """However long that takes. Raises SourceError where the source does not."""

    def size(self, named: e.Class) -> Count:
        """Of a class that the user has named: exact, unless it is huge and on an endpoint. Raises SourceError."""
        return Count(self.count_exactly([named])[0])

    @abstractmethod
    def instances(self, expression: e.ClassExpression) -> list[str]:
        """All that have a name, sorted; and under each of their names but redirects, where owl:sameAs gives several."""

    @abstractmethod
    def census(self, expression: e.ClassExpression, named: int | None = None) -> tuple[int, int]:
        """How many `instances` lists, unless `named` says so already, and how many blank nodes it leaves out."""

    def first(self, expression: e.ClassExpression, limit: int | None) -> First:
        """Up to `limit` of them, or all. Of very many on an endpoint, any so many, and a lower bound for the count."""
        names = self.instances(expression) if limit != 0 else []
        named, unnamed = self.census(expression, len(names) if limit != 0 else None)
        return First(names[:limit], Count(named), unnamed)

    def at_most(self, expression: e.ClassExpression, limit: int) -> tuple[list[str], bool]:
        """All `instances` unless that would burden a server, and then some, up to `limit`; and whether they are all."""
        return self.instances(expression), True

    @abstractmethod
    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        """Named instances in the order of `shuffled`: the same on every source, but for very many on an endpoint."""

    def clusters(self, sample: Sequence[str], seed: int) -> list[list[str]]:
        """In the groups in which they were drawn. Those in a group are neighbours in a server's order, and so alike."""
        return [[name] for name in sample]

    @abstractmethod
    def covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        """For each expression: those of the names that are instances, or None if the source would not say."""

    @abstractmethod
    def members(self, expressions: Expressions, most: Sequence[int]) -> list[list[str]]:
        """For a ranking: up to so many named instances of each, whichever are cheapest to list; on a failure, none."""

    @abstractmethod
    def backward_paths(self, names: Sequence[str], least: int, links: int) -> Paths:
        """As `paths_in` gives them for all triples. A path that a hub hides may be missed, and one may be shared by
        fewer than asked. The graph has to be `given` a fragment around the names.
        """

    def for_ranking(self, positives: Sequence[str], negatives: Sequence[str]) -> "Graph":
        """Itself, or where it cannot be asked, what is known around the examples."""
        return self

    def verified(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        """As `covered`, but None too where the source would read the expression otherwise than the fragment does."""
        return self.covered(expressions, names)

    def caveat(self, expression: e.ClassExpression) -> str | None:
        """Why what this graph says of the expression may not be what the expression means."""
        return self.query_note(expression)

    @abstractmethod
    def usage(self, names: set[str], properties: set[str]) -> tuple[Ontology, set[str]]:
        """What the source uses the names as, as far as it can tell, and those that it certainly lacks."""

    @abstractmethod
    def classes(self, branch: str | None) -> dict[str, bool]:
        """All, or one and all below it, in the order of their IRIs; each with whether it may have members."""

    @abstractmethod
    def equivalents(self, name: str) -> set[str]:
        """The class, and those that are stated to be equivalent to it, whatever the level of inference."""

    def aliases(self, classes: set[str]) -> set[str]:
        """Those without a superclass that are stated to be equivalent to a class that has one, as schema:MusicGroup is
        to dbo:Band. Where the equivalence is not applied, they hold of whichever members happen to say so.
        """
        if self.settings.inference != "hierarchy" or not self.known:
            return set()
        axioms = self.known.typed.ontology.axioms
        placed = {each.sub for each in axioms if isinstance(each, a.SubClassOf)}
        groups = (each.operands for each in axioms if isinstance(each, a.EquivalentClasses) and each.operands & placed)
        return classes & {each.iri for group in groups for each in group - placed if isinstance(each, e.Class)}

    def below(self, expressions: Expressions) -> Below:
        """The hierarchies below their names."""
        return self._schema.below(expressions)

    def subclasses(self, names: set[str]) -> set[str]:
        """The classes, and all below those that do not have too many below them."""
        below = self._schema.of(list(map(e.Class, names))).below
        return {each for name in names for each in below(name) or (name,)}

    def schema_axioms(self) -> set[a.Axiom]:
        """Without assertions: wrong data must not make everything follow."""
        axioms = self.known.typed.ontology.axioms if self.known else ()
        return {each for each in axioms if not isinstance(each, a.Assertion)}

    def queries(self, expressions: Expressions, columns: Sequence[Column] = ()) -> list[str]:
        """The SPARQL that a user takes away. Where it may give something else, a comment says so."""
        self._schema.of(expressions)  # One walk down the hierarchies serves them all.
        notes = (self.query_note(each, columns) for each in expressions)
        return [
            f"# Note: {printable(note or '')}.\n" * bool(note) + self._schema.query(each, columns)
            for each, note in zip(expressions, notes, strict=True)
        ]

    def query_note(self, expression: e.ClassExpression, columns: Sequence[Column] = ()) -> str | None:
        """Why its query may not return exactly its instances, and their values."""
        return self._schema.note(expression, columns)

    def values(
        self, names: Sequence[str], prop: Property, most: int = _VALUES, warns: bool = True
    ) -> dict[str, list[Term]]:
        """By name: its values, with those of the subproperties. Where more than so many things point at it by an
        inverse property, it has none here, and a warning says so.
        """
        iri, is_inverse = e.property_iri(prop), isinstance(prop, e.ObjectInverseOf)
        below = self.below([e.ObjectSomeValuesFrom(e.ObjectProperty(iri), e.THING)]).properties
        filters, listed = self.settings.plan.filters.narrowed(reachable([iri], below)), list(filter(is_writable, names))
        found: dict[str, set[Term]] = {name: set() for name in names}
        source = self.sources.raw if self.is_renamed(iri) else self._rewritten
        told = incoming_from(source, listed, filters, most) if is_inverse else source.acquire(listed, filters)
        for subject, tuples in told.tuples.items():
            for _, value in tuples:
                owner, end = (str(value), subject) if is_inverse else (subject, value)
                found.get(owner, set()).add(tidied(end))
        for cut in sorted(told.cut, key=str)[:1] if warns else ():
            shorten = self.sources.prefixes.shorten
            self.sources.warn(
                f"some values of {shorten(iri)} are left out, as for {shorten(cut.resource)}: {cut.reason}"
            )
        return {name: sorted(own, key=term_order) for name, own in found.items()}

    def is_renamed(self, prop: str) -> bool:
        """Whether a rule reads it as another, as Wikidata's `instance of` is read as rdf:type."""
        return not originals(prop, self.settings.rules)

    def links_from(self, names: Sequence[str], only: str | None = None) -> Acquired:
        """What is stated of them, as the task's filters and rules leave it."""
        filters = replace(self.settings.plan.filters, is_essential=False)
        listed = sorted(filter(is_writable, names))
        return self._rewritten.acquire(listed, filters.narrowed([only]) if only else filters) if listed else Acquired()

    def links_to(self, names: Sequence[str], most: int) -> Acquired:
        """What points at them. Where more than so many do by one predicate, there is a cut in their place."""
        filters, listed = replace(self.settings.plan.filters, is_essential=False), sorted(filter(is_writable, names))
        return incoming_from(self._rewritten, listed, filters, most) if listed else Acquired()

    def types(self, names: Sequence[str]) -> dict[str, set[str]]:
        """By name: the named classes that it is stated to be in."""
        return self._stated(names, v.TYPE)

    def parents(self, classes: Sequence[str]) -> dict[str, set[str]]:
        """By class: its direct superclasses that have a name."""
        return self._stated(classes, v.SUBCLASS_OF)

    def at_or_below(self, name: str, classes: set[str]) -> set[str]:
        """Those of the classes whose members are members of the named one, by the hierarchy."""
        if (below := self._schema.of([e.Class(name)]).below(name)) is not None:
            return classes.intersection(below)
        parents: dict[str, set[str]] = {}
        while level := (classes.union(*parents.values()) - parents.keys() - {name}):
            parents |= self.parents(sorted(level))
        return {each for each in classes if name in reachable([each], parents)}

    def kept_in_by_axioms(self, name: str, members: Sequence[str]) -> list[str]:
        """Those that a domain, a definition or another name of theirs puts into the class, whatever their types."""
        return []

    def _stated(self, names: Sequence[str], predicate: str) -> dict[str, set[str]]:
        told = self.links_from(names, predicate).tuples
        return {name: {o for _, o in told.get(name, ()) if isinstance(o, str) and not is_blank(o)} for name in names}

    def labels(self, names: Iterable[str], among: e.ClassExpression | None = None, ask: bool = True) -> dict[str, str]:
        """In the task's language, for those that have one. `among` is an expression whose instances they are."""
        languages, at_hand = preferred_languages(self.sources.task.language), self.known.triples if self.known else {}
        holders = {name: label_holder(name) for name in sorted(names) if not v.is_built_in(name)}
        best = partial(best_label, languages=languages, predicates=self.settings.names)
        found = {name: best(at_hand.get(holder, ())) for name, holder in holders.items()}
        if ask and (lacking := [name for name, label in found.items() if label is None and not is_blank(name)]):
            with suppress(SourceError):  # The names themselves will do.
                fetched = self._label_triples([holders[name] for name in lacking], among, languages)
                found |= {name: best(fetched.get(holders[name], ())) for name in lacking}
        return {name: label for name, label in found.items() if label is not None}

    def _label_triples(self, names: list[str], among: e.ClassExpression | None, languages: Sequence[str]) -> Tuples:
        filters = replace(EVERYTHING.narrowed(self.settings.names), languages=tuple(filter(None, languages)))
        return self.sources.raw.acquire(names, filters).tuples

    def find(self, text: str, wants_classes: bool, limit: int, names: Names, meant: str | None = None) -> list[Match]:
        """Things or classes by a part of their name, as one types. `meant` is the IRI that the text spells out."""
        index = (own := self.name_index()) and own.over(self.settings.names)
        if meant or not index:
            found = [meant] if meant else self._named(text, names)
        else:
            kind: Kind = "class" if wants_classes else "individual"
            found = [each.iri for each in index.search(text, kind, self.sources.task.language, limit)]
        return described(
            found,
            wants_classes,
            limit,
            index,
            self._rewritten,
            self.labels,
            self.sources.task.language,
            self._with_members,
        )

    def name_index(self) -> NameIndex | None:
        """Of files or a store."""
        return None

    def _named(self, text: str, names: Names) -> list[str]:
        """The whole name is found through the source's own index."""
        forms = dict.fromkeys([text, text[:1].upper() + text[1:], text.title(), text.lower()] if text else ())
        names.ask(forms)
        return names.namesakes.best_known_first({name for each in forms for name in names.called(each)})

    def _with_members(self, names: list[str]) -> set[str]:
        """Those that are known to be classes by their use alone."""
        return set()

    @cached_property
    def _rewritten(self) -> Source:
        return self.sources.rewritten(self.settings.rules)

    @property
    @abstractmethod
    def _schema(self) -> SchemaReader: ...
