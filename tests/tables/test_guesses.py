"""Identifiers, names, kinds of column, and links."""

import pytest

import dllearn
from tests.tables.conftest import facts, members, told


def column(saved, cells, heading="x", **keys):
    rows = "".join(f'r{at},"{cell}"\n' for at, cell in enumerate(cells))
    return facts({"path": saved(f"id,{heading}\n{rows}"), "name": "none", **keys})["r0"].get(heading)


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["7%", "12.5%"], {"0.07^decimal"}),
        (["3 kg", "4.5 kg"], {"3^decimal"}),
        (["$3", "€4"], {"$3^string"}),
        (["1e3", "2"], {"1000^integer"}),
        (["12E3", "14B"], {"12E3^string"}),
        (["12", "007"], {"12^string"}),
        (["1", "0", "0"], {"true^boolean"}),
        (["1", "0", "2", "1", "0"], {"1^integer"}),
        (["x", "", "X"], {"true^boolean"}),
        (["F", "M", "F", "F", "F"], {"F"}),
        (["X", "Y", "X", "Y"], {"X"}),
        (["T", "N", "T", "N"], {"T"}),
        (["Y", "N", "y"], {"true^boolean"}),
        (["Maybe", "Yes", "No", "Yes", "No", "Yes"], {"Maybe"}),
        (["\x1b[32m5\x1b[0m", "6"], {"5^integer"}),
        (["-", "+", "-", "+"], {"-"}),
        (["1E1", "1E2", "2E3"], {"1E1^string"}),
        (["1E+02", "2"], {"100^integer"}),
        (["100,- €", "12,50 €"], {"100^decimal"}),
        (["2008-09", "2010-11"], {"2008-09^string"}),
        (["2024/03/01 10:15:22 PM GMT+1"], {"2024-03-01T22:15:22^dateTime"}),
        (["Other (a, b), R", "R", "R, Other (a, b)"], {"Other_%28a%2C_b%29", "R"}),
        (["NA", "DE", "NA"], {"NA"}),
        (["NA", "5", "6"], None),
        (["2020-09-21 14:30", "2020-09-22"], {"2020-09-21T14:30:00^dateTime"}),
        (["2020-09", "2021-01"], {"2020-09^gYearMonth"}),
        (["1.2.10", "1.3.11"], {"1.2.10^string"}),
        (["red, green", "green", "blue, red"], {"red", "green"}),
        (["Paris, Texas", "Austin, Texas", "Paris, France"], {"Paris, Texas^string"}),
        (["['a b', 'c']", "[]"], {"a_b", "c"}),
        (["1;2", "2;3", "4"], {"1^integer", "2^integer"}),
        (["https://www.wikidata.org/wiki/Q90", "wd:Q64"], {"Q90"}),
        (["http://a.example/1; http://a.example/2", "http://a.example/2"], {"1", "2"}),
    ],
)
def test_the_kind_of_a_column(saved, cells, first):
    assert column(saved, cells) == first


def test_a_heading_tells_codes_and_dates_from_numbers(saved):
    assert column(saved, ["20095", "80331"], "zip") == {"20095^string"}
    assert column(saved, ["1.10", "1.1"], "version") == {"1.10^string"}
    assert column(saved, ["44095", "20200922"], "date") == {"2020-09-21^date"}


@pytest.mark.parametrize(
    ("cells", "keys", "first"),
    [
        (["007", "8"], {"columns": {"X": "Number"}}, {"7^integer"}),
        (["7", "8"], {"columns": {"x": "text"}}, {"7^string"}),
        (["7", "8"], {"columns": {"x": "category"}}, {"7"}),
        (["7", "8"], {"columns": {"x": "ignore"}}, None),
        (["a, b", "c"], {"columns": {"x": "list"}}, {"a", "b"}),
        (["a/b", "c"], {"separator": "/"}, {"a", "b"}),
        (["a;b", "b"], {"separator": "none"}, {"a;b^string"}),
        (["-99", "8"], {"missing": "-99"}, None),
    ],
)
def test_a_key_overrides_the_guess(saved, cells, keys, first):
    assert column(saved, cells, **keys) == first


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("size,ID,title\n3,b,Emma\n3,a,Persuasion\n", "identified by ID, named by title"),
        ("sku,first name,last name\nA1,Ann,Lee\nA2,Bo,Lee\n", "identified by sku, named by first name and last name"),
        ("isbn,title,year\n1,1984,1949\n2,Emma,1815\n3,Kim,1901\n", "identified by isbn, named by title"),
        ("country,area\nPeru,5\nChad,7\n", "identified by country, named by country"),
        (",size\n0,5\n1,7\n2,5\n", "identified by column A"),
        ("year,size\n1990,5\n1991,7\n", "numbered"),
        ("name,size\nAnn,5\nAnn,7\n", "numbered, named by name"),
        ("5.1,0.2,setosa\n4.9,0.3,setosa\n", "numbered; numbers: column A, column B; categories: column C; no header"),
    ],
)
def test_what_identifies_and_names_the_rows(saved, content, rows):
    assert f" rows, {rows}" in told(saved(content))[0]


