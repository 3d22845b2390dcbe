"""What there is to know of a server."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    #: Patterns in the text of an error, which say that a smaller query might succeed.
    too_costly: tuple[str, ...] = ()
    #: Patterns in a reply that began with status 200, which say that the query was then given up.
    broken_off: tuple[str, ...] = ()
    #: The name and the value of a header that marks a reply as only a part of the answer.
    partial_header: tuple[str, str] | None = None
    #: The header that announces the most rows that a reply may have.
    row_cap_header: str | None = None
    #: Whether a pattern can be matched once for each row before it, with LATERAL.
    has_lateral: bool = False
