"""What `enrich` gives, and its report."""

import hashlib
import json
import re
from collections import Counter
from dataclasses import dataclass, fields, replace
from importlib.resources import files
from typing import Any

from dllearn.results import html as h
from dllearn.results.english import counted
from dllearn.results.result import Saved
from dllearn.suggesting.review import REVIEWED, review_of
from dllearn.suggesting.suggestions import Suggestion, Suggestions
from reasoning.model.labels import readable

#: By verdict, in the order of the report.
VERDICTS = {
    "defined": "with a definition",
    "no_good_definition": "without a good definition",
    "failed": "failed",
    "few_members": "with too few members",
    "no_members": "without members",
}
_HOW = (
    "Accept or reject each axiom, misfit and candidate, and export what you accepted at the foot of the page. "
    "An accepted misfit leaves its class, and an accepted candidate joins it. This browser keeps your decisions."
)
_STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; background: Canvas; overflow-wrap: break-word }
table { border-collapse: collapse; width: 100%; margin: .75rem 0 }
th, td { padding: .35rem .6rem; vertical-align: top; border-bottom: 1px solid #8884; overflow-wrap: break-word }
code { font-size: .8em; opacity: .75; overflow-wrap: anywhere }
section { margin-top: 2.5rem } summary { cursor: pointer; padding: .2rem 0 }
a { color: light-dark(#3b55d9, #9aabff) }
details ul { padding: 0; list-style: none }
details li { display: flex; flex-wrap: wrap; justify-content: space-between; gap: .3rem 1rem; padding: .3rem 0 }
details li > :first-child { flex: 1 1 14rem }
button { padding: .2rem .65rem; border: 1px solid #888; border-radius: 8px; background: none; color: inherit }
button { font: inherit; font-size: .875rem; white-space: nowrap; cursor: pointer } button:disabled { opacity: .5 }
.yes { color: light-dark(#146c43, #74d6a4) } .no { color: light-dark(#b02a37, #ff9aa2) }
[aria-pressed="true"] { border-color: currentColor; font-weight: 700 } [aria-pressed="true"]::before { content: "✓ " }
.actions, .offers { display: flex; align-items: center; gap: .4rem } .offers { flex-wrap: wrap }
#review { position: sticky; bottom: 0; padding: .6rem 0; border-top: 1px solid #888; background: Canvas }
#review p { margin: .2rem 0; font-size: .875rem } #tally { margin-right: auto; font-weight: 600 }
.caution { color: light-dark(#855400, #f0c674) } html { scroll-padding-bottom: 7rem }
@media (max-width: 45rem) {
  section thead { display: none } section td { padding: 0; border: 0 } section td:nth-child(2) { flex-basis: 100% }
  section tr { display: flex; flex-wrap: wrap; gap: .1rem .8rem; padding: .5rem 0; border-bottom: 1px solid #8884 }
  section td:nth-child(3)::before { content: "precision " } section td:nth-child(4)::before { content: "recall " }
  section td:last-child { flex-basis: 100% } main > div tr > :not(:nth-child(1), :nth-child(3)) { display: none }
}
"""


def _scripts(items: list[dict[str, Any]]) -> list[h.Markup]:
    """The review's items, and the modules that it needs as one."""
    key = hashlib.sha256(" ".join(each["id"] for each in items).encode()).hexdigest()
    data = json.dumps({"key": f"dllearn-review-{key[:16]}", "items": items}).replace("<", "\\u003c")
    shared = files("dllearn.results") / "page"
    modules = shared / "dom.js", shared / "review.js", files("dllearn.suggesting") / "report.js"
    code = re.sub(r"(?m)^import .*\n|^export ", "", "\n".join(each.read_text("utf-8") for each in modules))
    return [
        h.tag("script", h.Markup(data), type="application/json", id="items"),
        h.tag("script", h.Markup(code), type="module"),
    ]


def as_entry(found: Suggestions) -> dict[str, Any]:
    """Without the samples, and with labels only for what a report shows."""
    unseen = {*found.misfits[REVIEWED:], *found.candidates[REVIEWED:], *found.examples.get("negative", ())}
    unseen -= {*found.misfits[:REVIEWED], *found.candidates[:REVIEWED]}
    unseen -= {value for own in (found.statements or {}).get("misfits", {}).values() for _, value in own}
    unseen -= set[str]().union(*(found.statements or {}).get("lost", {}).values())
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
        body += [h.tag("p", _HOW, id="keeping"), h.notes(self.warnings), self._overview(True)]
        items: list[dict[str, Any]] = []
        for number, each in enumerate(self._ranked()):
            heading = h.tag("h2", h.link(each.term, readable(each.term, each.labels)))
            review = review_of(each)
            items += (item for own in review.values() for item in own)
            content = h.tag("p", each.message), each._details(review), h.notes(each.warnings)
            body.append(h.tag("section", heading, *content, id=f"class-{number}"))
        for verdict in ("few_members", "no_members"):
            if names := [
                h.link(each.term, readable(each.term, each.labels)) for each in self.classes if each.verdict == verdict
            ]:
                body.append(
                    h.tag("section", h.tag("h2", f"Classes {VERDICTS[verdict]}"), h.tag("p", h.joined(names, ", ")))
                )
        body = [h.tag("main", *body, h.tag("div", id="review")), *_scripts(items)]
        head = h.Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">')
        head = h.tag("head", head, h.tag("title", "Suggested axioms"), h.tag("style", h.Markup(_STYLE)))
        return f"<!DOCTYPE html>\n{h.tag('html', head, h.tag('body', *body), lang='en')}\n"

    def _repr_html_(self) -> h.Markup:
        return h.tag("div", h.tag("p", self.summary()), self._overview(False), h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Enrichment: {self.summary()}>"
