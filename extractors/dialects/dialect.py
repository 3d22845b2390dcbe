"""What there is to know of a server."""

import re
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    #: As a source's `dialect` key spells it. Empty for a server that has not been recognised.
    name: str = ""
    #: The names of headers, with patterns in their values, by which its replies are known.
    signature: tuple[tuple[str, str], ...] = ()
    #: Patterns in the text of an error, which say that it ran out of time or memory, or expects to.
    too_costly: tuple[str, ...] = ()
    #: A status that means "busy" elsewhere, and here a time-out whatever the text, unless Retry-After comes with it.
    time_out_status: int | None = None
    #: Patterns in a reply that began with status 200, which say that the query was then given up.
    broken_off: tuple[str, ...] = ()
    #: The name and the value of a header that marks a reply as only a part of the answer.
    partial_header: tuple[str, str] | None = None
    #: The header that announces the most rows that a reply may have.
    row_cap_header: str | None = None
    #: Whether a reply that can be parsed always has all rows.
    never_cuts: bool = False
    #: Whether a pattern can be matched once for each row before it, with LATERAL.
    has_lateral: bool = False

    def has_signed(self, headers: Mapping[str, str]) -> bool:
        return any(name in headers and re.search(pattern, headers[name], re.I) for name, pattern in self.signature)


ANY_SERVER = Dialect()
