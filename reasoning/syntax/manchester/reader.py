"""Manchester syntax, in: class expressions."""

import re
from collections.abc import Callable, Container, Iterator
from typing import Any, NamedTuple, NoReturn, TypeVar

from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import canonical
from reasoning.model.ontology import Ontology
from reasoning.model.ranges import check_facet
from reasoning.model.structure import parts
from reasoning.model.terms import Literal
from reasoning.syntax.building import MAX_NESTING, whole_number

T = TypeVar("T")

_TOKEN = r"""(?:
      (?P<name><[^<>\s=][^<>\s]*>|'(?:[^'\\]|\\.)+')
    | (?P<string>"(?:[^"\\]++|\\.)*+")(?P<language>@[A-Za-z]+(?:-[A-Za-z0-9]+)*)?
    | (?P<mark>->|[()\[\]{},]|\^\^|[<>]=?)
    | (?P<word>[^\s()\[\]{},"<>^'][^\s()\[\]{},"<>^]*)
    | (?P<stray>.)
    | (?P<end>\Z)
    )"""
#: Only a document has comments.
_IN_EXPRESSION, _IN_DOCUMENT = (
    re.compile(before + _TOKEN, re.VERBOSE | re.DOTALL) for before in (r"\s*+", r"(?:\s++|\#[^\r\n]*+)*+")
)
#: The end is there so many times, since the parser looks past the next token.
_LOOKAHEAD = 3
_RESTRICTIONS: dict[str, tuple[Any, Any]] = {
    "some": (e.ObjectSomeValuesFrom, e.DataSomeValuesFrom),
    "only": (e.ObjectAllValuesFrom, e.DataAllValuesFrom),
    "min": (e.ObjectMinCardinality, e.DataMinCardinality),
    "max": (e.ObjectMaxCardinality, e.DataMaxCardinality),
    "exactly": (e.ObjectExactCardinality, e.DataExactCardinality),
}
_AFTER_PROPERTY = {*_RESTRICTIONS, "value", "self"}
KEYWORDS = {*_AFTER_PROPERTY, "and", "that", "or", "not", "inverse"}
_FACETS = {symbol.lower(): facet for facet, symbol in v.FACET_NAMES.items()}
_CAPITALISED = ("Self", "minLength", "maxLength", "langRange", "totalDigits", "fractionDigits")
_BARE_LITERALS = (
    (r"[+-]?[0-9]+", v.INTEGER),
    (r"[+-]?[0-9]*\.[0-9]+", v.DECIMAL),
    (r"[+-]?[0-9]*\.?[0-9]+[eE][+-]?[0-9]+", v.DOUBLE),
    (r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?[fF]", v.FLOAT),
    (r"true|false", v.BOOLEAN),
)
_BARE_NAMES = {"Thing": e.THING.iri, "Nothing": e.NOTHING.iri}
BARE_DATATYPES = {"integer", "int", "decimal", "double", "float", "string", "boolean", "date", "dateTime", "gYear"}


class _Token(NamedTuple):
    kind: str
    text: str
    column: int
    language: str = ""
    #: What keywords and marks are compared with.
    key: str = ""


def parse_manchester(
    text: str,
    resolve: Callable[[str], str],
    data_properties: Container[str] = frozenset(),
    resolve_property: Callable[[str], str] | None = None,
) -> e.ClassExpression:
    """Read a class expression.

    `resolve` turns a name as written (`<IRI>`, a CURIE, a bare name or a label) into an IRI; or for a property,
    `resolve_property` if there is one. A property is read as a data property when
    it is among `data_properties`, or when a literal or a built-in datatype follows it.
    """
    parser = Parser(text, resolve, data_properties)
    parser.resolve_property = resolve_property or resolve
    return parser.whole()


def unquoted(text: str) -> str:
    """A control character may be written by its number, as in \\u000a."""

    def meant(escape: re.Match[str]) -> str:
        return escape[2] or chr(int(escape[1], 16))

    return re.sub(r"\\(?:u00([01789][0-9a-f])|(.))", meant, text[1:-1], flags=re.DOTALL) if "\\" in text else text[1:-1]


class Parser:
    #: Further words that are no names.
    reserved: frozenset[str] = frozenset()
    is_document = False

    def __init__(self, text: str, resolve: Callable[[str], str], data_properties: Container[str]) -> None:
        self.text, self.resolve, self.data_properties = text, resolve, data_properties
        self.resolve_property = self.resolve_individual = resolve
        self.tokens: list[_Token] = []
        self.position = self.nesting = 0
        self.last_property = ""
        is_document, add, make = self.is_document, self.tokens.append, tuple.__new__
        for match in (_IN_DOCUMENT if is_document else _IN_EXPRESSION).finditer(text):
            kind, key, language = match.lastgroup or "", "", ""
            if kind in ("word", "mark"):
                # In a document, a class may well be called Value.
                key = key.lower() if (key := match[kind]) in _CAPITALISED or not is_document else key
            elif kind == "language":
                kind, language = "string", match[kind][1:]
            elif kind == "stray":
                self.refuse("a quote is not closed, or a character does not belong here", match.end())
            elif kind == "end":
                break
            add(make(_Token, (kind, match[kind], match.start(kind) + 1, language, key)))
        self.tokens += [_Token("end", "", len(text.rstrip()) + 1)] * _LOOKAHEAD

    def refuse(self, problem: str, column: int) -> NoReturn:
        shown = self.text if len(self.text) <= 200 else self.text[:200] + "…"
        raise InputError(f"in the expression {shown!r}, column {column}: {problem}")

    def fail(self, expected: str) -> NoReturn:
        token = self.peek()
        self.refuse(f"expected {expected}, found {repr(token.text) if token.text else 'the end'}", token.column)

    def whole(self) -> e.ClassExpression:
        expression = self.description()
        if self.peek().kind != "end":
            self.fail("'and', 'or' or the end")
        return expression

    def peek(self, ahead: int = 0) -> _Token:
        return self.tokens[self.position + ahead]

    def take(self, *keys: str) -> bool:
        found = self.tokens[self.position].key in keys
        self.position += found
        return found

    def expect(self, key: str) -> None:
        if not self.take(key):
            self.fail(repr(key))

    def series(self, read: Callable[[], T], *separators: str) -> frozenset[T]:
        return frozenset(self.sequence(read, *separators))

    def sequence(self, read: Callable[[], T], *separators: str) -> tuple[T, ...]:
        items = [read()]
        while self.take(*separators):
            items.append(read())
        return tuple(items)

    def joined(self, read: Callable[[], T], kind: Callable[[frozenset[T]], T], *separators: str) -> T:
        items = self.series(read, *separators)
        return kind(items) if len(items) > 1 else next(iter(items))

    def deeper(self, read: Callable[[], T]) -> T:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            self.refuse(f"it is nested more than {MAX_NESTING} deep", self.peek().column)
        result = read()
        self.nesting -= 1
        return result

    def at_name(self) -> bool:
        token = self.tokens[self.position]
        return token.kind in ("name", "word") and token.key not in KEYWORDS and token.key not in self.reserved

    def at_literal(self) -> bool:
        return self.peek().kind == "string" or bare_literal(self.peek()) is not None

    def name(self, what: str = "a name", resolve: Callable[[str], str] | None = None) -> str:
        if not self.at_name():
            self.fail(what)
        token = self.peek()
        self.position += 1
        try:
            return _BARE_NAMES.get(token.text) or (resolve or self.resolve)(
                unquoted(token.text) if token.text.startswith("'") else token.text
            )
        except InputError as error:
            self.refuse(str(error), token.column)

    def individual(self) -> str:
        return self.name("an individual", self.resolve_individual)

    def description(self) -> e.ClassExpression:
        return self.joined(
            lambda: self.joined(self.primary, e.ObjectIntersectionOf, "and", "that"), e.ObjectUnionOf, "or"
        )

    def primary(self) -> e.ClassExpression:
        if self.take("not"):
            return e.ObjectComplementOf(self.deeper(self.primary))
        if self.take("("):
            inner = self.deeper(self.description)
            self.expect(")")
            return inner
        if self.take("{"):
            individuals = self.series(self.individual, ",")
            self.expect("}")
            return e.ObjectOneOf(individuals)
        if self.take("inverse"):
            return self.restriction(self.inverse())
        iri = self.name(
            "a class, a property or '('", self.resolve_property if self.peek(1).key in _AFTER_PROPERTY else None
        )
        return self.restriction(e.ObjectProperty(iri)) if self.peek().key in _AFTER_PROPERTY else e.Class(iri)

    def inverse(self) -> e.ObjectInverseOf:
        bracketed = self.take("(")
        role = e.ObjectInverseOf(e.ObjectProperty(self.name("a property", self.resolve_property)))
        if bracketed:
            self.expect(")")
        return role

    def restriction(self, role: e.ObjectPropertyExpression) -> e.ClassExpression:
        keyword = self.peek().key
        if not self.take(*_AFTER_PROPERTY):
            self.fail("some, only, value, min, max, exactly or Self")
        if keyword == "self":
            return e.ObjectHasSelf(role)
        numbers = []
        if keyword in ("min", "max", "exactly"):
            if (number := whole_number(self.peek().key)) is None:
                self.fail("a whole number")
            numbers.append(number)
            self.position += 1
        self.last_property = e.role_iri(role)
        data = isinstance(role, e.ObjectProperty) and (role.iri in self.data_properties or self.data_follows())
        prop = e.DataProperty(e.role_iri(role))
        if keyword == "value":
            return e.DataHasValue(prop, self.literal()) if data else e.ObjectHasValue(role, self.individual())
        filler: e.ClassExpression | e.DataRange = e.ANY_LITERAL if data else e.THING
        if not numbers or self.at_name() or self.peek().key in ("(", "{", "not", "inverse"):
            filler = self.deeper(self.data_primary) if data else self.deeper(self.primary)
        built: e.ClassExpression = _RESTRICTIONS[keyword][data](*numbers, prop if data else role, filler)
        return built

    def data_follows(self) -> bool:
        ahead = 0
        while self.peek(ahead).key in ("(", "{", "not") and ahead <= MAX_NESTING:
            ahead += 1
        token, following = self.peek(ahead), self.peek(ahead + 1)
        is_word = token.key in KEYWORDS or token.key in self.reserved
        if following.key in _AFTER_PROPERTY or is_word or token.kind in ("mark", "end"):
            return False
        if token.kind == "string" or following.key == "[" or token.text in BARE_DATATYPES or bare_literal(token):
            return True
        try:
            return self.is_datatype(self.resolve(token.text))
        except InputError:
            return False

    def is_datatype(self, iri: str) -> bool:
        return iri.startswith(v.XSD) or iri in v.OWL_DATATYPES

    def data_range(self) -> e.DataRange:
        return self.joined(lambda: self.joined(self.data_primary, e.DataIntersectionOf, "and"), e.DataUnionOf, "or")

    def data_primary(self) -> e.DataRange:
        if self.take("not"):
            return e.DataComplementOf(self.deeper(self.data_primary))
        if self.take("("):
            inner = self.deeper(self.data_range)
            self.expect(")")
            return inner
        if self.take("{"):
            literals = self.series(self.literal, ",")
            self.expect("}")
            return e.DataOneOf(literals)
        datatype = self.datatype()
        if not self.take("["):
            return datatype
        facets = self.series(lambda: self.facet(datatype), ",")
        self.expect("]")
        return e.DatatypeRestriction(datatype, facets)

    def datatype(self) -> e.Datatype:
        if self.peek().text in BARE_DATATYPES:
            self.position += 1
            return e.Datatype(v.XSD + self.peek(-1).text)
        return e.Datatype(self.name("a datatype"))

    def facet(self, datatype: e.Datatype) -> e.FacetRestriction:
        token = self.peek()
        if not (self.is_document or _FACETS.get(token.key) in v.FACET_SYMBOLS) or not self.take(*_FACETS):
            self.fail("a facet such as >= or <=")
        bound = self.bound(datatype) if token.key[0] in "<>" else self.typed_literal()
        facet = e.FacetRestriction(_FACETS[token.key], bound)
        try:
            if not self.is_document:
                check_facet(datatype, facet)
        except InputError as error:
            self.refuse(str(error), token.column)
        return facet

    def bound(self, datatype: e.Datatype) -> Literal:
        """Protégé writes it without its datatype; and 0.1 as a float is a little more than 0.1."""
        is_bare, bound = self.peek().kind == "word", self.typed_literal()
        return (
            Literal(bound.lexical, datatype.iri) if is_bare and (self.is_document or datatype.iri == v.FLOAT) else bound
        )

    def literal(self) -> Literal:
        """A value of the last property."""
        return self.typed_literal()

    def typed_literal(self) -> Literal:
        token = self.peek()
        literal = Literal(unquoted(token.text)) if token.kind == "string" else bare_literal(token)
        if literal is None:
            self.fail("a literal")
        self.position += 1
        if token.language:
            literal = Literal(literal.lexical, v.LANG_STRING, token.language.lower())
        elif token.kind == "string" and self.take("^^"):
            literal = Literal(literal.lexical, self.datatype().iri)
        if not self.is_document and canonical(literal) is None:
            self.refuse(f"{literal.lexical!r} is not a value of <{literal.datatype}>", token.column)
        return literal


def bare_literal(token: _Token) -> Literal | None:
    for pattern, datatype in _BARE_LITERALS if token.kind == "word" else ():
        if re.fullmatch(pattern, token.text):
            return Literal(token.text[:-1] if datatype == v.FLOAT else token.text, datatype)
    return None


def misplaced(expression: e.ClassExpression, used: Ontology, shorten: Callable[[str], str]) -> Iterator[str]:
    """A sentence for each name that stands where one of another kind belongs."""
    classes, individuals = used.classes, used.individuals
    for part in parts(expression):
        if isinstance(part, e.Class | e.Datatype) and part.iri in individuals and part.iri not in classes:
            yield f"{shorten(part.iri)} is an individual, and no class. After a property, write `value` before it."
        elif isinstance(part, e.Datatype) and part.iri in classes:
            yield f"{shorten(part.iri)} is a class, but the property before it has literals as its values"
        elif isinstance(part, e.ObjectHasValue) and part.individual in classes and part.individual not in individuals:
            yield f"{shorten(part.individual)} is a class, and no individual. Write `some` before it, not `value`."
        elif isinstance(part, e.ObjectOneOf):
            for name in sorted((part.individuals & classes) - individuals):
                yield f"{shorten(name)} is a class, and no individual. Join classes by `or`, without braces."
        elif isinstance(part, e.DataProperty) and part.iri in used.object_properties - used.data_properties:
            yield f"the values of {shorten(part.iri)} are resources, not literals"
