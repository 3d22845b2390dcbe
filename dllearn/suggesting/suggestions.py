"""What `suggest` gives."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dllearn.results import html as h
from dllearn.results.csv import csv_text
from dllearn.results.english import counted, estimated
from dllearn.results.files import check_output, write_whole
from dllearn.results.owl import closed_world_note, scored, stand_alone
from dllearn.results.result import Saved, Solution
from extractors.files.serializing import ending_of
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.labels import readable
from reasoning.model.structure import names_in
from reasoning.syntax.functional.reader import parse_expression

#: How many misfits, and candidates, a notebook shows.
SHOWN = 20


@dataclass(frozen=True)
class Suggestion(Solution):
    """A solution as an axiom. Its `precision`, `recall`, `f1` and `instance_count` are of the whole source."""

    #: "EquivalentTo" or "SubClassOf".
    axiom: str
    #: Whether it fits well enough to be proposed, and does not clash.
    recommended: bool
    #: Whether the ontology says so already.
    implied: bool
    #: Whether it contradicts the ontology's disjointness.
    clash: bool
    #: Whether it has `not`, `only` or `max`, which an OWL reasoner reads otherwise than the counts do.
    closed_world: bool
    #: Where the figure is an estimate: the least and the most that it is likely to be. None where it is exact.
    precision_interval: list[float] | None = field(default=None, kw_only=True)
    recall_interval: list[float] | None = field(default=None, kw_only=True)

    def _figures(self, places: int = 0) -> tuple[str, str]:
        return estimated(self.precision, self.precision_interval, places), estimated(
            self.recall, self.recall_interval, places
        )

    @property
    def _remarks(self) -> str:
        is_untold = self.precision_interval == [0, 1]
        weak = not (self.recommended or self.clash or is_untold)
        marks = (self.implied, "already implied"), (self.clash, "clashes with disjointness"), (weak, "fits poorly")
        return ", ".join(
            text
            for applies, text in (*marks, (is_untold, "not counted"), (self.closed_world, "closed world"))
            if applies
        )


@dataclass(frozen=True, repr=False)
class Suggestions(Saved):
    """The fields are those of `dllearn suggest --json`."""

    #: The IRI of the class.
    term: str
    members: int
    #: "defined", "no_good_definition", "few_members" or "no_members".
    verdict: str
    #: The verdict as a sentence.
    message: str
    #: Definitions, best first, and then necessary conditions.
    solutions: list[Suggestion] = field(default_factory=list)
    #: Of the first solution: the members that do not fit it, and the others that do.
    misfits: list[str] = field(default_factory=list)
    candidates: list[str] = field(default_factory=list)
    #: The first solution's conjuncts, each as `manchester` and `english`, with the `misfits` that fail it.
    parts: list[dict[str, Any]] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    inference: str = ""
    examples: dict[str, Any] = field(default_factory=dict)
    fragment: dict[str, Any] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    #: Whether the class is too large to be counted. Then `members` is a lower bound, and the figures are estimates.
    members_capped: bool = False
    #: None if the misfits and the candidates are all that there are; and else the most that such a list has.
    list_limit: int | None = None
    #: Those of the candidates that are in a class which is disjoint with this one.
    disjoint_candidates: list[str] = field(default_factory=list)
    #: For a review, and else None. By misfit, the [predicate, object] pairs that make it a member; the superclasses
    #: that it would leave with them (`lost`); those that axioms keep in the class (`inferred`); the pair that makes a
    #: `member` of a candidate; and the named `graph` that all are in.
    statements: dict[str, Any] | None = None

    def failures(self, form: str = "manchester") -> dict[str, list[str]]:
        """By misfit: the parts that it fails, as `manchester` or `english`."""
        found: dict[str, list[str]] = {name: [] for name in self.misfits}
        for part in self.parts:
            for name in part["misfits"]:
                found[name].append(part[form])
        return found

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the axioms as OWL, the misfits and candidates as .csv, or everything as .json."""
        check_suggestions_path(target := Path(path))
        form = FORMATS.get(target.suffix.lower())
        write_whole(target, form(self).encode() if form else suggested_ontology([self], target))

    def _csv(self) -> str:
        rows = [
            ("misfit", name, readable(name, self.labels), "; ".join(parts)) for name, parts in self.failures().items()
        ]
        rows += [("candidate", name, readable(name, self.labels), "") for name in self.candidates]
        return csv_text(("kind", "iri", "label", "fails"), rows)

    def _repr_html_(self) -> h.Markup:
        return h.tag("div", h.tag("p", self.message), self._details(), h.notes(self.warnings))

    def _details(self, review: dict[str, Any] | None = None) -> h.Markup:
        """With a `review`, each of its items has a place for buttons."""
        items = review or {}

        def place(kind: str, number: int, name: str) -> h.Markup:
            return (
                h.tag("span", **{"data-item": items[kind][number]["id"], "data-name": name}) if review else h.Markup()
            )

        rows = []
        for number, each in enumerate(self.solutions):
            both = h.joined([each.english, h.Markup("<br>"), h.tag("code", each.manchester)])
            rows.append([each.axiom, both, *each._figures(1), each._remarks])
            rows[-1] += [place("axioms", number, each.english)] * bool(review)
        columns = ["axiom", "class expression", "precision", "recall", "remarks", *["decision"] * bool(review)]
        found, failures = [h.table(columns, rows)] if rows else [], self.failures("english")
        for noun, every in (("misfit", self.misfits), ("candidate", self.candidates)):
            lines = []
            for number, name in enumerate(every[: len(items[f"{noun}s"]) if review else SHOWN]):
                label, fails = readable(name, self.labels), "; nor ".join(failures.get(name, ()))
                note = items[f"{noun}s"][number].get("note") if review else None
                caution = h.tag("small", f" If accepted: {note}.", class_="caution") if note else ""
                words = h.tag("span", h.link(name, label), f": is not {fails}" * bool(fails), caution)
                lines.append(h.joined([words, place(f"{noun}s", number, label)]))
            if every:
                summary = h.tag("summary", counted(len(every), noun, is_capped=bool(self.list_limit)))
                found.append(h.tag("details", summary, h.listing(lines, len(every)), **{"data-noun": f"{noun}s"}))
        return h.joined(found)

    def __repr__(self) -> str:
        return f"<Suggestions: {self.message}>"


