"""The names in a graph in memory, for looking one up as a whole."""

import unicodedata
from collections.abc import Sequence
from urllib.parse import unquote
from weakref import WeakKeyDictionary

from extractors.fragment.presets import INSTANCE_OF, SUBCLASS_OF
from extractors.sources.memory import MemorySource
from reasoning.collector import collector_paused
from reasoning.model import vocabulary as v
from reasoning.model.labels import ALT_LABEL, printable, readable
from reasoning.model.terms import Literal, Tuples, category_name, is_blank, local_name

#: How a text names a thing, the surest first: by its local name or rdfs:label; by another name; by an alias; and by
#: its local name in words.
FIRST, OTHER, ALIAS, IN_WORDS = range(4)
_TO_CLASS = {v.TYPE, v.SUBCLASS_OF, INSTANCE_OF, SUBCLASS_OF, v.DOMAIN, v.RANGE}
_TABLES: WeakKeyDictionary[MemorySource, "NameTable"] = WeakKeyDictionary()


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("_", " ").casefold().split())


def rank_of(predicate: str) -> int:
    return FIRST if predicate == v.LABEL else ALIAS if predicate == ALT_LABEL else OTHER


class NameTable:
    @collector_paused()
    def __init__(self, graph: Tuples, predicates: Sequence[str]) -> None:
        self.predicates, ranks = predicates, {each: rank_of(each) for each in predicates}
        #: By folded text: each thing with its rank.
        self.named: dict[str, dict[str, int]] = {}
        self.classes: set[str] = set()
        self.properties: set[str] = set()
        #: What is the value of an ordinary property, as a class may be too.
        self.values: set[str] = set()
        self.same: set[frozenset[str]] = set()
        for subject, tuples in graph.items():
            for predicate, value in tuples:
                self.properties.add(predicate)
                if isinstance(value, Literal):
                    if predicate in ranks and not is_blank(subject):
                        text = value.lexical
                        self._add(text if text.isprintable() else printable(text), subject, ranks[predicate])
                elif predicate not in _TO_CLASS:
                    (self.classes if predicate in v.POINTS_AT_CLASS else self.values).add(value)
                    if predicate == v.SAME_AS:
                        self.same.add(frozenset({subject, value}))
                else:
                    self.classes.add(value)
                    if value in v.PROPERTY_TYPES or predicate in (v.DOMAIN, v.RANGE):
                        self.properties.add(subject)
                    elif value in v.CLASS_TYPES or predicate in (v.SUBCLASS_OF, SUBCLASS_OF):
                        self.classes.add(subject)
        for name in graph.keys() | self.classes | self.properties | self.values:
            if not is_blank(name) and not v.is_built_in(name):
                self._add(own := unquote(local_name(name)), name, FIRST)
                if not (own.islower() or own.isupper() or own.istitle()) or category_name(name) or name[-1] == "/":
                    self._add(readable(name, {}), name, IN_WORDS)

    def _add(self, text: str, name: str, rank: int) -> None:
        own = self.named.setdefault(folded(text), {})
        own[name] = min(rank, own.get(name, rank))


def name_table(source: MemorySource, predicates: Sequence[str]) -> NameTable:
    """It is kept as long as the source is."""
    if source not in _TABLES or _TABLES[source].predicates != predicates:
        _TABLES[source] = NameTable(source.graph, predicates)
    return _TABLES[source]
