"""How much of a source a fragment holds. What was not fetched is unknown, not absent."""

from dataclasses import dataclass, field

#: Stands for every predicate of a resource.
ANY = "*"


@dataclass
class Coverage:
    #: How many links from the examples the fragment was meant to reach.
    depth: int
    #: Individuals whose classes were fetched, whose outgoing links were, and whose incoming links were.
    typed: set[str] = field(default_factory=set)
    expanded: set[str] = field(default_factory=set)
    linked_to: set[str] = field(default_factory=set)
    #: By predicate, or `ANY`: the individuals that have more outgoing, or incoming, links than the fragment holds.
    cut_outgoing: dict[str, set[str]] = field(default_factory=dict)
    cut_incoming: dict[str, set[str]] = field(default_factory=dict)
    #: Whether some class has superclasses that were asked for but not fetched.
    hierarchy_cut: bool = False