#: By the ending of an output file. Any other ending names an OWL syntax.
FORMATS: dict[str, Callable[[Suggestions], str]] = {
    ".csv": Suggestions._csv,
    ".json": lambda found: f"{found.to_json()}\n",
}


def check_suggestions_path(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        ending_of(path, also=(".csv",))
    check_output(path)


def axiom_of(found: Suggestions, each: Suggestion) -> a.Axiom:
    named, expression = e.Class(found.term), parse_expression(each.functional)
    figures = {"precision": each.precision, "recall": each.recall, "f1": each.f1, "members": found.members}
    comment = each.english + " (estimated: precision {}, recall {})".format(*each._figures()) * bool(
        each.precision_interval
    )
    comment += f". Note: {note}." if (note := closed_world_note(expression)) else ""
    annotations = scored(**figures, implied=each.implied, comment=comment)
    if each.axiom == "SubClassOf":
        return a.SubClassOf(named, expression, annotations=annotations)
    return a.EquivalentClasses(frozenset({named, expression}), annotations=annotations)


def suggested_ontology(classes: Iterable[Suggestions], path: Path) -> bytes:
    """What is recommended, but only the best definition of each class: two would say that they are equivalent."""
    axioms: list[a.Axiom] = []
    labels: dict[str, str] = {}
    for found in classes:
        recommended = [each for each in found.solutions if each.recommended]
        definitions = [each for each in recommended if each.axiom == "EquivalentTo"]
        for each in definitions[:1] + [each for each in recommended if each.axiom == "SubClassOf"]:
            axioms.append(axiom_of(found, each))
            names = {found.term, *names_in(parse_expression(each.functional))}
            labels |= {name: found.labels[name] for name in names & found.labels.keys()}
    return stand_alone(axioms, labels, path)
