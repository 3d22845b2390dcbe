"""What `query` gives."""

import json
import os
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from dllearn.results import html as h
from dllearn.results.csv import csv_text
from dllearn.results.english import counted
from dllearn.results.files import write_as
from dllearn.results.result import Saved
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, is_blank
from reasoning.querying.tables import term_of


def plain(term: str) -> str:
    """An IRI without its brackets, or a literal's text. A triple term stays as it is written."""
    if term[0] == "<":
        return term if term[1] == "<" else term[1:-1]
    found = term_of(term)
    return found if isinstance(found, str) else found.lexical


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
        self.variables, self._terms = [each[1:] for each in variables], terms
        #: Of an ASK query; else None.
        self.boolean = boolean
        #: Of the inherited properties: each `subject` and `property` that got no value, with the `values` by class.
        self.conflicts: list[dict[str, Any]] = []
        #: "tables", "store" or "endpoint"; and on tables, each `step` with its `expected` and actual `rows`.
        self.engine = "tables"
        self.plan: list[dict[str, Any]] = []
        self.seconds: dict[str, float] = {}
        self.warnings: list[str] = []

    @cached_property
    def rows(self) -> list[dict[str, str]]:
        """By variable: an IRI, or a literal's text. `text("sparql-json")` has the datatypes too."""
        if len(self.variables) == 1:
            (name,) = self.variables
            return [
                {name: term[1:-1] if term[0] == "<" != term[1] else plain(term)} if term else {}
                for (term,) in self._terms
            ]
        return [
            {name: plain(term) for name, term in zip(self.variables, row, strict=True) if term} for row in self._terms
        ]

    def to_dict(self) -> dict[str, Any]:
        keys = "variables", "rows", "boolean", "conflicts", "engine", "plan", "seconds", "warnings"
        return {key: getattr(self, key) for key in keys}

    def text(self, form: str) -> str:
        """As "csv", "tsv", "sparql-json" or "json"."""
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

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it as .csv, .tsv, SPARQL JSON (.srj) or .json."""
        write_as(path, FORMATS, self)

    def _repr_html_(self) -> h.Markup:
        rows = h.table(self.variables, ([row.get(name, "") for name in self.variables] for row in self.rows[:50]))
        size = counted(len(self._terms), "row") if self.boolean is None else self.boolean
        return h.tag("div", rows, h.tag("p", size), h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Answer: {counted(len(self._terms), 'row') if self.boolean is None else self.boolean}>"


#: By the ending of an output file.
FORMATS = {
    ending: partial(Answer.text, form=form)
    for ending, form in {".csv": "csv", ".tsv": "tsv", ".srj": "sparql-json", ".json": "json"}.items()
}
