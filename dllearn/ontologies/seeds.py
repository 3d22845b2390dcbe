"""The terms that a user names in an ontology."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dllearn.ontologies.ontology import Ontology
from dllearn.task.draft import Place
from dllearn.task.term_files import Written, read_term_file
from dllearn.workspace.terms import UnknownTermError
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.modules.symbols import CONSTANTS

#: A term, or terms and `Path`s of term files.
TermList = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


class Seeds(NamedTuple):
    entities: list[e.Entity]
    #: As they were written.
    unknown: list[str]
    warnings: list[str]


def seeds_of(terms: TermList, ontology: Ontology, at_least_one: bool = True) -> Seeds:
    written: list[Written] = []
    noted: list[str] = []
    for entry in [terms] if isinstance(terms, str | os.PathLike) else terms:
        written += (
            read_term_file(Path(entry), noted) if isinstance(entry, os.PathLike) else [Written(entry.strip(), Place())]
        )
    found: dict[e.Entity, None] = {}
    unknown: dict[str, str] = {}
    for text, place, may_be_title in written:
        try:
            iri = ontology._terms.resolve_among(text, ontology._entities, advise=len(unknown) < 3)
        except UnknownTermError as error:
            if may_be_title and re.search(r"\s", text):
                noted.append(f"{place.label}: {text!r} is taken for a title")
            else:
                unknown.setdefault(text, str(place.error(error)))
        except InputError as error:
            raise place.error(error) from None
        else:
            found |= dict.fromkeys([e.Class(iri)] if iri in CONSTANTS else ontology._entities[iri])
    if at_least_one and not found:
        raise InputError(next(iter(unknown.values()), "there are no terms. Give --term or --term-file."))
    warnings = list(unknown.values())[:3] + (
        [f"further unknown terms: {', '.join(list(unknown)[3:])}"] if len(unknown) > 3 else []
    )
    return Seeds(list(found), list(unknown), warnings + noted)


def named(terms: TermList, ontology: Ontology, kinds: tuple[type, ...], what: str) -> list[str]:
    """Where a slip would change the result unnoticed, each has to be known, and of the right kind."""
    seeds = seeds_of(terms, ontology, at_least_one=False)
    if seeds.unknown:
        raise InputError(seeds.warnings[0])
    fitting = [each.iri for each in seeds.entities if isinstance(each, kinds)]
    if wrong := [each.iri for each in seeds.entities if each.iri not in fitting]:
        raise InputError(f"{ontology._prefixes.shorten(wrong[0])} is no {what}")
    return fitting
