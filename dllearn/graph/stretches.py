"""Individuals from all over a start that is too large to be shuffled. Skipping costs a server far less than sorting."""

import random

from dllearn.graph.bounded import Bounded
from dllearn.graph.starts import Start
from dllearn.graph.windows import Windows, number_in
from extractors.dialects.virtuoso import limited
from reasoning.model import expressions as e
from reasoning.model.structure import parts
from reasoning.model.terms import is_writable
from reasoning.syntax.sparql.layout import subquery, union

#: So many stretches of so many matches, which lie among the first so many.
_STRETCHES, _STRETCH, SPAN = 25, 16, 500_000
#: A list of classes that is longer than this is too long to be repeated for each stretch.
_LISTED = 40
_PURPOSE = "spread a sample"


def spread_over(start: Start, windows: Windows, seed: int) -> list[list[str]]:
    """One stretch from each of equal parts of the matches. None at all if the server is too slow for that."""
    if (start, seed) not in windows.counted.pools:
        writer, draw, rows = _with_short_lists(start, windows), random.Random(seed), None
        counting = subquery("(COUNT(*) AS ?n)", limited("?x", writer.matches(start, "?x"), SPAN))
        if told := windows.asker.optional(_PURPOSE, writer.query("SELECT *", counting), enough=1):
            part, lines = number_in(told, "n") // _STRETCHES, []
            for at in range(_STRETCHES):
                skipped = at * part + draw.randrange(max(1, part - _STRETCH))
                lines.append(limited(x := f"?x{at}", writer.matches(start, x), _STRETCH, skipped))
            rows = windows.asker.optional(_PURPOSE, writer.query("SELECT *", union(lines)), enough=0)
        stretches = ({row.get(f"x{at}") for row in rows or ()} for at in range(_STRETCHES))
        windows.counted.pools[start, seed] = [
            sorted(name for name in own if isinstance(name, str) and is_writable(name)) for own in stretches
        ]
    return windows.counted.pools[start, seed]


def _with_short_lists(start: Start, windows: Windows) -> Bounded:
    """Of the classes below a class, few have the members that the stretches can reach."""
    shorter = {}
    for name in sorted({part.iri for part in parts(start) if isinstance(part, e.Class)} - {e.THING.iri}):
        below = sorted(windows.counted.partly.get(name) or windows.schema.listed_below(name) or ())
        if len(below) > _LISTED:
            named, lines = (writer := windows.writer([], {})).first_types(below, SPAN)
            rows = windows.asker.optional(_PURPOSE, writer.query(f"SELECT DISTINCT {named}", lines))
            shorter[name] = sorted({str(row[named[1:]]) for row in rows or ()}) or below
    return windows.writer([start], {}).starting_from(shorter)
