"""What `enrich` gives, and its report."""

from collections import Counter
from dataclasses import dataclass, fields, replace
from typing import Any

from dllearn.results import html as h
from dllearn.results.english import counted
from dllearn.results.result import Saved
from dllearn.suggesting.suggestions import SHOWN, Suggestion, Suggestions
from reasoning.model.labels import readable

#: By verdict, in the order of the report.
VERDICTS = {
    "defined": "with a definition",
    "no_good_definition": "without a good definition",
    "failed": "failed",
    "few_members": "with too few members",
    "no_members": "without members",
}
_STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100%; margin: .75rem 0 }
th, td { padding: .35rem .6rem; vertical-align: top; border-bottom: 1px solid #8884; overflow-wrap: break-word }
code { font-size: .8em; opacity: .75; overflow-wrap: anywhere }
section { margin-top: 2.5rem } summary { cursor: pointer }
"""


def as_entry(found: Suggestions) -> dict[str, Any]:
    """Without the samples, and with labels only for what a report shows."""
    unseen = {*found.misfits[SHOWN:], *found.candidates[SHOWN:], *found.examples.get("negative", ())}
    unseen -= {*found.misfits[:SHOWN], *found.candidates[:SHOWN]}
    names = "".join(each.functional for each in found.solutions)
    labels = {name: label for name, label in found.labels.items() if name not in unseen or f"<{name}>" in names}
    return replace(found, labels=labels, examples={}).to_dict()


def from_entry(entry: dict[str, Any]) -> Suggestions:
    known = {field.name: entry[field.name] for field in fields(Suggestions) if field.name in entry}
    return Suggestions(**{**known, "solutions": [Suggestion(**each) for each in entry["solutions"]]})


@dataclass(frozen=True, repr=False)
class Enrichment(Saved):
    """The fields are those of `dllearn enrich --json`."""

    #: By IRI. One that failed has the verdict "failed", and the error as its message.
    classes: list[Suggestions]
    #: How many of them an earlier, interrupted run had finished.
    resumed: int
    #: Where the HTML report was written.
    report: str | None
    seconds: dict[str, float]
    warnings: list[str]

    def summary(self) -> str:
        verdicts = Counter(each.verdict for each in self.classes)
        parts = [f"{verdicts[verdict]:,} {text}" for verdict, text in VERDICTS.items() if verdicts[verdict]]
        return f"{counted(len(self.classes), 'class', 'classes')}: {', '.join(parts)}."

    def _ranked(self) -> list[Suggestions]:
        """Those with something to say."""
        shown = [each for each in self.classes if each.verdict not in ("few_members", "no_members")]
        return sorted(shown, key=lambda each: (list(VERDICTS).index(each.verdict), -each.members, each.term))

    def _overview(self, linked: bool) -> h.Markup:
        rows: list[list[object]] = []
        for number, each in enumerate(self._ranked()):
            name, best = readable(each.term, each.labels), each.solutions[0] if each.verdict == "defined" else None
            figures = (
                [
                    best.english,
                    *best._figures(),
                    *(f"{len(own)}{'+' * bool(each.list_limit)}" for own in (each.misfits, each.candidates)),
                ]
                if best
                else [h.tag("em", VERDICTS[each.verdict]), "", "", "", ""]
            )
            rows.append(
                [
                    h.tag("a", name, href=f"#class-{number}") if linked else name,
                    f"{each.members:,}{'+' * each.members_capped}",
                    *figures,
                ]
            )
        return h.table(("class", "members", "definition", "precision", "recall", "misfits", "candidates"), rows)

    def to_html(self) -> str:
        """A page that needs no other file."""
        body = [h.tag("h1", "Suggested axioms"), h.tag("p", self.summary())]
        body += [h.notes(self.warnings), self._overview(True)]
        for number, each in enumerate(self._ranked()):
            heading = h.tag("h2", h.link(each.term, readable(each.term, each.labels)))
            body.append(h.tag("section", heading, each._repr_html_(), id=f"class-{number}"))
        for verdict in ("few_members", "no_members"):
            if names := [
                h.link(each.term, readable(each.term, each.labels)) for each in self.classes if each.verdict == verdict
            ]:
                body.append(
                    h.tag("section", h.tag("h2", f"Classes {VERDICTS[verdict]}"), h.tag("p", h.joined(names, ", ")))
                )
        head = h.Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">')
        head = h.tag("head", head, h.tag("title", "Suggested axioms"), h.tag("style", h.Markup(_STYLE)))
        return f"<!DOCTYPE html>\n{h.tag('html', head, h.tag('body', *body), lang='en')}\n"

    def _repr_html_(self) -> h.Markup:
        return h.tag("div", h.tag("p", self.summary()), self._overview(False), h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Enrichment: {self.summary()}>"
