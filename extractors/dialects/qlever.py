"""QLever. It reports a time-out as 429, which elsewhere asks for a pause; so only the text tells the two apart."""

from extractors.dialects.dialect import Dialect

QLEVER = Dialect(
    "qlever",
    too_costly=("Operation timed out", "Tried to allocate"),
    time_out_status=429,
    broken_off=("!!!!>># An error has occurred",),
)
