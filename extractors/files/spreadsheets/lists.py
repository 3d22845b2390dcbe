"""Several values in one cell."""

import re
from collections import defaultdict
from collections.abc import Collection

_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}", re.S)
_ITEM = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]*?))\s*(?:,|\Z)""")
#: In place of a separator: each cell is a list as JSON or Python writes it.
BRACKETS = "[]"
#: What has more words on average is prose.
_WORDS = 5


def items(cell: str, separator: str | None) -> list[str]:
    """A separator between round brackets is part of its item."""
    if separator == BRACKETS and (inside := _BRACKETED.fullmatch(cell)):
        return [text for found in _ITEM.findall(inside[1] or inside[2] or "") if (text := "".join(found).strip())]
    if not separator:
        return [cell]
    outside = re.split(rf"{re.escape(separator)}(?![^()]{{0,200}}\))", cell) if "(" in cell else cell.split(separator)
    return [text for each in outside if (text := each.strip())]


def separator_of(cells: Collection[str], is_sure: bool = False) -> str | None:
    """Of a column's different cells. If it `is_sure` to be a list, any separator that occurs will do."""
    if cells and all(len(cell) < 10_000 and _BRACKETED.fullmatch(cell) for cell in cells):
        return BRACKETS
    for separator in ";|\n,":
        if lists := [own for cell in cells if separator in cell and (own := items(cell, separator)) != [cell]]:
            listed = [each for own in lists for each in own]
            is_short = sum(each.count(" ") + 1 for each in listed) <= _WORDS * len(listed)
            is_plain = separator in ";|" and (5 * len(lists) >= len(cells) or _moves(cells, separator))
            if is_sure or (is_short and (is_plain or _moves(cells, separator))):
                return separator
    return None


def _moves(cells: Collection[str], separator: str) -> bool:
    """An item of a list turns up at any place in it, and alone. In "Paris, Texas" and "Smith, Ann", none does."""
    places: dict[str, set[int]] = defaultdict(set)
    shared = set[str]()
    for cell in cells:
        own = items(cell, separator)
        for at, each in enumerate(own):
            places[each].add(at if own[1:] else -1)
        shared.update(own if own[1:] else ())
    return 4 * sum(len(places[each]) > 1 for each in shared) >= len(shared) > 0
