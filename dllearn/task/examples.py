"""The examples of a task, as written: in lists and in term files."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dllearn.task.draft import Draft, Place
from extractors.text import read_text


class Written(NamedTuple):
    text: str
    place: Place


def read_term_file(path: Path) -> list[Written]:
    lines = (re.sub(r"(^|\s)#.*", "", line).strip() for line in read_text(path).split("\n"))
    return [Written(text, Place(f"{path}:{number}")) for number, text in enumerate(lines, 1) if text]


def written_examples(given: Any, side: str, draft: Draft) -> list[Written]:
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
    found = []
    for number, entry in enumerate(given):
        at = draft.place("examples", side, number)
        if isinstance(entry, os.PathLike):
            with at.blamed():
                terms = read_term_file(at.folder / entry)
            if not terms:
                raise at.error(f"{at.folder / entry} has no terms in it")
            found += terms
        elif isinstance(entry, str) and entry.strip():
            found.append(Written(str(entry).strip(), at))
        else:
            raise at.error(
                f"examples.{side} holds {entry!r}, which is no term. Put a term that has ': ' in it in quotes."
            )
    return found
