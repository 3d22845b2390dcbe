"""From the solutions of a pattern to those of its SELECT: groups, expressions, order, columns and a window of rows."""

from dataclasses import replace

import numpy as np

from reasoning.querying.algebra import AGGREGATES, HIDDEN, Bind, Expression, Select, UnsupportedError, depths
from reasoning.querying.computing import Computing
from reasoning.querying.dictionary import UNBOUND
from reasoning.querying.ordering import sort_ranks
from reasoning.querying.rows import Rows, keys_of
from reasoning.world.bitsets import Ints

#: A column whose name begins so has the place of each row in a sorted subquery. People expect that order to last.
PLACE = f"{HIDDEN}_place"
#: By the tokens of an aggregate: the variable that stands for it.
_Aggregates = dict[tuple[str, ...], str]


def needed(select: Select) -> list[str]:
    """The variables of its pattern that the modifiers use."""
    every = dict.fromkeys([*select.where.variables, *(select.values.variables if select.values else ())])
    expressions = [*select.expressions, *filter(None, [select.grouping])]
    if any(("DISTINCT", "*") in zip(each.tokens, each.tokens[1:], strict=False) for each in expressions):
        return list(every)
    used = set(select.shown).union(*(each.needs for each in expressions))
    return [name for name in every if name in used]


def modified(select: Select, rows: Rows, computing: Computing) -> Rows:
    ranks = [column for name, column in rows.columns.items() if name.startswith(PLACE)]
    rows = rows.only(needed(select))
    if select.values and (select.is_grouped or select.having):
        raise UnsupportedError("it has VALUES after an aggregate")
    if select.is_grouped:
        (select, rows), ranks = _grouped(select, rows, ranks, computing), []
    for condition in select.having:
        rows, ranks = rows.where(kept := computing.passing(condition, rows)), [each[kept] for each in ranks]
    for each in select.computed:
        rows = rows.extended({each.variable: computing.values(each.expression, rows)})
    for key, is_descending in select.ordering[::-1]:
        own = sort_ranks(computing.values(key, rows), computing.terms)
        ranks.insert(0, own.max(initial=0) - own if is_descending else own)
    shown = rows.only(select.shown)
    if select.is_distinct and not ranks:
        shown = shown.different()
    order = _in_order(shown, ranks, computing)
    if select.is_distinct and ranks:
        order = order[np.sort(np.unique(shown.keys()[order], return_index=True)[1])]
    return shown.take(order[select.offset :][: select.limit])


def _in_order(rows: Rows, ranks: list[Ints], computing: Computing) -> Ints:
    """The places of the rows. Their texts settle a tie, so that it does not matter how terms came by their numbers."""
    return np.argsort(keys_of([*ranks, *map(computing.terms.ranks, rows.columns.values())], rows.size), kind="stable")


def _grouped(select: Select, rows: Rows, ranks: list[Ints], computing: Computing) -> tuple[Select, Rows]:
    """A row for each group, and the SELECT with a variable in place of each aggregate."""
    if any(each.tests for each in (*select.expressions, select.grouping) if each):
        raise UnsupportedError("it has EXISTS beside an aggregate")
    keys, found = select.grouping.tokens if select.grouping else (), _Aggregates()
    plain = replace(
        select,
        computed=[Bind(_without_aggregates(each.expression, found), each.variable) for each in select.computed],
        having=[_without_aggregates(each, found) for each in select.having],
        ordering=[(_without_aggregates(key, found), is_descending) for key, is_descending in select.ordering],
    )
    only_counts = all(
        each[0] == "COUNT" and each[2:-2] in ((), ("DISTINCT",)) and each[-2][0] in "?*" for each in found
    )
    if only_counts and all(key[0] == "?" for key in keys):
        return plain, _counted(rows, keys, found, computing)
    named = zip(("", *keys), keys, (*keys[1:], ""), depths(keys), strict=False)
    names = [
        key
        for before, key, after, depth in named
        if key[0] == "?" and (not depth or before == "AS" or (before, after, depth) == ("(", ")", 1))
    ]
    names = list(
        dict.fromkeys(
            name for name in names if any(name in each.needs for each in plain.expressions) or name in select.shown
        )
    )
    head = [*names, *(f"({Expression(call).sparql} AS {name})" for call, name in found.items())]
    given = Rows({name: rows.column(name) for name in needed(select)}, rows.size)
    tail = f"GROUP BY {select.grouping.sparql}" if select.grouping else ""
    given = given.take(_in_order(given, ranks, computing))
    return plain, computing.selected(given, [*names, *found.values()], " ".join(head) or f"(1 AS {HIDDEN}_one)", tail)


def _without_aggregates(expression: Expression, found: _Aggregates) -> Expression:
    tokens = list(expression.tokens)
    while (at := next((at for at, each in enumerate(tokens) if each in AGGREGATES), None)) is not None:
        end = at + 2 + depths(tokens[at + 1 :]).index(0)
        tokens[at:end] = [found.setdefault(tuple(tokens[at:end]), f"{HIDDEN}_aggregate{len(found)}")]
    return Expression(tuple(tokens))


def _counted(rows: Rows, keys: tuple[str, ...], counts: _Aggregates, computing: Computing) -> Rows:
    groups, places = rows.only(keys).grouped() if keys else (Rows({}, 1), np.zeros(rows.size, np.int64))
    for (*start, name, _), variable in counts.items():
        own = (rows if name == "*" else rows.only([name])).extended({variable: places})
        own = own if name == "*" else own.where(own.column(name) != UNBOUND)
        tally = np.bincount((own.different() if "DISTINCT" in start else own).column(variable), minlength=groups.size)
        numbers, inverse = np.unique(tally, return_inverse=True)
        groups = groups.extended({variable: computing.terms.numbered(list(map(str, numbers.tolist())))[inverse]})
    return groups
