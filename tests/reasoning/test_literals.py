import pytest

from reasoning.model import vocabulary as v
from reasoning.model.literals import canonical, value_of
from reasoning.model.ranges import contains
from reasoning.model.terms import Literal
from tests.support.generated import expression


def typed(text):
    lexical, _, name = text.rpartition("^")
    return Literal(lexical, v.XSD + name)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("007^int", "7.0E0^double"),
        ("2.50^decimal", "2.5^float"),
        ("1^boolean", "true^boolean"),
        ("-044-03-15^date", "-0044-03-15^date"),
        ("2001-01-01T10:00:00.000+00:00^dateTime", "2001-01-01T10:00:00Z^dateTime"),
    ],
)
def test_equal_by_value(one, other):
    assert value_of(typed(one)) == value_of(typed(other)) is not None


@pytest.mark.parametrize(
    ("one", "other"),
    [("1^boolean", "1^integer"), ("5^string", "5^integer"), ("9007199254740993^long", "9007199254740992^long")],
)
def test_different(one, other):
    assert value_of(typed(one)) != value_of(typed(other))


@pytest.mark.parametrize(
    "text",
    [
        "abc^integer",
        "-1^nonNegativeInteger",
        "1_0^double",
        "2001-02-30^date",
        "1984-01-01T00:00:00^gYear",
        "yes^boolean",
        "٣^integer",
    ],
)
def test_ill_formed(text):
    assert canonical(typed(text)) is None


@pytest.mark.parametrize(
    ("data_range", "inside", "outside"),
    [
        ("xsd:double[>= 500]", ["500^positiveInteger", "INF^double"], ["499.9^decimal", "600^string", "NaN^double"]),
        ("xsd:double", ["NaN^double", "5^int"], ["5^string"]),
        ("xsd:integer", ["5.0^double"], ["5.5^double", "true^boolean", "INF^double"]),
        ('xsd:date[< "0001-01-01"^^xsd:date]', ["-0044-03-15^date"], ["0800-12-25^date", "-0044^gYear"]),
        ('xsd:string[pattern "a.c"]', ["abc^string"], ["abcd^string"]),
    ],
)
def test_ranges(data_range, inside, outside):
    filler = expression(f"size some {data_range}").filler
    assert [contains(filler, value_of(typed(each))) for each in inside + outside] == [True] * len(inside) + [
        False
    ] * len(outside)
