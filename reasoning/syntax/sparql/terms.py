"""Terms in SPARQL. Every IRI and literal enters a query through here, so none can break out of it."""

from collections.abc import Callable, Iterable, Sequence

from reasoning.errors import InputError
from reasoning.model.names import NameSet
from reasoning.model.property_paths import Either, Path, Repeated, Step
from reasoning.model.terms import is_writable
from reasoning.syntax.prefixes import Prefixes

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t", "\b": "\\b", "\f": "\\f"})


def iri_ref(iri: str) -> str:
    if not is_writable(iri):
        raise InputError(f"{iri!r} cannot stand in a SPARQL query: it is no absolute IRI, or holds a space or a quote")
    return f"<{iri}>"


def string(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


def is_quotable(text: str) -> bool:
    """Whether all engines read it alike. Some undo `\\u` before they parse, or stop at a control character."""
    return "\\u" not in text.lower() and all(char >= " " or char in "\n\r\t" for char in text)


def has_text(variable: str, text: str) -> str:
    """A condition. Outside ASCII, Virtuoso does not find the STR of a stored literal equal to a constant."""
    if text.isascii():
        return f"STR({variable}) = {string(text)}"
    return f"STRSTARTS(STR({variable}), {string(text)}) && STRENDS({string(text)}, STR({variable}))"


def is_one_of(term: str, listed: Sequence[str]) -> str:
    """A condition. Virtuoso gets a list of one wrong, so that is written as a comparison."""
    return f"{term} = {listed[0]}" if len(listed) == 1 else f"{term} IN ({', '.join(listed)})"


def among(variable: str, iris: Iterable[str]) -> str:
    return is_one_of(variable, [iri_ref(iri) for iri in sorted(iris)])


def in_names(variable: str, names: NameSet) -> str:
    """A condition, in brackets, for a variable that is bound to an IRI."""
    tests = [among(variable, names.iris)] if names.iris else []
    tests += [f"STRSTARTS(STR({variable}), {string(namespace)})" for namespace in names.namespaces]
    return f"({' || '.join(tests) or 'false'})"


def path_text(path: Path, names: Callable[[str], Iterable[str]]) -> str:
    """`names` writes the predicates that count as a property."""

    def alternatives(part: Path) -> list[str]:
        match part:
            case Step(predicate, is_inverse):
                return ["^" * is_inverse + each for each in names(predicate)]
            case Either(paths):
                return [each for own in paths for each in alternatives(own)]
            case Repeated(inner, least):
                return [f"({'|'.join(dict.fromkeys(alternatives(inner)))}){'*+'[least]}"]
        return ["/".join(path_text(each, names) for each in part.paths)]

    own = list(dict.fromkeys(alternatives(path)))
    return f"({'|'.join(own)})" if own[1:] else own[0]


class Spelling:
    """Writes IRIs as prefixed names where it can, and remembers which prefixes a query has to declare."""

    def __init__(self, prefixes: Prefixes) -> None:
        self._prefixes = prefixes
        self._used: set[str] = set()

    def __call__(self, iri: str) -> str:
        full, parts = iri_ref(iri), self._prefixes.split(iri)
        # Virtuoso reads less than the standard allows in a prefixed name.
        if parts is None or not parts[1].isascii() or "." in parts[1] or not parts[1][0].isalpha():
            return full
        self._used.add(parts[0])
        return ":".join(parts)

    def declarations(self) -> list[str]:
        return [f"PREFIX {prefix}: {iri_ref(self._prefixes.namespaces[prefix])}" for prefix in sorted(self._used)]
