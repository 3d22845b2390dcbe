"""Sources that only describe one resource at a time: Linked Data, several together, or any behind a Python rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NoReturn

from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.nearby import NearbyGraph
from dllearn.graph.protocol import UNKNOWN, Count, Expressions, Graph
from dllearn.graph.schema import SchemaReader
from extractors.sources.protocol import name_of
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model.ontology import Ontology


@dataclass(frozen=True, eq=False)
class UnaskableGraph(Graph):
    #: An endpoint behind a Python rule can still tell its hierarchies.
    asked: EndpointSchema | None
    can_be_asked: ClassVar[bool] = False

    def require(self, *_: Any, **__: Any) -> NoReturn:
        if any(map(callable, self.settings.rules)):
            raise InputError("a query cannot undo a rule written in Python, so a class's members cannot be listed")
        if len(self.sources.each) > 1:
            raise InputError(
                "several sources cannot list a class's members together, unless all are files. "
                "Load them into one store with `dllearn store load`."
            )
        name = name_of(self.sources.raw)
        raise InputError(f"{name} cannot list a class's members. Use an endpoint, a store or a file.")

    count_exactly = instances = census = sample = members = backward_paths = classes = equivalents = require

    def for_ranking(self, positives: Sequence[str], negatives: Sequence[str]) -> Graph:
        assert self.known
        return NearbyGraph.around(self.known, self._rewritten, positives, negatives)

    def can_list(self, expression: e.ClassExpression) -> bool:
        return False

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = 0) -> list[Count]:
        return [UNKNOWN] * len(expressions)

    def covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        return [None] * len(expressions)

    def usage(self, names: set[str], properties: set[str]) -> tuple[Ontology, set[str]]:
        known = self.known.typed.ontology if self.known else Ontology()
        return Ontology(data_properties=known.data_properties, values=known.values), set()

    @cached_property
    def _schema(self) -> SchemaReader:
        return SchemaReader(self.sources, self.settings, self.known, self.asked)
