"""Reading a SPARQL query. Expressions stay tokens, for the engine to evaluate. It has checked the syntax already."""

from collections.abc import Mapping
from dataclasses import replace

from reasoning.querying import algebra as q
from reasoning.querying.algebra import HIDDEN, Expression, Group, Pattern, Query, UnsupportedError, depths, variables_in
from reasoning.querying.triples_parser import UNREADABLE, AsStored, TriplesParser

_CLAUSES = ("HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES", "}", "")


def parse_query(text: str, prefixes: Mapping[str, str], as_stored: AsStored) -> Query:
    """A SELECT or an ASK."""
    try:
        return _Parser(text, prefixes, as_stored).query()
    except RecursionError:
        raise UnsupportedError("it is nested too deeply") from None


class _Parser(TriplesParser):
    def __init__(self, text: str, prefixes: Mapping[str, str], as_stored: AsStored) -> None:
        super().__init__(text, prefixes, as_stored)
        self.patterns, self.beyond = list[Pattern](), ""

    def query(self) -> Query:
        self.declarations()
        if not (is_ask := self.take("ASK")):
            self.expect("SELECT")
        select, words = self.select(is_ask), [each.upper() for each in self.tokens]
        self.expect("")
        if "BNODE" in words:  # Its values have to agree between expressions.
            self.beyond = "it has BNODE"
        return Query(is_ask, select, self.patterns, self.prologue, self.beyond)

    def select(self, is_ask: bool = False) -> q.Select:
        is_distinct, shown, computed = self.take("DISTINCT", "REDUCED"), list[str](), list[q.Bind]()
        shows_all = self.take("*")
        while self.peek() not in ("WHERE", "FROM", "{"):
            if self.peek() == "(":
                computed.append(self.bind())
                shown.append(computed[-1].variable)
            else:
                shown.append(self.term())
        while self.take("FROM"):
            self.beyond, self.at = "it has FROM", self.at + 1 + (self.peek() == "NAMED")
        self.take("WHERE")
        start, where, having = self.at, self.group(), list[Expression]()
        sorts_within = "ORDER" in map(str.upper, self.tokens[start : self.at])
        grouping = self.clause() if self.take("GROUP") else None
        if self.take("HAVING"):
            while self.peek() not in _CLAUSES:
                having.append(self.constraint())
        ordering, window = self.ordering() if self.take("ORDER") else [], {}
        while self.take("LIMIT", "OFFSET"):
            word = self.peek(-1)
            window[word] = int(self.next())
        values = self.values() if self.take("VALUES") else None
        if shows_all and not is_ask:
            every = dict.fromkeys([*where.variables, *(values.variables if values else ())])
            shown = [name for name in every if not name.startswith(HIDDEN)]
        limits = window.get("OFFSET", 0), window.get("LIMIT")
        return q.Select(where, shown, computed, is_distinct, grouping, ordering, having, *limits, values, sorts_within)

    def group(self) -> Group:
        self.expect("{")
        if self.take("SELECT"):
            group = Group([[self.select()]], [])
            self.expect("}")
            return group
        steps, filters = list[q.Step](), list[Expression]()
        while not self.take("}"):
            if self.take("FILTER"):
                filters += _conjuncts(self.constraint())
            elif self.take("OPTIONAL", "MINUS"):
                steps.append((q.Optional if self.peek(-1) == "OPTIONAL" else q.Minus)(self.group()))
            elif self.take("BIND"):
                steps.append(self.bind())
            elif not self.take("."):
                parts = self.joinable()
                if steps and isinstance(last := steps[-1], list):
                    last += parts
                else:
                    steps.append(parts)
        return Group(steps, filters)

    def joinable(self) -> list[q.Joinable]:
        if self.take("VALUES"):
            return [self.values()]
        if self.take("LATERAL"):
            group = self.group()
            steps = (part for step in group.steps for part in (step if isinstance(step, list) else [step]))
            is_plain = all(isinstance(each, Pattern) for each in steps)  # Then it is a join like any other.
            if not (is_plain and all(each.needs <= group.leading for each in group.filters)):
                self.beyond = "it has LATERAL"
            return [q.Union([group])]
        if self.take("GRAPH"):
            self.beyond, self.at = "it has GRAPH", self.at + 1
        if self.peek() == "{":
            branches = [self.group()]
            while self.take("UNION"):
                branches.append(self.group())
            return [q.Union(branches)]
        self.triples(found := list[Pattern]())
        self.patterns += found
        return list(found)

    def values(self) -> q.Values:
        def listed(end: str) -> list[str]:
            found = []
            while not self.take(end):
                found.append("" if self.take("UNDEF") else self.term())
            return found

        is_table = self.take("(")
        names, rows = listed(")") if is_table else [self.term()], []
        self.expect("{")
        if not is_table:
            return q.Values(names, [[each] for each in listed("}")])
        while self.take("("):
            rows.append(listed(")"))
        self.expect("}")
        return q.Values(names, rows)

    def bind(self) -> q.Bind:
        whole = self.constraint()
        if whole.tokens[-2:-1] != ("AS",):
            raise UnsupportedError(UNREADABLE)
        return q.Bind(replace(whole, tokens=whole.tokens[:-2]), whole.tokens[-1])

    def constraint(self) -> Expression:
        """An expression in brackets, which it leaves out, or a call."""
        tokens, tests, depth = list[str](), list[q.Exists](), 0
        while depth or tokens[-1:] != [")"]:
            tokens += (more := self.operand(tests))
            depth += more.count("(") - more.count(")")
        return Expression(_bare(tokens), tuple(tests))

    def clause(self) -> Expression:
        self.expect("BY")
        tokens, tests = list[str](), list[q.Exists]()
        while self.peek() not in _CLAUSES:
            tokens += self.operand(tests)
        return Expression(tuple(tokens), tuple(tests))

    def ordering(self) -> list[tuple[Expression, bool]]:
        self.expect("BY")
        keys = []
        while self.peek() not in _CLAUSES:
            is_descending = self.take("ASC", "DESC") and self.peek(-1) == "DESC"
            keys.append((Expression((self.term(),)) if self.peek()[0] in "?$" else self.constraint(), is_descending))
        return keys

    def operand(self, tests: list[q.Exists]) -> list[str]:
        """Or an operator. An EXISTS becomes a variable, in brackets, and is added to the tests."""
        if self.peek() == "EXISTS" or (self.peek(), self.peek(1)) == ("NOT", "EXISTS"):
            sign, start = ["!"] * self.take("NOT"), self.at
            self.at += 1
            group, variable = self.group(), self.hidden()
            named = variables_in(each.replace("$", "?", 1) for each in self.tokens[start : self.at])
            tests.append(q.Exists(variable, group, frozenset(named)))
            return ["(", *sign, variable, ")"]
        if (token := self.next()) == "{":
            raise UnsupportedError(UNREADABLE)
        if token in "+-" and self.peek().lstrip(".")[:1].isdigit() and self.is_adjacent():
            return [token + self.next()]
        if token[0] in "\"'":
            return [self.literal(token)]
        if token[0] in "?$":
            return ["?" + token[1:]]
        if ":" in token or (token[0] == "<" and token[-1] == ">"):
            return [self.iri(token)]
        return [token if token in ("true", "false") else token.upper()]


def _bare(tokens: tuple[str, ...] | list[str]) -> tuple[str, ...]:
    while tokens[0] == "(" and all(depths(tokens)[:-1]):
        tokens = tokens[1:-1]
    return tuple(tokens)


def _conjuncts(condition: Expression) -> list[Expression]:
    """Each may be applied as soon as its own variables are bound."""
    tokens = condition.tokens
    outermost = [at for at, depth in enumerate(depths(tokens)) if not depth]
    if any(tokens[at] == "||" for at in outermost):
        return [condition]
    cuts = [at for at in outermost if tokens[at] == "&&"]
    parts = (_bare(tokens[start + 1 : end]) for start, end in zip([-1, *cuts], [*cuts, len(tokens)], strict=True))
    return [Expression(part, tuple(each for each in condition.tests if each.variable in part)) for part in parts]
