"""Random graphs and class expressions over one small vocabulary."""

import random

import pyoxigraph as ox
from hypothesis import strategies as st

from extractors.typing.dl_typing import type_graph
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, by_subject
from reasoning.syntax.manchester.reader import parse_manchester
from reasoning.syntax.prefixes import Prefixes
from reasoning.world.world import World

EX = "http://example.org/"
CLASSES = [EX + name for name in "ABCDE"]
ROLES = [EX + name for name in "rst"]
INDIVIDUALS = [f"{EX}i{number}" for number in range(14)]
NUMBERS = [Literal(text, v.INTEGER) for text in ("-3", "0", "1", "5", "500")] + [
    Literal("7", v.XSD + "positiveInteger"),
    Literal("2.5", v.DECIMAL),
    Literal("0.1", v.DOUBLE),
    Literal("123456789.012345", v.DOUBLE),
    Literal("6.0", v.DOUBLE),
    Literal("0.75", v.FLOAT),
]
DATES = [Literal(text, v.DATE) for text in ("-0384-01-01", "-0044-03-15", "0800-12-25", "1969-07-20", "2001-01-01Z")]
YEARS = [Literal(text, v.YEAR) for text in ("-0470", "0033", "1984")]
TIMES = [Literal(text, v.DATE_TIME) for text in ("1999-12-31T23:59:59Z", "2000-01-01T00:00:00")]
ILL_FORMED = [Literal("1984-01-01T00:00:00", v.YEAR), Literal("1984-1-1x", v.DATE)]
BOOLEANS = [Literal("true", v.BOOLEAN), Literal("false", v.BOOLEAN)]
TEXTS = [Literal("abc"), Literal("5"), Literal('say "Köln" }\\ #\n'), Literal("abc", v.LANG_STRING, "en")]
#: By data property: the values that it takes. The last mixes every kind, but for 0 and 1, which Virtuoso stores as the
#: same values as false and true.
VALUES = {
    EX + "size": NUMBERS,
    EX + "born": DATES + YEARS + TIMES,
    EX + "flag": BOOLEANS,
    EX + "misc": NUMBERS[3:5] + DATES[3:] + BOOLEANS + TEXTS + [Literal("1.5", EX + "unit")],
}


def random_triples(seed, owl=False, individuals=INDIVIDUALS):
    """Each individual has a triple, and the schema may have cycles."""
    rng = random.Random(seed)
    triples = {(x, v.LABEL, Literal(x[-2:])) for x in individuals}
    triples |= {(prop, v.TYPE, v.OWL + "DatatypeProperty") for prop in VALUES}
    triples |= {(rng.choice(CLASSES), v.SUBCLASS_OF, rng.choice(CLASSES)) for _ in range(rng.randint(1, 5))}
    triples |= {(rng.choice(ROLES), v.SUBPROPERTY_OF, rng.choice(ROLES)) for _ in range(rng.randint(0, 2))}
    for x in individuals:
        triples |= {(x, v.TYPE, name) for name in rng.sample(CLASSES, rng.randint(0, 2))}
        for role in ROLES:
            triples |= {(x, role, y) for y in rng.sample(individuals, rng.choice([0, 0, 1, 1, 2, 3]))}
        for prop, values in VALUES.items():
            triples |= {(x, prop, value) for value in rng.sample(values, rng.choice([0, 1, 1, 2]))}
    triples |= {(rng.choice(individuals), EX + "born", each) for each in ILL_FORMED}
    for _ in range(rng.randint(1, 4) if owl else 0):
        role, other = rng.sample(ROLES, 2)
        triples.add(
            rng.choice(
                [
                    (role, v.INVERSE_OF, other),
                    (role, v.EQUIVALENT_PROPERTY, other),
                    (role, v.DOMAIN, rng.choice(CLASSES)),
                    (role, v.RANGE, rng.choice(CLASSES)),
                    (EX + "size", v.DOMAIN, rng.choice(CLASSES)),
                    (role, v.TYPE, v.OWL + "SymmetricProperty"),
                    (role, v.TYPE, v.OWL + "TransitiveProperty"),
                    (CLASSES[0], v.EQUIVALENT_CLASS, rng.choice(CLASSES[1:])),
                ]
            )
        )
    return triples


def expression(text):
    """Manchester syntax, with bare names in EX."""
    prefixes = Prefixes({"": EX})
    return parse_manchester(text, lambda name: prefixes.expand(name) or EX + name, VALUES)


def world_of(triples, inference="hierarchy"):
    return World(type_graph(by_subject(triples)).ontology, inference)


def write_triples(triples, path):
    def node(term):
        if isinstance(term, str):
            return ox.BlankNode(term[2:]) if term.startswith("_:") else ox.NamedNode(term)
        if term.language:
            return ox.Literal(term.lexical, language=term.language)
        return ox.Literal(term.lexical, datatype=ox.NamedNode(term.datatype))

    path.write_bytes(ox.serialize([ox.Triple(*map(node, each)) for each in triples], format=ox.RdfFormat.N_TRIPLES))
    return path


def _restrictions(datatype, bounds):
    symbols = [facet for facet, symbol in v.FACET_SYMBOLS.items() if symbol[0] in "<>"]
    facets = st.builds(e.FacetRestriction, st.sampled_from(symbols), st.sampled_from(bounds))
    return st.builds(
        e.DatatypeRestriction, st.just(e.Datatype(datatype)), st.frozensets(facets, min_size=1, max_size=2)
    )


def _text_restriction(name, bound):
    return e.DatatypeRestriction(e.Datatype(v.STRING), frozenset({e.FacetRestriction(v.XSD + name, bound)}))


