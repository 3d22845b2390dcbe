"""The target of a DBpedia problem as SPARQL, by a translation that shares nothing with the product's."""

import re
from itertools import count

RDFS = "http://www.w3.org/2000/01/rdf-schema#"


def parse(text):
    """Functional syntax as nested lists."""
    stack = [[]]
    for token in re.findall(r'<[^>]*>|"[^"]*"\^\^[\w:]+|[\w:]+|[()]', text):
        if token == "(":
            stack.append([stack[-1].pop()])
        elif token == ")":
            done = stack.pop()
            stack[-1].append(done)
        else:
            stack[-1].append(token)
    return stack[0][0]


def target_query(text, source):
    """Subclasses are walked here, since Virtuoso's paths lose a row now and then."""
    numbers = count()

    def below(name):
        found, pending = {name}, [name]
        while pending:
            rows = source.select(f"SELECT ?c {{ ?c <{RDFS}subClassOf> {pending.pop()} }}")
            fresh = {f"<{row['c']}>" for row in rows} - found
            found |= fresh
            pending += fresh
        return ", ".join(sorted(found))

    def link(x, prop, y):
        p = f"?p{next(numbers)}"
        return f"{{ {x} {prop} {y} }} UNION {{ {p} <{RDFS}subPropertyOf> {prop} . {x} {p} {y} }}"

    def pattern(node, x):
        y = f"?y{next(numbers)}"
        match node:
            case "owl:Thing":
                return ""
            case str():
                return f"{x} a {y} FILTER(IF({y} IN ({below(node)}), true, false))"
            case ["ObjectIntersectionOf", *operands]:
                return " ".join(pattern(each, x) for each in operands)
            case ["ObjectUnionOf", *operands]:
                return " UNION ".join(f"{{ {pattern(each, x)} }}" for each in operands)
            case ["ObjectHasValue", prop, value]:
                return link(x, prop, value)
            case ["ObjectSomeValuesFrom", prop, filler]:
                return link(x, prop, y) + pattern(filler, y)
            case ["ObjectMinCardinality", number, prop, filler]:
                return (
                    f"{{ SELECT {x} {{ {link(x, prop, y)} {pattern(filler, y)} }} GROUP BY {x} "
                    f"HAVING(COUNT(DISTINCT {y}) >= {number}) }}"
                )
            case ["DataSomeValuesFrom", prop, ["DatatypeRestriction", _, "xsd:minInclusive", bound]]:
                return f"{x} {prop} {y} FILTER(isNumeric({y}) && {y} >= {bound.split(chr(34))[1]})"
        raise ValueError(node)

    return f"SELECT DISTINCT ?x {{ {pattern(parse(text), '?x')} }}"
