"""What to extract."""

from dataclasses import dataclass

from extractors.sources.filters import EVERYTHING, Filters
from reasoning.model.terms import category_name


@dataclass(frozen=True)
class Plan:
    #: 0 is the examples alone, 1 their own triples, 2 their neighbours' too.
    depth: int = 2
    filters: Filters = EVERYTHING
    incoming: bool = False
    close_after_recursion: bool = True
    superclasses: bool = True
    property_information: bool = True
    #: Also fetch what inference at the `owl` level needs.
    owl: bool = False
    class_types_as_subclasses: bool = False
    max_triples: int = 1_000_000
    #: For one resource and one predicate, in either direction.
    max_fan_out: int = 1000
    #: How many steps to go up from a class; None for no bound.
    max_class_depth: int | None = None
    #: Whether that bound is for Wikipedia's categories alone.
    bounds_only_categories: bool = False

    def class_depth(self, name: str) -> int | None:
        return None if self.bounds_only_categories and not category_name(name) else self.max_class_depth
