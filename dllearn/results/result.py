"""What `learn` gives."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from dllearn.results import html as h
from dllearn.results.english import percent
from dllearn.results.files import write_as

#: Of the JSON that dllearn prints and saves. Fields may be added within a version; none is taken away or changed.
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Solution:
    """One class expression, in every syntax, and how it fits the examples."""

    manchester: str
    #: Manchester syntax with labels in place of names: for reading.
    labelled: str
    functional: str
    dl: str
    english: str
    sparql: str
    #: Why the query may not return exactly the expression's instances; None if it does.
    sparql_note: str | None
    length: int
    accuracy: float
    precision: float
    recall: float
    f1: float
    missed: list[str]
    wrongly_covered: list[str]
    #: Whether the whole source agrees with the fragment on every example; None if it cannot be asked.
    verified: bool | None
    #: Whether it fits every example, and it is proven that nothing shorter in the chosen language does.
    proven_shortest: bool
    #: How many instances the whole source has, where they were counted.
    instance_count: int | None
    #: Its share of the odds among the rival answers; None for a suggestion, and in an interrupted run.
    confidence: float | None = field(default=None, kw_only=True)
    #: Whether it holds of some positive only because the source gives that one no value for a property.
    rests_on_missing_data: bool = field(default=False, kw_only=True)

    def _repr_html_(self) -> h.Markup:
        return h.tag("div", h.tag("p", self.english), h.tag("pre", self.manchester), h.tag("pre", self.sparql))


class Saved:
    """Something that prints as JSON."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)  # type: ignore[call-overload,no-any-return]

    def to_json(self) -> str:
        """What `--json` prints."""
        return json.dumps({"version": FORMAT_VERSION, **self.to_dict()}, indent=2)


@dataclass(frozen=True, repr=False)
class Result(Saved):
    """The fields are those of `dllearn learn --json`."""

    #: Best first, and never empty.
    solutions: list[Solution]
    inference: str
    #: `positive` and `negative` IRIs, and `drawn`: whether dllearn chose the negatives.
    examples: dict[str, Any]
    #: By IRI, for the names in the solutions and the examples that they get wrong.
    labels: dict[str, str]
    fragment: dict[str, Any]
    search: dict[str, Any]
    seconds: dict[str, float]
    warnings: list[str]
    #: "confidence"; or "fit", for a labelled sample or a given noise; or "choice", where the first is the task's own.
    ranked_by: str = "fit"
    #: Where the best answer is doubtful: a sentence that says so, and the IRI of the example that would help most.
    doubt: str | None = None
    question: str | None = None

    @property
    def best(self) -> Solution:
        return self.solutions[0]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the result (.json), or the best answer's query (.rq)."""
        write_as(path, FORMATS, self)

    def _repr_html_(self) -> h.Markup:
        rows = [
            (
                rank,
                each.english,
                h.tag("code", each.labelled),
                shown_confidence(each),
                f"{each.accuracy:.1%}",
                f"{each.f1:.2f}",
                each.length,
            )
            for rank, each in enumerate(self.solutions, 1)
        ]
        query = h.tag("details", h.tag("summary", "SPARQL"), h.tag("pre", self.best.sparql))
        columns = ("", "answer", "class expression", "confidence", "accuracy", "F1", "length")
        return h.tag("div", h.table(columns, rows), query, h.notes([*cautions(self), *self.warnings]))

    def __repr__(self) -> str:
        best = self.best
        return f"<Result: {best.manchester} (accuracy {best.accuracy:.3f}), and {len(self.solutions) - 1} more>"


def shown_confidence(solution: Solution) -> str:
    return "-" if solution.confidence is None else percent(solution.confidence)


def cautions(result: Result) -> list[str]:
    """What a reader has to know of the best answer."""
    missing = "It rests on missing data: it also holds wherever the source says nothing."
    return [*[missing] * result.best.rests_on_missing_data, *filter(None, [result.doubt])]


#: By the ending of an output file.
FORMATS: dict[str, Callable[[Result], str]] = {
    ".json": lambda result: f"{result.to_json()}\n",
    **dict.fromkeys((".rq", ".sparql"), lambda result: f"{result.best.sparql}\n"),
}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came after the search had begun. `result` has the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