def test_no_two_things_share_an_iri(saved):
    saved("id,size,team\nsize,1,a b\na b,2,a b\na_b,3,C#\nC++,4,C#\nq,5,C#\n")
    assert len(facts("t.csv")) == 5
    assert (members("team value 'a b'", "t.csv"), members("size value 4", "t.csv")) == (["a_b", "size"], ["C%2B%2B"])


def test_headings_that_differ_in_signs_are_different_properties(saved):
    saved("id,price ($),price (€),CD4+,CD4-,CD4\na,110,100,1,2,3\nb,95,105,3,1,2\nc,5,5,2,3,1\n")
    assert [members(f"'price ({each})' some integer[> 100]", "t.csv") for each in "$€"] == [["a"], ["b"]]
    assert [members(f"'CD4{each}' value 2", "t.csv") for each in ("+", "-")] == [["c"], ["a"]]
    assert members("CD4 value 2", "t.csv") == ["b"]


def test_sums_are_no_rows(saved):
    saved("firm;city;sum\nTotal;Paris;10,00 €\nAgip;Rome;20,00 €\nSubtotal EU;;30,00 €\nBP;Hull;5 €\nSumme;;35,00 €\n")
    assert sorted(facts("t.csv")) == ["Agip", "BP", "Total"]
    assert [each.split()[0] for each in told("t.csv")[1:]] == ["t.csv:6:", "t.csv:4:"]


def test_a_number_among_percentages_gets_a_warning(saved):
    assert "t.csv:3: 7 in x has no %" in told(saved("id,x\na,5%\nb,7\nc,0.03\n"))[1]
    with pytest.raises(dllearn.InputError, match=r"A table's 5% is 0.05"):
        members("x some decimal[> 5%]", "t.csv")


def test_a_day_stands_for_all_its_times(saved):
    saved("id,sent\na,2024-01-01 09:00\nb,2024-01-02 00:00\nc,2024-01-02 23:30\nd,2024-01-03 00:00\n")
    assert members("sent value 2024-01-02", "t.csv") == ["b", "c"]
    assert members("sent value 2024-01-02T00:00:00", "t.csv") == ["b"]
    found = ["".join(members(f"sent some dateTime[{each} 2024-01-02]", "t.csv")) for each in ("<", "<=", ">=", ">")]
    assert found == ["a", "abc", "bcd", "d"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("No,item\n1,Bolt\n2,Nut\n3,Pin\n", "No,size\n1,5\n2,7\n3,9\n"),
        ("Sale No,item\n1,Bolt\n2,Nut\n3,Pin\n", "Sale No,item\n1,Axe\n2,Saw\n3,Awl\n"),
        ("id,name\nA1,Phoenix\nA2,Acme\n", "id,name,city\nC1,Ann,Phoenix\nC2,Bo,Phoenix\n"),
    ],
)
def test_a_coincidence_is_no_link(saved, first, second):
    notes = dllearn.retrieve("Thing", source=[saved(first, "jan.csv"), saved(second, "feb.csv")]).warnings
    assert ["links:" in each for each in notes] == [False, False]


def test_a_name_stands_for_what_fits_its_place_in_a_store_too(saved):
    files = saved("id,name\n1,Ada\n2,Jon\n", "customers.csv"), saved("id,Customer ID\n1,2\n2,1\n3,2\n", "orders.csv")
    dllearn.store_load("db", *files)
    for source in (list(files), "db"):
        found = dllearn.retrieve("customer value Jon", source=source)
        assert [found.labels[each] for each in found.instances] == ["order 1", "order 3"]
        assert "is a class, and no property" in dllearn.retrieve("order some Thing", source=source).warnings[-1]
        assert "is a property, and no class" in dllearn.retrieve("orders:Customer_ID", source=source).warnings[-1]


def test_links(saved):
    saved("id,name,parent,floors\n001,North,,2\n002,South,1,1\n003,East,1,3\n", "sites.csv")
    saved("id,site_id,visits,store_id,quantity\n1,2,North;East,1,1\n2,3,South,2,2\n3,9,East,2,3\n", "people.csv")
    both = "people.csv", "sites.csv"
    found = facts(*both)
    assert (found["002"]["parent"], found["002"]["floors"]) == ({"001"}, {"1^integer"})
    assert [found["1"][each] for each in ("site_id", "visits", "store_id", "quantity")] == [
        *({"002"}, {"001", "003"}, {"1^string"}, {"1^integer"})
    ]
    assert members("site some (parent value North)", *both) == ["1", "2"]
    assert members("inverse visits min 2", *both) == ["003"]
    assert members("site value 002", *both) == ["1"]
    assert facts({"path": "people.csv", "links": {"store_id": "sites.csv"}}, "sites.csv")["1"]["store_id"] == {"001"}


def test_a_table_that_says_more_about_anothers_rows(saved):
    saved("id,name\nE1,Ann\nE2,Bo\n", "employees.csv")
    saved("employee_id,pay\nE1,5\nE2,7\n", "pay.csv")
    assert members("employee and inverse employee some (pay value 7)", "employees.csv", "pay.csv") == ["E2"]


def test_tables_in_one_namespace(saved):
    keys = {"namespace": "http://example.org/", "rows": "sale"}
    months = [{"path": saved("size,town\n5,Rome\n7,Rome\n", f"{each}.csv"), **keys} for each in ("may", "june")]
    assert len(members("sale and size value 7", *months)) == 2
