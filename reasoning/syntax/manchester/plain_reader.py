"""Manchester syntax as dllearn shows it to people, and as they type it: with plain dates, numbers and words."""

import re
from collections.abc import Callable, Collection, Container
from datetime import datetime, timedelta
from typing import NoReturn

from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC, canonical
from reasoning.model.terms import Literal, local_name
from reasoning.syntax.manchester.advice import advice_for, example_of
from reasoning.syntax.manchester.reader import BARE_DATATYPES, KEYWORDS, Parser, bare_literal, unquoted

#: By their local names. Most are also words that a class may have for its name.
_DATATYPES = {local_name(each): each for each in (*v.OWL_DATATYPES, *CALENDAR_PATTERNS)}
_FROM, _BEFORE = v.XSD + "minInclusive", v.XSD + "maxExclusive"
_TRUTHS = {"yes": "true", "no": "false", "1": "true", "0": "false"}


def is_plain_name(text: str) -> bool:
    """Whether it is read as a name wherever it stands, without quotes."""
    is_special = text.lower() in KEYWORDS or text in BARE_DATATYPES or text in ("Thing", "Nothing", "true", "false")
    return re.fullmatch(r"[^\W\d][\w-]*", text) is not None and not is_special and text not in ("INF", "NaN")


def is_plain_datatype(iri: str) -> bool:
    """Whether its local name is read as it."""
    return _DATATYPES.get(local_name(iri)) == iri


