"""And/or formulas over numbered symbols. One stands for all the minimal signatures that satisfy it."""

from collections.abc import Callable, Container, Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple


class Gate(NamedTuple):
    """It holds when at least `need` of its inputs do."""

    need: int
    inputs: tuple["Formula", ...]


#: The number of a symbol, or a gate.
Formula = int | Gate
ALWAYS, NEVER = Gate(0, ()), Gate(1, ())


def at_least(need: int, formulas: Iterable[Formula]) -> Formula:
    inputs = []
    for each in formulas:
        if each is ALWAYS:
            need -= 1
        elif each is not NEVER:
            inputs.append(each)
    if need <= 0 or need > len(inputs):
        return ALWAYS if need <= 0 else NEVER
    if len(inputs) == 1:
        return inputs[0]
    if 1 < need < len(inputs):
        return Gate(need, tuple(inputs))
    flat: dict[Formula, None] = {}
    for each in inputs:
        alike = isinstance(each, Gate) and each.need == (1 if need == 1 else len(each.inputs))
        flat |= dict.fromkeys(each.inputs if isinstance(each, Gate) and alike else (each,))
    return Gate(1 if need == 1 else len(flat), tuple(flat)) if len(flat) > 1 else next(iter(flat))


def all_of(*formulas: Formula) -> Formula:
    return at_least(len(formulas), formulas)


def any_of(*formulas: Formula) -> Formula:
    return at_least(1, formulas)


def witness(formula: Formula, present: Container[int]) -> set[int] | None:
    """Some of the present symbols that satisfy it; None if they do not."""
    if isinstance(formula, int):
        return {formula} if formula in present else None
    found = sorted((each for each in (witness(part, present) for part in formula.inputs) if each is not None), key=len)
    return set().union(*found[: formula.need]) if len(found) >= formula.need else None


def symbols_of(formula: Formula) -> set[int]:
    return {formula} if isinstance(formula, int) else set().union(*map(symbols_of, formula.inputs))


def minimal_signatures(formula: Formula) -> Iterator[frozenset[int]]:
    """One by one, since there may be exponentially many."""

    def sufficient(part: Formula) -> Iterator[frozenset[int]]:
        if isinstance(part, int):
            yield frozenset({part})
            return
        for chosen in combinations(part.inputs, part.need):
            for sets in product(*map(sufficient, chosen)):
                yield frozenset().union(*sets)

    seen = set()
    for each in sufficient(formula):
        if each not in seen and all(witness(formula, each - {symbol}) is None for symbol in each):
            seen.add(each)
            yield each


def written(formula: Formula, name: Callable[[int], str]) -> object:
    """For JSON: true, false, a name, or an object with `all`, `any`, or `at_least` and `of`."""
    if isinstance(formula, int):
        return name(formula)
    if not formula.inputs:
        return formula.need == 0
    inputs = sorted((written(each, name) for each in formula.inputs), key=str)
    if formula.need in (1, len(inputs)):
        return {"any" if formula.need == 1 else "all": inputs}
    return {"at_least": formula.need, "of": inputs}
