"""The labels of an expression's instances, which may be very many."""

from collections.abc import Sequence
from contextlib import suppress

from dllearn.graph.labels import LABEL_PREDICATES, labels_of, preferred_languages
from dllearn.graph.sparql import WholeSource
from extractors.sources.memory import by_subject
from extractors.sources.protocol import Impatient
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.syntax.sparql.terms import string

#: For more than this, one query that repeats the expression takes fewer requests than asking by name.
_BY_NAME = 2000


def instance_labels(names: Sequence[str], expression: e.ClassExpression, source: WholeSource) -> dict[str, str]:
    """`names` are among the instances."""
    workspace = source.workspace
    if len(names) > _BY_NAME and isinstance(source.endpoint, Impatient):
        languages = ", ".join(map(string, preferred_languages(workspace.task.language)))
        branches = " UNION ".join(f"{{ ?x <{each}> ?label{at} }}" for at, each in enumerate(LABEL_PREDICATES))
        tests = " && ".join(
            f"(!BOUND(?label{at}) || LCASE(LANG(?label{at})) IN ({languages}))" for at in range(len(LABEL_PREDICATES))
        )
        with suppress(SourceError):  # By name, then.
            rows = source.endpoint.select(source.named(expression, "SELECT DISTINCT *", [branches, f"FILTER({tests})"]))
            triples = (
                (str(row["x"]), each, row[f"label{at}"])
                for row in rows
                for at, each in enumerate(LABEL_PREDICATES)
                if f"label{at}" in row
            )
            return labels_of(names, by_subject(triples), workspace, fetch=False)
    return labels_of(names, source.whole.graph if source.whole else {}, workspace)
