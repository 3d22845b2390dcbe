"""The queries that acquire tuples, with the filters in them."""

from collections.abc import Iterable, Sequence

from extractors.dialects.virtuoso import PADDING, listed, unplanned
from extractors.sources.filters import VOCABULARY, Filters
from reasoning.model import vocabulary as v
from reasoning.model.names import NameSet
from reasoning.model.terms import Row
from reasoning.syntax.sparql.terms import among, in_names, iri_ref, string

#: How many resources one query lists.
BATCH = 400


def batches(names: Iterable[str], size: int = BATCH) -> list[list[str]]:
    """In sorted order, so that the same names give the same queries, which the cache knows."""
    ordered = sorted(names)
    return [ordered[start : start + size] for start in range(0, len(ordered), size)]


def predicate_test(filters: Filters, p: str = "?p") -> list[str]:
    if filters.only is not None:
        wanted = list(filter(filters.allows_predicate, filters.only))
        return [unplanned(among(p, wanted)) if wanted[1:] else among(p, wanted) if wanted else "false"]
    tests = [f"!{in_names(p, filters.exclude_predicates)}"] if filters.exclude_predicates else []
    if filters.include_predicates:
        tests.append(in_names(p, filters.include_predicates | VOCABULARY | NameSet(filters.needed)))
    return tests


def _filter(filters: Filters, blank_subject: bool = False) -> str:
    tests = predicate_test(filters)
    if filters.exclude_objects:
        tests.append(f"!(isIRI(?o) && {in_names('?o', filters.exclude_objects)})")
    if not filters.literals:
        tests.append(f"(!isLiteral(?o) || {among('?p', filters.needed)})" if filters.needed else "!isLiteral(?o)")
    if filters.languages:
        tests.append(f"(!isLiteral(?o) || LCASE(LANG(?o)) IN ({', '.join(map(string, ('', *filters.languages)))}))")
    if not tests:
        return ""
    either = f" || {among('?p', v.STRUCTURE)}" if blank_subject else ""
    return f"FILTER({unplanned(' && '.join(tests) + either)})" if tests[1:] or either else f"FILTER({tests[0]})"


def outgoing(subjects: Sequence[str], filters: Filters, blank: bool = False) -> str:
    return f"SELECT DISTINCT ?s ?p ?o WHERE {{ {listed('?s', subjects)} ?s ?p ?o {_filter(filters, blank)} }}"


def blank_structures(subjects: Sequence[str], filters: Filters, depth: int, with_lists: bool) -> str:
    """The links to blank nodes, and those nodes' triples down to `depth`. `with_lists` makes a list of any length one
    step.
    """
    branches = [f"{{ {listed('?s', subjects)} ?s ?p ?o FILTER(isBlank(?o)) {_filter(filters)} }}"]
    first = "".join(f" && {test}" for test in predicate_test(filters, "?p0"))
    for steps in range(1, depth + 1):
        nodes = [f"?b{step}" for step in range(steps)] + ["?s"]
        walk = listed("?b0", subjects)
        for step in range(steps):
            end = f"?c{step}" if with_lists else nodes[step + 1]
            walk = _followed(walk, f"{nodes[step]} ?p{step} {end}", f"isBlank({end}){first if step == 0 else ''}")
            if with_lists:
                walk = _followed(walk, f"{end} <{v.REST}>* {nodes[step + 1]}", f"isBlank({nodes[step + 1]})")
        branches.append(f"{{ {_followed(walk, '?s ?p ?o', 'BOUND(?p)')} {_filter(filters, blank_subject=True)} }}")
    return f"SELECT DISTINCT ?s ?p ?o WHERE {{ {' UNION '.join(branches)} }}"


def _followed(walk: str, link: str, test: str) -> str:
    """Simple engines match the side of a join for the whole graph, but an OPTIONAL only for the rows before it."""
    return f"{{ {walk} OPTIONAL {{ {link} }} FILTER({test}) }}"


def _predicate_filter(filters: Filters) -> str:
    return "".join(f" FILTER({test})" for test in predicate_test(filters))


def incoming_counts(objects: Sequence[str], filters: Filters, most: int | None = None) -> str:
    """By object and predicate. With `most`, among the first so many links of all of them together."""
    links = f"{listed('?o', objects)} ?s ?p ?o{_predicate_filter(filters)}"
    if most:
        links = f"{{ SELECT DISTINCT ?s ?p ?o {{ {links} }} LIMIT {most} }}"
    return f"SELECT ?o ?p (COUNT({'*' if most else 'DISTINCT ?s'}) AS ?n) WHERE {{ {links} }} GROUP BY ?o ?p"


def first_incoming_counts(objects: Sequence[str], filters: Filters, most: int) -> str:
    """As `incoming_counts`, among the first so many links of each."""
    tests = _predicate_filter(filters)
    windows = " UNION ".join(
        f"{{ {{ SELECT ?p (COUNT(*) AS ?n) {{ {{ SELECT DISTINCT ?s ?p {{ ?s ?p {o}{tests} }} LIMIT {most} }} }} "
        f"GROUP BY ?p }} BIND({o} AS ?o) }}"
        for o in map(iri_ref, objects)
    )
    return f"SELECT ?o ?p ?n WHERE {{ {windows} }}"


def incoming_predicates(target: str, filters: Filters) -> str:
    return f"SELECT DISTINCT ?p WHERE {{ ?s ?p {iri_ref(target)}{_predicate_filter(filters)} }}"


def capped_counts(pairs: Sequence[tuple[str, str]], most: int) -> str:
    """For each (object, predicate): its links, up to `most`. `read_counts` reads the rows."""
    windows = (f"{{ SELECT DISTINCT ?s {{ ?s {iri_ref(p)} {iri_ref(o)} }} LIMIT {most} }}" for o, p in pairs)
    counts = (f"{{ SELECT (COUNT(*) AS ?n{at}) {{ {each} }} }}" for at, each in enumerate(windows))
    return f"SELECT * {{ {' UNION '.join(counts)} }}"


def read_counts(pairs: Sequence[tuple[str, str]], rows: Iterable[Row]) -> dict[tuple[str, str], int]:
    return {pairs[int(key[1:])]: int(number[0]) for row in rows for key, number in row.items()}


def incoming(pairs: Sequence[tuple[str, str]]) -> str:
    """`pairs` are (object, predicate)."""
    rows = " ".join(f"({iri_ref(target)} {iri_ref(predicate)})" for target, predicate in pairs)
    return f"SELECT DISTINCT ?s ?p ?o WHERE {{ VALUES (?o ?p) {{ {rows} ({PADDING} {PADDING}) }} ?s ?p ?o }}"
