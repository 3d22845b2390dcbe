"""SPARQL, out: the query for the instances of a class expression.

An expression is *anchored* when triple patterns can list its instances. Any other is a condition on a variable that
something else has bound, at worst the pattern for all individuals.

Of the equivalent ways to write a condition, these are the ones that Virtuoso answers rightly: NOT EXISTS where no
subquery stands in it or beside it, and otherwise a count in an OPTIONAL subquery.
"""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import count
from urllib.parse import unquote

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.property_paths import steps_in
from reasoning.model.ranges import TEXT_KINDS
from reasoning.model.structure import individuals_in, ordered, parts
from reasoning.model.terms import Literal
from reasoning.model.value_sets import is_value_set, set_after
from reasoning.syntax.prefixes import Prefixes
from reasoning.syntax.sparql.individuals import Individuals
from reasoning.syntax.sparql.layout import Lines, block, enclosed, indented, subquery, union, values, wrapped
from reasoning.syntax.sparql.ranges import as_number, equals_any, in_range, well_formed
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.terms import Spelling, has_text, in_names, path_text, string

_COUNTING = e.ObjectCardinality | e.DataCardinality
_AT_LEAST = e.ObjectMinCardinality | e.DataMinCardinality
_AT_MOST = e.ObjectMaxCardinality | e.DataMaxCardinality
_SOME = e.ObjectSomeValuesFrom | e.DataSomeValuesFrom


def sparql(expression: e.ClassExpression, schema: SourceSchema, prefixes: Prefixes) -> str:
    """A query that binds ?x to each instance."""
    writer = SparqlWriter(schema, prefixes)
    return writer.query("SELECT DISTINCT ?x", writer.instances(expression, "?x"))


def is_anchored(expression: e.ClassExpression) -> bool:
    match expression:
        case e.Class():
            return expression != e.THING
        case e.ObjectIntersectionOf(operands):
            return any(map(is_anchored, operands))
        case e.ObjectUnionOf(operands):
            return all(map(is_anchored, operands))
    if isinstance(expression, _COUNTING):
        return expression.cardinality > 0 and not isinstance(expression, _AT_MOST)
    return not isinstance(expression, e.ObjectComplementOf | e.ObjectAllValuesFrom | e.DataAllValuesFrom)


def has_texts(expression: e.ClassExpression) -> bool:
    """Whether it only names texts as values. A server finds those in its index, but a number has many spellings."""
    own = e.listed_values(expression)
    return bool(own) and all(isinstance(each, Literal) and each.datatype in TEXT_KINDS for each in own)


def _without_only(expression: e.ClassExpression) -> e.ClassExpression:
    """The same, with `only` and double negation gone from the top."""
    match expression:
        case e.ObjectAllValuesFrom(role, filler):
            return e.negation(e.ObjectSomeValuesFrom(role, e.negation(_without_only(filler))))
        case e.DataAllValuesFrom():
            return e.negation(e.DataSomeValuesFrom(expression.property, e.DataComplementOf(expression.filler)))
        case e.ObjectComplementOf(operand):
            return e.negation(_without_only(operand))
    return expression


def _fans_out(anchor: e.ClassExpression) -> bool:
    """Whether its pattern may match one individual very many times, by passing what points at something."""
    inverted = (part for part in parts(anchor) if isinstance(getattr(part, "property", None), e.ObjectInverseOf))
    return any(isinstance(part, e.ObjectQuantifier) and not is_value_set(part) for part in inverted)


def _sign(restriction: e.ObjectCardinality | e.DataCardinality) -> str:
    return ">=" if isinstance(restriction, _AT_LEAST) else "<=" if isinstance(restriction, _AT_MOST) else "="


def _among(variable: str, names: list[str], is_outside: bool = False) -> Lines:
    """Virtuoso plans a join for each combination of listed values, and may never finish. IF hides a list from it."""
    outcomes = "false, true" if is_outside else "true, false"
    return enclosed(f"FILTER(IF({variable} IN (", wrapped(names, ", "), f"), {outcomes}))")


