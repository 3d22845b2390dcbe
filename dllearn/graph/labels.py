"""Labels, in the task's language where there is one."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from urllib.parse import unquote

from dllearn.workspace.workspace import Workspace
from extractors.fragment.presets import label_holder
from extractors.sources.filters import EVERYTHING
from reasoning.errors import SourceError
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Tuples, category_name, is_blank, local_name

LABEL_PREDICATES = (v.LABEL, "http://www.w3.org/2004/02/skos/core#prefLabel")


def preferred_languages(language: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((language.lower(), language.lower().partition("-")[0], "mul", "", "en")))


def labels_of(names: Iterable[str], graph: Tuples, workspace: Workspace, fetch: bool = True) -> dict[str, str]:
    """Those that the graph lacks are fetched in one go. A name without any label is left out."""
    preferred = preferred_languages(workspace.task.language)

    def best(name: str, tuples: Tuples) -> str | None:
        found = [
            (preferred.index(value.language), LABEL_PREDICATES.index(predicate), value.lexical)
            for predicate, value in tuples.get(label_holder(name), ())
            if predicate in LABEL_PREDICATES
            and isinstance(value, Literal)
            and value.language in preferred
            and value.lexical.strip()
        ]
        return printable(min(found)[2]) if found else None

    labels = {name: best(name, graph) for name in names if not v.is_built_in(name)}
    if fetch and (lacking := sorted(name for name, label in labels.items() if label is None and not is_blank(name))):
        filters = replace(EVERYTHING.narrowed(LABEL_PREDICATES), languages=tuple(filter(None, preferred)))
        with suppress(SourceError):  # The names themselves will do.
            fetched = workspace.raw.acquire([label_holder(name) for name in lacking], filters).tuples
            labels.update({name: best(name, fetched) for name in lacking})
    return {name: label for name, label in sorted(labels.items()) if label is not None}


def printable(text: str) -> str:
    """On one line, and without what could steer a terminal."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def readable(name: str, labels: dict[str, str]) -> str:
    if is_blank(name):
        return labels.get(name, "something unnamed")
    return labels.get(name) or printable(unquote(category_name(name) or local_name(name))).replace("_", " ")
