"""What `query` gives."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

from dllearn.results import html as h
from dllearn.results.csv import csv_text
from dllearn.results.english import counted
from dllearn.results.files import write_as
from dllearn.results.result import Saved
from reasoning.collector import collector_paused
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, is_blank
from reasoning.querying.construct import Construct
from reasoning.querying.dictionary import term_of
from reasoning.syntax.prefixes import Prefixes

_FORMS = {".csv": "csv", ".tsv": "tsv", ".srj": "sparql-json", ".json": "json"}
_GRAPH_FORMS = {".ttl": "turtle", ".nt": "ntriples"}


def plain(term: str) -> str:
    """An IRI without its brackets, or a literal's text. A triple term stays as it is written."""
    if term[0] == "<":
        return term if term[1] == "<" else term[1:-1]
    found = term_of(term)
    return found if isinstance(found, str) else found.lexical


def _plain_column(terms: Sequence[str]) -> Sequence[str | None]:
    """None for what is unbound. A column of IRIs is stripped as one text."""
    joined = "\n".join(terms)
    if (
        joined.count("<") == len(terms)
        and joined[:1] == "<"
        and joined[-1] == ">"
        and len(iris := joined[1:-1].split(">\n<")) == len(terms)
    ):
        return iris
    return [plain(term) if term else None for term in terms]


def _binding(term: str) -> dict[str, str]:
    if term.startswith("<<"):
        raise InputError("a row holds a triple term, which only the other formats can show")
    if not isinstance(found := term_of(term), Literal):
        return {"type": "bnode", "value": found[2:]} if is_blank(found) else {"type": "uri", "value": found}
    typed = {} if found.datatype == v.STRING else {"datatype": found.datatype}
    kind = {"xml:lang": found.language} if found.language else typed
    return {"type": "literal", "value": found.lexical, **kind}


class Answer(Saved):
    """The attributes are the fields of `dllearn query --json`."""

    def __init__(self, variables: Sequence[str], terms: list[Sequence[str]], boolean: bool | None = None) -> None:
        self.variables, self._size = [each[1:] for each in variables], len(terms)
        self._columns: Sequence[Sequence[str]] = list(zip(*terms, strict=True)) if terms else [() for _ in variables]
        #: Of a CONSTRUCT query, whose rows are triples.
        self._prefixes: Prefixes | None = None
        #: Of an ASK query; else None.
        self.boolean = boolean
        #: Of the inherited properties: each `subject` and `property` that got no value, with the `values` by class.
        self.conflicts: list[dict[str, Any]] = []
        #: "tables", "store" or "endpoint"; and on tables, each `step` with its `expected` and actual `rows`.
        self.engine = "tables"
        self.plan: list[dict[str, Any]] = []
        self.seconds: dict[str, float] = {}
        self.warnings: list[str] = []

    @classmethod
    def _of_columns(cls, variables: Sequence[str], columns: list[list[str]], size: int) -> "Answer":
        answer = cls(variables, [])
        answer._columns, answer._size = columns, size
        return answer

    def _construct(self, construct: Construct, prefixes: Prefixes) -> None:
        """Puts the triples that its rows make in their place."""
        triples = construct.triples([f"?{name}" for name in self.variables], self._terms)
        self.variables, self._size, self._prefixes = ["subject", "predicate", "object"], len(triples), prefixes
        self._columns = [[triple[at] for triple in triples] for at in range(3)]

    @property
    def _terms(self) -> Iterable[Sequence[str]]:
        return zip(*self._columns, strict=True) if self.variables else [()] * self._size

    @cached_property
    @collector_paused()
    def rows(self) -> list[dict[str, str]]:
        """By variable: an IRI, or a literal's text. `text("sparql-json")` has the datatypes too."""
        if not self.variables:
            return [{} for _ in range(self._size)]
        columns = zip(self.variables, self._columns, strict=True)
        name, terms = next(columns)
        rows = [{name: text} if text is not None else {} for text in _plain_column(terms)]
        for name, terms in columns:
            for row, text in zip(rows, _plain_column(terms), strict=True):
                if text is not None:
                    row[name] = text
        return rows

    def to_dict(self) -> dict[str, Any]:
        keys = "variables", "rows", "boolean", "conflicts", "engine", "plan", "seconds", "warnings"
        return {key: getattr(self, key) for key in keys}

    def text(self, form: str) -> str:
        """As "csv", "tsv", "sparql-json" or "json"; and the triples of a CONSTRUCT also as "turtle" or "ntriples"."""
        if form in _GRAPH_FORMS.values():
            return self._triples_as(form)
        if form == "json":
            return self.to_json() + "\n"
        if form == "sparql-json":
            bindings = [
                {name: _binding(term) for name, term in zip(self.variables, row, strict=True) if term}
                for row in self._terms
            ]
            found = {"head": {"vars": self.variables}, "results": {"bindings": bindings}}
            return json.dumps(found if self.boolean is None else {"head": {}, "boolean": self.boolean}) + "\n"
        if self.boolean is not None:
            return f"{str(self.boolean).lower()}\n"
        if form == "csv":
            return csv_text(self.variables, ([term and plain(term) for term in row] for row in self._terms))
        return "".join("\t".join(row) + "\n" for row in ([f"?{name}" for name in self.variables], *self._terms))

    def _triples_as(self, form: str) -> str:
        from extractors.store.spelling import rdf_text

        if self._prefixes is None:
            raise _not_triples(form)
        return rdf_text(self._terms, self._prefixes.namespaces if form == "turtle" else None)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as .csv, .tsv, SPARQL JSON (.srj) or .json; and the triples of a CONSTRUCT also as .ttl or .nt."""
        write_as(path, formats_for(path, self._prefixes is not None), self)

    def _repr_html_(self) -> h.Markup:
        rows = h.table(self.variables, ([row.get(name, "") for name in self.variables] for row in self.rows[:50]))
        size = counted(self._size, "row") if self.boolean is None else self.boolean
        return h.tag("div", rows, h.tag("p", size), h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Answer: {counted(self._size, 'row') if self.boolean is None else self.boolean}>"


def formats_for(path: str | os.PathLike[str], has_triples: bool) -> dict[str, Callable[[Answer], str]]:
    """By the ending of an output file."""
    if not has_triples and (form := _GRAPH_FORMS.get(os.path.splitext(path)[1].lower())):
        raise _not_triples(form)
    return {
        end: partial(Answer.text, form=form) for end, form in (_FORMS | (_GRAPH_FORMS if has_triples else {})).items()
    }


def _not_triples(form: str) -> InputError:
    return InputError(f"only the triples of a CONSTRUCT query can be written as {form}")
