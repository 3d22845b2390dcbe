"""The search tree as text."""

from collections import defaultdict

from dllearn.learning.context import Context
from dllearn.learning.ranking.description_length import Candidate
from reasoning.model import expressions as e
from reasoning.syntax.manchester.writer import Namer, manchester


def search_tree(context: Context, name: Namer) -> str:
    """One line a candidate, indented under the one that it was refined from, in the order in which they were found."""
    children: dict[e.ClassExpression, list[Candidate]] = defaultdict(list)
    seen: set[e.ClassExpression] = {e.THING}
    for candidate, parent in context.trace or ():
        if candidate.expression not in seen:
            # A step outside the language is not traced, so what comes of it hangs from the top.
            children[parent if parent is not None and parent in seen else e.THING].append(candidate)
            seen.add(candidate.expression)
    lines, pending = [], [(0, context.candidate(e.THING))]
    while pending:
        depth, each = pending.pop()
        facts = f"score {each.score:.4f}, covers {each.covered}+ {each.wrong}-, length {each.length}"
        lines.append(f"{'  ' * depth}{manchester(each.expression, name)}  [{facts}]\n")
        pending += [(depth + 1, child) for child in reversed(children[each.expression])]
    return "".join(lines)