def _apart(x: str, lines: Lines) -> Lines:
    """In a subquery, where Virtuoso's optimiser cannot lose them."""
    return subquery(f"DISTINCT {x}", lines)


class SparqlWriter:
    def __init__(self, schema: SourceSchema, prefixes: Prefixes) -> None:
        self.schema, self.name = schema, Spelling(prefixes)
        self._numbers = count(1)
        self._scopes: dict[str, e.ClassExpression | None] = {}
        #: By variable: what narrows it down, where the work has to follow from that.
        self._bounds: dict[str, Callable[[], Lines]] = {}
        #: The variables that are only tested, and those that forward links lead to from them. Each has few values to
        #: hold against a set. For any other, a server is given the set to start from.
        self._tested: set[str] = set()
        self.individuals = Individuals(schema, self.name, self._fresh)

    def query(self, select: str, lines: Lines) -> str:
        return "\n".join([*self.name.declarations(), f"{select} WHERE {{", *indented(lines), "}"])

    def instances(self, expression: e.ClassExpression, x: str) -> Lines:
        """Lines that bind `x` to each instance, at least once."""
        if not is_anchored(expression):
            return self.individuals.all(x) + self.pattern(expression, x, True)
        if self.schema.all_are_individuals or self.is_pure(expression):
            return self.pattern(expression, x)
        return self.individuals.among(x, lambda: self._loosely(expression, x)) + self.pattern(expression, x, True)

    def _loosely(self, anchored: e.ClassExpression, x: str) -> Lines:
        """Plain triples that bind `x` to every instance, and maybe more."""
        match anchored:
            case e.ObjectIntersectionOf(operands):
                return self._loosely(next(filter(is_anchored, ordered(operands))), x)
            case e.ObjectUnionOf(operands):
                return union([self._loosely(operand, x) for operand in ordered(operands)])
            case e.Class() | e.ObjectOneOf() | e.ObjectComplementOf() | e.ObjectHasValue():
                return self._anchor(anchored, x)
            case e.ObjectSomeValuesFrom(_, e.ObjectOneOf()):
                return self._anchor(anchored, x)
        prop, y = anchored.property, self._fresh("y")
        subject, value = (y, x) if isinstance(prop, e.ObjectInverseOf) else (x, y)
        return self._triple(subject, e.property_iri(prop), value)

    def pattern(self, expression: e.ClassExpression, x: str, bound: bool = False) -> Lines:
        """Lines that keep the `x` that are instances. They bind `x` if the expression is anchored.

        `bound` says that something else narrows `x` down. It changes how fast the query is, not what it means.
        """
        listed = [_without_only(part) for part in ordered(e.conjuncts(expression))]
        outer = self._scopes.get(x)
        kinds = e.ObjectHasValue, e.Class
        narrow = [part for kind in kinds for part in listed if isinstance(part, kind) and part != e.THING]
        self._scopes[x] = next(iter(narrow), outer)
        lines = self._conjunction(listed, x, bound)
        self._scopes[x] = outer
        return lines

    def within(self, expression: e.ClassExpression, x: str, bound_by: Callable[[], Lines] | None) -> Lines:
        """As `pattern`, for an `x` that is bound. Every subquery, however deep, starts from what binds it, and so none
        is answered for the whole graph. With None, the engine itself passes `x` into subqueries.
        """
        self._bounds[x] = bound_by or list
        self._tested.add(x)
        return self.pattern(expression, x, True)

    def counted_within(
        self, restriction: e.ObjectCardinality | e.DataCardinality, x: str, lines: Lines, bound_by: Callable[[], Lines]
    ) -> Lines:
        """Those that the lines bind `x` to, and that have the right number. Virtuoso would refuse to join two large
        subqueries, as `within` has it do.
        """
        self._bounds[x] = bound_by
        self._tested.add(x)
        y, links = self._successors(restriction, x)
        test = f"COUNT(DISTINCT {y}) {_sign(restriction)} {restriction.cardinality}"
        return subquery(
            x, lines + (links if is_anchored(restriction) else block("OPTIONAL", links)), f"GROUP BY {x} HAVING({test})"
        )

    def link(
        self, x: str, prop: e.ObjectPropertyExpression | e.DataProperty, is_bound: bool = False
    ) -> tuple[str, Lines]:
        """A new variable, and the triple that leads from `x` to it. `is_bound` says that either of them is."""
        y = self._fresh("y")
        if isinstance(prop, e.DataProperty):
            return y, [f"{x} {self._path(prop.iri)} {y} ."]
        subject, value = (y, x) if isinstance(prop, e.ObjectInverseOf) else (x, y)
        return y, [*self._triple(subject, e.property_iri(prop), value, is_bound), f"FILTER(!isLiteral({value}))"]

    def values_of(self, x: str, prop: e.ObjectPropertyExpression | e.DataProperty, y: str) -> Lines:
        """Binds `y` to each value that `x` has, be it a literal or not."""
        subject, value = (y, x) if isinstance(prop, e.ObjectInverseOf) else (x, y)
        lines = self._triple(subject, e.property_iri(prop), value)
        if self.schema.languages and not isinstance(prop, e.ObjectInverseOf):
            tags = ", ".join(map(string, ("", *self.schema.languages)))
            lines.append(f"FILTER(!isLiteral({y}) || LCASE(LANG({y})) IN ({tags}))")
        return lines

    def mentions(self, x: str) -> Lines:
        """Binds `x` to the subject and the object of each triple."""
        p, z = self._fresh("p"), self._fresh("z")
        return union([[f"{x} {p} {z} ."], [f"{z} {p} {x} .", f"FILTER(!isLiteral({x}))"]])

    def _scope(self, x: str) -> Lines:
        """A subquery is answered apart from what surrounds it, so it repeats a pattern that narrows `x` down."""
        if x in self._bounds:
            return self._bounds[x]()
        scope = self._scopes.get(x)
        return self._anchor(scope, x, True) if scope else []

    def _conjunction(self, listed: list[e.ClassExpression], x: str, bound: bool) -> Lines:
        anchors = list(filter(is_anchored, listed))
        if not bound and sum(map(_fans_out, anchors)) > 1:
            lines = self._one_by_one(anchors, x)
        else:
            each = (self._anchor(part, x, bound or at < len(anchors)) for at, part in enumerate(anchors, 1))
            lines = [line for own in each for line in own]
        conditions = [part for part in listed if not is_anchored(part) and part != e.THING]
        absent = [part.operand for part in conditions if isinstance(part, e.ObjectComplementOf)]
        if len(absent) == len(conditions) and all(
            is_anchored(part) and not self._needs_subquery(part) for part in absent
        ):
            return lines + [line for part in absent for line in self._without(part, x)]
        tests = [self._condition(part, x, lines) for part in conditions]
        return lines + [f"FILTER({test})" for test in tests]

    def _without(self, anchored: e.ClassExpression, x: str) -> Lines:
        outer, self._tested = self._tested, self._tested | {x}
        lines = block("FILTER NOT EXISTS", self._anchor(anchored, x, True))
        self._tested = outer
        return lines

    def _one_by_one(self, anchors: list[e.ClassExpression], x: str) -> Lines:
        """Each tests what the earlier ones leave. Side by side, their matches would multiply, and fill the memory."""
        lines: Lines = []
        is_fanned = False
        for part in sorted(anchors, key=lambda part: not individuals_in(part)):
            if is_fanned and _fans_out(part):
                lines = _apart(x, lines)
            is_fanned |= _fans_out(part)
            lines += self._anchor(part, x, bool(lines))
        return lines

    def _needs_subquery(self, expression: e.ClassExpression) -> bool:
        match _without_only(expression):
            case e.Class() | e.ObjectHasValue() | e.DataHasValue() | e.DataSomeValuesFrom():
                return False
            case e.ObjectComplementOf(operand):
                return not is_anchored(operand) or self._needs_subquery(operand)
            case e.ObjectIntersectionOf(operands):
                return any(map(self._needs_subquery, operands))
            case e.ObjectUnionOf(operands):
                return not is_anchored(expression) or any(map(self._needs_subquery, operands))
            case e.ObjectSomeValuesFrom(e.ObjectInverseOf(), filler) if any(
                isinstance(part, e.ObjectOneOf | e.DataOneOf) for part in parts(filler)
            ):
                return True
            case e.ObjectSomeValuesFrom(role, filler) as some:
                return not set_after(some) and (self.needs_guard(role) or self._needs_subquery(filler))
        return True

    def needs_guard(self, role: e.ObjectPropertyExpression) -> bool:
        """Whether the role may lead back to a class or a property."""
        pure = self.schema.all_are_individuals or self.schema.is_pure(e.role_iri(role))
        return isinstance(role, e.ObjectInverseOf) and not pure

    def _fresh(self, stem: str) -> str:
        return f"?{stem}{next(self._numbers)}"

    def _anchor(self, expression: e.ClassExpression, x: str, bound: bool = False) -> Lines:
        match expression:
            case e.Class(iri):
                return self._member(iri, x, bound)
            case e.ObjectUnionOf(operands):
                return union([self.pattern(operand, x, bound) for operand in ordered(operands)])
            case e.ObjectOneOf(individuals):
                return _apart(x, values(x, [self.name(each) for each in sorted(individuals)]))
            case e.ObjectHasValue(e.ObjectInverseOf(prop), individual):
                return [*self._triple(self.name(individual), prop.iri, x), f"FILTER(!isLiteral({x}))"]
            case e.ObjectHasValue(e.ObjectProperty(prop), individual):
                return self._pointing_at(x, prop, [individual])
            case e.ObjectHasSelf(role) if e.role_iri(role) in self.schema.paths:
                y = self._fresh("y")
                return [*self._triple(x, e.role_iri(role), y), f"FILTER(sameTerm({x}, {y}))"]
            case e.ObjectHasSelf(role):
                spellings = self.schema.spellings(e.role_iri(role))
                return _apart(
                    x, self._bounds.get(x, list)() + union([[f"{x} {self.name(each)} {x} ."] for each in spellings])
                )
            case e.DataHasValue():
                return self._with_literal(x, expression.property.iri, expression.literal)
        if isinstance(expression, _SOME):
            return self._successors(expression, x)[1]
        if isinstance(expression, _COUNTING):
            y, lines = self._successors(expression, x)
            *opening, closing = block(f"SELECT {x} WHERE", self._scope(x) + lines)
            test = f"COUNT(DISTINCT {y}) {_sign(expression)} {expression.cardinality}"
            return block("", [*opening, f"{closing} GROUP BY {x} HAVING({test})"])
        return self.pattern(expression, x, bound)

    def _condition(self, expression: e.ClassExpression, x: str, lines: Lines) -> str:
        """A test of the bound variable `x`. The counts that it needs are added to `lines`."""
        expression = _without_only(expression)
        if expression == e.THING:
            return "true"
        if isinstance(expression, e.ObjectComplementOf):
            test = self._condition(expression.operand, x, lines)
            return f"!{test}" if test.startswith(("BOUND", "(")) else f"!({test})"
        if isinstance(expression, e.Junction):
            connective = " && " if isinstance(expression, e.ObjectIntersectionOf) else " || "
            return f"({connective.join(self._condition(each, x, lines) for each in ordered(expression.operands))})"
        counted = isinstance(expression, _COUNTING)
        if isinstance(expression, _COUNTING):
            y, inner = self._successors(expression, x)
        else:
            inner = self._anchor(expression, x)
        n = self._fresh("n")
        *opening, closing = block(
            f"SELECT {x} (COUNT({f'DISTINCT {y}' if counted else '*'}) AS {n}) WHERE", self._scope(x) + inner
        )
        lines += block("OPTIONAL", [*opening, f"{closing} GROUP BY {x}"])
        if not isinstance(expression, _COUNTING):
            return f"BOUND({n})"
        test = f"{n} {_sign(expression)} {expression.cardinality}"
        return f"(BOUND({n}) && {test})" if is_anchored(expression) else f"(!BOUND({n}) || {test})"

    def _successors(self, restriction: e.ObjectQuantifier | e.DataQuantifier, x: str) -> tuple[str, Lines]:
        if isinstance(restriction, e.DataQuantifier):
            y = self._fresh("v")
            if has_texts(restriction) and x not in self._tested:
                return y, self._with_texts(x, restriction.property.iri, y, e.listed_values(restriction))
            read = self._read(restriction.property.iri, y)
            test = in_range(restriction.filler, read, self.name)
            if any(part == e.ANY_LITERAL or isinstance(part, e.DataComplementOf) for part in parts(restriction.filler)):
                test = f"{test} && {well_formed(read, self.name)}"
            if self.schema.languages:
                test = f"({test}) && LCASE(LANG({y})) IN ({', '.join(map(string, ('', *self.schema.languages)))})"
            return y, [f"{x} {self._path(restriction.property.iri)} {y} .", f"FILTER(isLiteral({y}) && {test})"]
        y, role, filler = self._fresh("y"), restriction.property, restriction.filler
        ends = (y, e.role_iri(role), x) if isinstance(role, e.ObjectInverseOf) else (x, role.iri, y)
        if x in self._tested and isinstance(role, e.ObjectProperty):
            self._tested.add(y)
        if (listed := set_after(restriction)) and (listed == filler or not self.needs_guard(role)):
            return y, self._with_listed(ends, role, listed, is_outside=listed != filler)
        if bound := self._bounds.get(x):
            self._bounds[y] = (
                list if bound is list else lambda: _apart(y, bound() + self._triple(*ends, x in self._bounds))
            )
        if isinstance(role, e.ObjectInverseOf):
            lines = self._triple(*ends, x in self._bounds)
            if self.needs_guard(role):
                linked = partial(self._triple, y, role.property.iri)
                lines += self.individuals.among(y, lambda: self._bounds.get(y, list)() or linked(self._fresh("y")))
            return y, [*lines, *self.pattern(filler, y, True), f"FILTER(!isLiteral({x}))"]
        lines = self._triple(*ends, x in self._bounds) + self.pattern(filler, y, True)
        if not is_anchored(filler):
            lines.append(f"FILTER(!isLiteral({y}))")
        return y, lines

    def _with_listed(
        self, ends: tuple[str, str, str], role: e.ObjectPropertyExpression, listed: e.ObjectOneOf, is_outside: bool
    ) -> Lines:
        """The links whose far end is among the individuals, or outside them."""
        subject, prop, target = ends
        x, y = (target, subject) if (is_inverse := isinstance(role, e.ObjectInverseOf)) else (subject, target)
        own = listed.individuals
        own = own if is_inverse else frozenset(name for each in own for name in self.schema.originals(prop, each))
        names = [self.name(each) for each in sorted(own) or [e.NOTHING.iri]]
        lines = [
            *self._triple(*ends, x in self._bounds),
            *[f"FILTER(!isLiteral({target}))"] * (is_inverse or is_outside),
        ]
        if is_outside or y in self._tested:
            return lines + _among(y, names, is_outside)
        return values(y, names) + lines

    def _with_texts(self, x: str, prop: str, y: str, texts: Collection[Literal]) -> Lines:
        languages = self.schema.languages
        read = (each for each in sorted(texts) if not (languages and each.language) or each.language in languages)
        forms = [form for each in read for form in self._forms(each)]
        return [*block(f"VALUES {y}", forms), f"{x} {self._path(prop)} {y} ."] if forms else self._anchor(e.NOTHING, x)

    def _forms(self, text: Literal) -> list[str]:
        """Virtuoso holds a plain string and an xsd:string apart."""
        quoted = string(text.lexical)
        return [f"{quoted}@{text.language}"] if text.language else [quoted, f"{quoted}^^{self.name(v.STRING)}"]

    def _read(self, prop: str, value: str) -> str:
        return as_number(value, self.name) if prop in self.schema.mistyped_numbers else value

    def _path(self, prop: str, targets: Sequence[str] = ()) -> str:
        if path := self.schema.paths.get(prop):
            return path_text(path, lambda name: map(self.name, self.schema.spellings(name)))
        names = ["a" if each == v.TYPE else self.name(each) for each in self.schema.spellings_with(prop, targets)]
        return names[0] if len(names) == 1 else f"({'|'.join(names)})"

    def _triple(self, subject: str, prop: str, target: str, is_bound: bool = False) -> Lines:
        """Virtuoso repeats whatever binds an end for each predicate of a path, so a filter takes its place."""
        lines = [f"{subject} {self._path(prop)} {target} ."]
        if prop in self.schema.paths:
            lines += self._unless_literal(subject, prop)
        elif is_bound and (spellings := self.schema.spellings(prop))[1:]:
            p = self._fresh("p")
            lines = [f"{subject} {p} {target} .", *_among(p, list(map(self.name, spellings)))]
        if self.schema.excluded_objects:
            lines.append(f"FILTER(!(isIRI({target}) && {in_names(target, self.schema.excluded_objects)}))")
        return lines

    def _unless_literal(self, subject: str, prop: str) -> Lines:
        """A path that begins against a link may begin at a literal."""
        is_reversed = prop in self.schema.paths and any(each.is_inverse for each in steps_in(self.schema.paths[prop]))
        return [f"FILTER(!isLiteral({subject}))"] if is_reversed and subject.startswith("?") else []

    def _pointing_at(self, x: str, prop: str, targets: list[str], bound: bool = False) -> Lines:
        names = sorted({self.name(name) for target in targets for name in self.schema.originals(prop, target)})
        if len(names) < 2:
            target = names[0] if names else self.name(e.NOTHING.iri)
            return [f"{x} {self._path(prop, targets)} {target} .", *self._unless_literal(x, prop)]
        y = self._fresh("c")
        return [f"{x} {self._path(prop, targets)} {y} .", *(_among(y, names) if bound else values(y, names))]

    def _with_literal(self, x: str, prop: str, literal: Literal) -> Lines:
        if literal.language or literal.datatype == v.STRING:
            return union([[f"{x} {self._path(prop)} {form} ."] for form in self._forms(literal)])
        y = self._fresh("v")
        return [
            f"{x} {self._path(prop)} {y} .",
            f"FILTER(isLiteral({y}) && {equals_any([literal], self._read(prop, y), self.name)})",
        ]

    def _member(self, iri: str, x: str, bound: bool) -> Lines:
        below = self.schema.below(iri)
        if below is None:
            return [f"{x} {self._path(v.TYPE)}/{self._path(v.SUBCLASS_OF)}* {self.name(iri)} ."]
        branches = [self._pointing_at(x, v.TYPE, list(below), bound)]
        for predicate, namespace in self.schema.tags:
            for name in sorted(name for name in below if name.startswith(namespace)):
                y = self._fresh("v")
                test = has_text(y, unquote(name.removeprefix(namespace)))
                branches.append([f"{x} {self.name(predicate)} {y} .", f"FILTER(isLiteral({y}) && {test})"])
        return union(branches)

    def is_pure(self, anchored: e.ClassExpression) -> bool:
        """Whether the anchors bind nothing but individuals."""
        match anchored:
            case e.Class(iri):
                return all(map(self.schema.is_pure, self.schema.below(iri) or [iri]))
            case e.ObjectIntersectionOf(operands):
                return any(is_anchored(each) and self.is_pure(each) for each in operands)
            case e.ObjectUnionOf(operands):
                return all(map(self.is_pure, operands))
            case e.ObjectComplementOf() | e.ObjectOneOf():
                return True
        prop = anchored.property
        return isinstance(prop, e.ObjectInverseOf) or self.schema.is_pure(prop.iri)