literals = st.sampled_from(NUMBERS + DATES + YEARS + TIMES + BOOLEANS + TEXTS)
_datatypes = [v.INTEGER, v.DOUBLE, v.STRING, v.BOOLEAN, v.DATE, v.YEAR, v.LANG_STRING, v.XSD + "positiveInteger"]
data_ranges = st.recursive(
    st.one_of(
        st.sampled_from([e.ANY_LITERAL, *map(e.Datatype, _datatypes)]),
        _restrictions(v.DOUBLE, NUMBERS),
        _restrictions(v.INTEGER, NUMBERS[:5]),
        _restrictions(v.DATE, DATES),
        _restrictions(v.YEAR, YEARS),
        _restrictions(v.DATE_TIME, TIMES),
        st.sampled_from(
            [_text_restriction("minLength", Literal("3", v.INTEGER)), _text_restriction("pattern", Literal("a.c"))]
        ),
        st.builds(e.DataOneOf, st.frozensets(literals, min_size=1, max_size=2)),
    ),
    lambda inner: st.one_of(
        st.builds(e.DataComplementOf, inner),
        st.builds(e.DataUnionOf, st.frozensets(inner, min_size=2, max_size=2)),
        st.builds(e.DataIntersectionOf, st.frozensets(inner, min_size=2, max_size=2)),
    ),
    max_leaves=2,
)
_named_roles = st.sampled_from([e.ObjectProperty(name) for name in ROLES])
roles = st.one_of(_named_roles, _named_roles, st.builds(e.ObjectInverseOf, _named_roles))
data_properties = st.sampled_from([e.DataProperty(name) for name in VALUES])
_numbers = st.integers(0, 3)
expressions = st.recursive(
    st.one_of(
        st.sampled_from([*map(e.Class, CLASSES), e.THING, e.NOTHING]),
        st.sampled_from([*map(e.Class, CLASSES), e.THING]),
        st.one_of(
            st.builds(e.ObjectHasValue, roles, st.sampled_from(INDIVIDUALS)),
            st.builds(e.ObjectHasSelf, roles),
            st.builds(e.ObjectOneOf, st.frozensets(st.sampled_from(INDIVIDUALS), min_size=1, max_size=3)),
        ).map(lambda each: each),
        st.one_of(
            st.builds(e.DataHasValue, data_properties, literals),
            st.builds(e.DataSomeValuesFrom, data_properties, data_ranges),
            st.builds(e.DataAllValuesFrom, data_properties, data_ranges),
            st.builds(e.DataMinCardinality, _numbers, data_properties, data_ranges),
            st.builds(e.DataMaxCardinality, _numbers, data_properties, data_ranges),
            st.builds(e.DataExactCardinality, _numbers, data_properties, data_ranges),
        ).map(lambda each: each),  # Mapping keeps the alternatives together, so they do not crowd out the classes.
    ),
    lambda inner: st.one_of(
        st.builds(e.ObjectComplementOf, inner),
        st.builds(e.ObjectIntersectionOf, st.frozensets(inner, min_size=2, max_size=3)),
        st.builds(e.ObjectUnionOf, st.frozensets(inner, min_size=2, max_size=3)),
        st.builds(e.ObjectSomeValuesFrom, roles, inner),
        st.builds(e.ObjectAllValuesFrom, roles, inner),
        st.builds(e.ObjectMinCardinality, _numbers, roles, inner),
        st.builds(e.ObjectMaxCardinality, _numbers, roles, inner),
        st.builds(e.ObjectExactCardinality, _numbers, roles, inner),
    ),
    max_leaves=5,
)
_names = st.builds(e.ObjectOneOf, st.frozensets(st.sampled_from(INDIVIDUALS), min_size=2, max_size=6))
_literal_sets = st.one_of(
    *(
        st.tuples(st.just(e.DataProperty(prop)), st.builds(e.DataOneOf, st.frozensets(own, min_size=2, max_size=5)))
        for prop, own in (
            (EX + "size", st.sampled_from([*NUMBERS, Literal("5.0", v.DECIMAL), Literal("6", v.INTEGER)])),
            (EX + "born", st.sampled_from(VALUES[EX + "born"])),
            (EX + "misc", st.sampled_from([*TEXTS, Literal("abc", v.LANG_STRING, "de")])),
            (EX + "misc", literals),
        )
    )
)
#: Nearly all of these have a value set, and many have several.
with_value_sets = st.recursive(
    st.one_of(
        st.builds(e.ObjectSomeValuesFrom, roles, _names),
        _literal_sets.map(lambda pair: e.DataSomeValuesFrom(*pair)),
        st.one_of(
            st.sampled_from(list(map(e.Class, CLASSES))),
            st.builds(e.ObjectAllValuesFrom, roles, _names),
            st.builds(e.ObjectSomeValuesFrom, roles, st.builds(e.ObjectComplementOf, _names)),
            st.builds(e.ObjectMinCardinality, st.integers(1, 2), roles, _names),
            st.builds(e.ObjectMaxCardinality, st.integers(0, 1), roles, _names),
            _literal_sets.map(lambda pair: e.DataAllValuesFrom(*pair)),
        ).map(lambda each: each),
    ),
    lambda inner: st.one_of(
        st.builds(e.ObjectComplementOf, inner),
        st.builds(e.ObjectIntersectionOf, st.frozensets(inner, min_size=2, max_size=3)),
        st.builds(e.ObjectUnionOf, st.frozensets(inner, min_size=2, max_size=2)),
        st.builds(e.ObjectSomeValuesFrom, roles, inner),
        st.builds(e.ObjectAllValuesFrom, roles, inner),
        st.builds(e.ObjectMinCardinality, st.integers(1, 2), roles, inner),
        st.builds(e.ObjectMaxCardinality, st.integers(0, 1), roles, inner),
    ),
    max_leaves=4,
)
seeds = st.integers(0, 10_000)
