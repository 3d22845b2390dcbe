"""The terms that a user names in an ontology."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dllearn.ontologies.ontology import Ontology
from dllearn.ontologies.parts import choice
from dllearn.task.draft import Place
from dllearn.task.term_files import Written, read_term_file
from dllearn.workspace.terms import UnknownTermError
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.modules.symbols import CONSTANT_ENTITIES

#: A term, or terms and `Path`s of term files.
TermList = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
#: How many unknown terms, and obsolete ones, get a sentence each.
_NOTED = 3


class Seeds(NamedTuple):
    entities: list[e.Entity]
    #: As they were written.
    unknown: list[str]
    warnings: list[str]


def listed(terms: TermList) -> list[str | os.PathLike[str]]:
    return [terms] if isinstance(terms, str | os.PathLike) else list(terms)


def written_terms(terms: TermList, noted: list[str]) -> list[Written]:
    written: list[Written] = []
    for entry in listed(terms):
        written += (
            read_term_file(Path(entry), noted) if isinstance(entry, os.PathLike) else [Written(entry.strip(), Place())]
        )
    return written


def seeds_of(terms: TermList, ontology: Ontology, at_least_one: bool = True, all_known: bool = False) -> Seeds:
    noted: list[str] = []
    found: dict[e.Entity, None] = {}
    unknown: dict[str, str] = {}
    for text, place, may_be_title in written_terms(terms, noted):
        try:
            found |= dict.fromkeys(entities_called(text, ontology, advise=len(unknown) < _NOTED))
        except UnknownTermError as error:
            if may_be_title and re.search(r"\s", text):
                noted.append(f"{place.label}: {text!r} is taken for a title")
            else:
                unknown.setdefault(text, str(place.error(error)))
        except InputError as error:
            raise place.error(error) from None
    further = [f"further unknown terms: {', '.join(list(unknown)[_NOTED:])}"] * (len(unknown) > _NOTED)
    warnings = list(unknown.values())[:_NOTED] + further
    if all_known and unknown:
        raise InputError("\n".join(warnings))
    if at_least_one and not found:
        raise InputError(next(iter(warnings), "there are no terms. Give `terms` (--term or --term-file)."))
    unused = (each.iri for each in found if ontology._extractor.symbols.number(each) is None)
    obsolete = [note for note in map(ontology._terms.obsolete, unused) if note]
    more = [f"{len(obsolete) - _NOTED:,} more terms are obsolete"] * (len(obsolete) > _NOTED)
    return Seeds(list(found), list(unknown), warnings + obsolete[:_NOTED] + more + noted)


def entities_called(text: str, ontology: Ontology, advise: bool = True) -> list[e.Entity]:
    iri = ontology._terms.resolve_among(text, ontology._entities, advise)
    if iri in CONSTANT_ENTITIES:
        return [CONSTANT_ENTITIES[iri]]
    if iri not in ontology._entities:
        raise UnknownTermError(f"{ontology._prefixes.shorten(iri)} is built in, and no term of {ontology._name}")
    return ontology._entities[iri]


def must_be_known(unknown_terms: str) -> bool:
    return bool(choice(unknown_terms, ("warn", "error"), "treatment of unknown terms") == "error")


def named(terms: TermList, ontology: Ontology, kinds: tuple[type, ...], what: str) -> list[str]:
    """Where a slip would change the result unnoticed, each has to be known, and of the right kind."""
    seeds = seeds_of(terms, ontology, at_least_one=False)
    if seeds.unknown:
        raise InputError(seeds.warnings[0])
    fitting = [each.iri for each in seeds.entities if isinstance(each, kinds) and each.iri not in CONSTANT_ENTITIES]
    if wrong := [each.iri for each in seeds.entities if each.iri not in fitting]:
        raise InputError(
            f"{ontology._prefixes.shorten(wrong[0])} is no {what}{' of the ontology' * (wrong[0] in CONSTANT_ENTITIES)}"
        )
    return fitting