class PlainParser(Parser):
    """What a plain value is depends on its property: 1930 may be a number, a year, a text or a row of a table."""

    def __init__(
        self,
        text: str,
        resolve: Callable[[str], str],
        data_properties: Container[str],
        object_properties: Container[str] = (),
        datatypes_of: Callable[[str], Collection[str]] = lambda prop: (),
    ) -> None:
        super().__init__(text, resolve, data_properties)
        self._object_properties, self._datatypes_of, self._is_in_set = object_properties, datatypes_of, False
        #: Of the restriction that is being read.
        self.role: e.ObjectPropertyExpression | None = None
        #: The last value, if it was written as a day and read as that day's first moment.
        self._day: Literal | None = None

    def restriction(self, role: e.ObjectPropertyExpression) -> e.ClassExpression:
        outer, self.role = self.role, role
        try:
            return self._all_day(super().restriction(role))
        finally:
            self.role = outer

    def _all_day(self, part: e.ClassExpression) -> e.ClassExpression:
        """Where the values have times, a day stands for each of its moments."""
        if not isinstance(part, e.DataHasValue) or part.literal != self._day or not (end := _day_after(part.literal)):
            return part
        facets = frozenset({e.FacetRestriction(_FROM, part.literal), e.FacetRestriction(_BEFORE, end)})
        return e.DataSomeValuesFrom(part.property, e.DatatypeRestriction(e.Datatype(v.DATE_TIME), facets))

    def facet(self, datatype: e.Datatype) -> e.FacetRestriction:
        facet = super().facet(datatype)
        later = {"<=": _BEFORE, ">": _FROM}.get(v.FACET_NAMES[facet.facet])
        end = later and facet.value == self._day and _day_after(facet.value)
        return e.FacetRestriction(later, end) if later and end else facet

    def refuse(self, problem: str, column: int) -> NoReturn:
        advice = advice_for(self.text)
        super().refuse(
            f"{problem.removesuffix(' Write an IRI or a CURIE.').rstrip('.')}{'.' * (problem[-1] != '?')} {advice}"
            if advice
            else problem,
            column,
        )

    def fail(self, expected: str) -> NoReturn:
        token = self.peek()
        found = f"expected {expected}, found {repr(token.text) if token.text else 'the end'}"
        if expected.startswith("a class") and token.key in KEYWORDS and self.peek(1).key in KEYWORDS:
            super().refuse(f"{found}. If that is a name, put it in single quotes: '{token.text}'", token.column)
        self.refuse(found if advice_for(self.text) else f"{found}. {example_of(expected)}", token.column)

    def individual(self) -> str:
        if (token := self.peek()).kind != "string":
            return super().individual()
        self.position += 1
        try:
            return self.resolve_individual(unquoted(token.text))
        except InputError as error:
            self.refuse(str(error), token.column)

    def data_follows(self) -> bool:
        """After a property of things, a number or a text is a thing's name if it can be one."""
        token = self.peek(self.peek().key == "{")
        if self.last_property not in self._object_properties or self.peek(1).key in ("[", "^^") or token.language:
            return super().data_follows()
        try:
            resolve = (
                self.resolve_individual if self.peek(-1).key == "value" or self.peek().key == "{" else self.resolve
            )
            is_name = token.kind != "mark" and (
                token.kind == "string" or token.text in BARE_DATATYPES or bare_literal(token)
            )
            return (
                not (is_name and resolve(unquoted(token.text) if token.kind == "string" else token.text))
                and super().data_follows()
            )
        except InputError:
            return super().data_follows()

    def data_primary(self) -> e.DataRange:
        self._is_in_set = self.peek().key == "{"
        try:
            return super().data_primary()
        finally:
            self._is_in_set = False

    def datatype(self) -> e.Datatype:
        if self.peek().text in _DATATYPES:
            self.position += 1
            return e.Datatype(_DATATYPES[self.peek(-1).text])
        return super().datatype()

    def bound(self, datatype: e.Datatype) -> Literal:
        token, self._day = self.peek(), None
        if datatype.iri not in CALENDAR_PATTERNS or self.peek(1).key == "^^" or token.kind not in ("word", "string"):
            number = self._grouped() or (token.text in ("INF", "-INF") and self._taken(Literal(token.text, v.DOUBLE)))
            return (
                number._replace(datatype=v.FLOAT)
                if number and datatype.iri == v.FLOAT
                else number or super().bound(datatype)
            )
        text = unquoted(token.text) if token.kind == "string" else token.text
        if not (found := _as(text, datatype.iri)):
            form = {v.YEAR: "2020", v.YEAR_MONTH: "2020-01", v.DATE: "2020-01-31"}.get(
                datatype.iri, "2020-01-31T12:00:00"
            )
            self.refuse(f"{text!r} is no {local_name(datatype.iri)}. Write it as {form}", token.column)
        self._day = found if found.lexical != text and found.datatype == v.DATE_TIME else None
        return self._taken(found)

    def _taken(self, literal: Literal) -> Literal:
        self.position += 1
        return literal

    def _grouped(self) -> Literal | None:
        """1,000,000 is one number. In a set it is so only if spaces set the others apart, or a group begins with 0."""
        start = self.peek().column - 1
        found = re.compile(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?(?![\w.])").match(self.text, start)
        if not found or self.peek().kind != "word":
            return None
        listed = self.text[self.text.rfind("{", 0, start) + 1 :].partition("}")[0]
        if self._is_in_set and not re.search(r",\s|,0[0-9]", listed):
            return None
        self.position += 2 * found[0].count(",") + 1
        return Literal(found[0].replace(",", ""), v.DECIMAL if found[2] else v.INTEGER)

    def literal(self) -> Literal:
        token, used, self._day = self.peek(), self._datatypes_of(self.last_property), None
        if token.language or self.peek(1).key == "^^" or token.kind in ("mark", "end") or token.key in KEYWORDS:
            return self.typed_literal()
        is_quoted = token.text[0] in "\"'"
        plain = self._grouped() or self._taken(bare_literal(token) or Literal(token.text))
        text = unquoted(token.text) if is_quoted else plain.lexical
        if is_quoted or plain.datatype == v.STRING:
            dated = (
                None
                if is_quoted
                else next(filter(None, (_as(text, each) for each in (v.DATE, v.DATE_TIME, v.YEAR_MONTH))), None)
            )
            plain = dated or (Literal(text, v.DOUBLE) if token.text in ("INF", "-INF", "NaN") else Literal(text))
        kinds = set(used) & NUMERIC if plain.datatype in NUMERIC else set(used) & {plain.datatype}
        if kinds == {v.FLOAT} or not kinds:
            written = text if is_quoted or "," in self.text[token.column - 1 :][:5] else token.text
            others = (_as(written, each) for each in sorted(kinds or used, key=lambda each: (each == v.STRING, each)))
            if found := next(filter(None, others), None):
                self._day = found if found.lexical != written and found.datatype == v.DATE_TIME else None
                return found
            if plain.datatype == v.STRING and not is_quoted and not {v.STRING, v.LANG_STRING} & set(used):
                self.position -= 1
                self.fail("a literal")
        return plain


def _day_after(start: Literal) -> Literal | None:
    try:
        return start._replace(lexical=(datetime.fromisoformat(start.lexical) + timedelta(1)).isoformat())
    except (ValueError, OverflowError):
        return None


def _as(text: str, datatype: str) -> Literal | None:
    if datatype == v.BOOLEAN:
        text = _TRUTHS.get(text.lower(), text.lower())
    elif datatype == v.DATE_TIME and re.fullmatch("-?[0-9]+-[0-9]+-[0-9]+", text):
        text += "T00:00:00"
    elif datatype == v.YEAR and re.fullmatch("-?[0-9]{1,3}", text):
        text = f"{int(text):0{4 + text.startswith('-')}d}"
    return Literal(text, datatype) if canonical(Literal(text, datatype)) else None
