"""QLever."""

from extractors.dialects.dialect import Dialect

QLEVER = Dialect(broken_off=("!!!!>># An error has occurred",))
