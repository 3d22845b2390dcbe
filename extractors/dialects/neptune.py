"""Amazon Neptune. Its errors are JSON, with the exception's name as their `code`."""

from extractors.dialects.dialect import Dialect

_EXCEPTIONS = ("(Time|Memory)LimitExceededException",)

NEPTUNE = Dialect("neptune", too_costly=_EXCEPTIONS, broken_off=_EXCEPTIONS)
