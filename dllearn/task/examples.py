"""The examples of a task, as written: in lists and in term files."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from dllearn.task.draft import Draft
from dllearn.task.term_files import MAX_TERMS, Written, read_term_file


def written_examples(given: Any, side: str, draft: Draft, warnings: list[str]) -> list[Written]:
    """`given` is a term file, a single term, or a list of terms and `Path`s of term files."""
    place = draft.place("examples", side)
    if isinstance(given, str):
        path = place.folder / os.path.expanduser(given)
        is_file = os.path.exists(path) or re.fullmatch(r"([A-Za-z]:)?[^:]*\.(txt|csv|tsv|list)", given, re.I)
        given = [Path(given).expanduser() if is_file else given]
    elif given is None or isinstance(given, os.PathLike):
        given = [given] if given else []
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise place.error(f"examples.{side} should be a list of terms, or the name of a term file")
    found: list[Written] = []
    for number, entry in enumerate(given):
        if len(found) >= MAX_TERMS:
            raise place.error(f"examples.{side} has more than {MAX_TERMS:,} terms, which is the limit")
        at = draft.place("examples", side, number)
        if isinstance(entry, os.PathLike):
            with at.blamed():
                terms = read_term_file(at.folder / entry, warnings, side)
            if not terms:
                raise at.error(f"{at.folder / entry} has no terms in it")
            found += terms
        elif isinstance(entry, str):
            found += [Written(str(entry).strip(), at)] if entry.strip() else []
        else:
            raise at.error(
                f"examples.{side} holds {entry!r}, which is no term. Put a term that has ': ' in it in quotes."
            )
    return found
