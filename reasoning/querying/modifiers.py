"""From the solutions of a pattern to those of its SELECT: groups, expressions, order, columns and a window of rows."""

from dataclasses import replace

import numpy as np

from reasoning.querying.algebra import AGGREGATES, HIDDEN, Bind, Expression, Select, UnsupportedError
from reasoning.querying.computing import Computing
from reasoning.querying.dictionary import UNBOUND
from reasoning.querying.rows import Rows

#: What a COUNT counts: whether only different values, and a variable or `*`.
_Count = tuple[bool, str]


def needed(select: Select) -> list[str]:
    """The variables of its pattern that the modifiers use."""
    every = dict.fromkeys([*select.where.variables, *(select.values.variables if select.values else ())])
    expressions = [*select.expressions, *filter(None, [select.grouping])]
    if any(("DISTINCT", "*") in zip(each.tokens, each.tokens[1:], strict=False) for each in expressions):
        return list(every)
    used = set(select.shown).union(*(each.needs for each in expressions))
    return [name for name in every if name in used]


def modified(select: Select, rows: Rows, computing: Computing) -> Rows:
    rows = rows.only(needed(select))
    if select.is_grouped:
        if select.values or any(each.tests for each in (*select.expressions, select.grouping) if each):
            raise UnsupportedError("it has VALUES or EXISTS after an aggregate")
        if (counted := _counted(select, rows, computing)) is None:
            return _by_engine(select, rows, computing)
        select, rows = counted
    for condition in select.having:
        rows = rows.where(computing.passing(condition, rows))
    for each in select.computed:
        rows = rows.extended({each.variable: computing.values(each.expression, rows)})
    shown = rows.only(select.shown)
    if select.is_distinct and not select.ordering:
        shown = shown.different()
    order = computing.in_order(shown)
    if select.ordering:
        order = order[np.argsort(computing.ranks(select.ordering, rows)[order], kind="stable")]
        if select.is_distinct:
            order = order[np.sort(np.unique(shown.keys()[order], return_index=True)[1])]
    return shown.take(order[select.offset :][: select.limit])


def _counted(select: Select, rows: Rows, computing: Computing) -> tuple[Select, Rows] | None:
    """A row for each group, and the SELECT with a variable in place of each COUNT. None if it does more than count."""
    keys, counts = select.grouping.tokens if select.grouping else (), dict[_Count, str]()

    def plain(expression: Expression) -> Expression:
        tokens = list(expression.tokens)
        while "COUNT" in tokens:
            at = tokens.index("COUNT")
            match tokens[at + 2 : (end := tokens.index(")", at))]:
                case [*distinct, name] if distinct in ([], ["DISTINCT"]) and name[0] in "?*":
                    tokens[at : end + 1] = [
                        "(",
                        counts.setdefault((bool(distinct), name), f"{HIDDEN}_n{len(counts)}"),
                        ")",
                    ]
                case _:
                    break
        return Expression(tuple(tokens))

    computed = [Bind(plain(each.expression), each.variable) for each in select.computed]
    ordering = select.ordering and plain(select.ordering)
    select = replace(select, computed=computed, having=list(map(plain, select.having)), ordering=ordering)
    if any(key[0] != "?" for key in keys) or any(AGGREGATES.intersection(each.tokens) for each in select.expressions):
        return None
    groups, places = rows.only(keys).grouped() if keys else (Rows({}, 1), np.zeros(rows.size, np.int64))
    for (is_distinct, name), variable in counts.items():
        own = (rows if name == "*" else rows.only([name])).extended({variable: places})
        own = own if name == "*" else own.where(own.column(name) != UNBOUND)
        tally = np.bincount((own.different() if is_distinct else own).column(variable), minlength=groups.size)
        numbers, inverse = np.unique(tally, return_inverse=True)
        groups = groups.extended({variable: computing.terms.numbered(list(map(str, numbers.tolist())))[inverse]})
    return select, groups


def _by_engine(select: Select, rows: Rows, computing: Computing) -> Rows:
    def text(expression: Expression) -> str:
        return " ".join(expression.tokens)

    computed = {each.variable: f"({text(each.expression)} AS {each.variable})" for each in select.computed}
    head = " ".join(computed.get(name, name) for name in select.shown) or f"(1 AS {HIDDEN}_one)"
    tail = [f"GROUP BY {text(select.grouping)}"] if select.grouping else []
    tail += ["HAVING", *(f"({text(each)})" for each in select.having)] if select.having else []
    # The columns settle the order of groups that tie, which the engine would leave to chance.
    order = [*([text(select.ordering)] if select.ordering else []), *select.shown]
    tail += ["ORDER BY", *order] if order else []
    tail += [f"OFFSET {select.offset}", *([] if select.limit is None else [f"LIMIT {select.limit}"])]
    given = Rows({name: rows.column(name) for name in needed(select)}, rows.size)
    return computing.selected(given, select.shown, "DISTINCT " * select.is_distinct + head, " ".join(tail))
