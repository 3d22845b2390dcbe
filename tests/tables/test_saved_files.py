"""A table gives the same facts however it was saved, or else an error that names the place and the key."""

import csv
import datetime
import gzip
import io
import zipfile
from decimal import Decimal

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from dllearn import InputError
from extractors.files.spreadsheets import dates, grid, numbers, workbook
from tests.tables.conftest import facts, told

HEADER = ["id", "name", "price", "made", "in stock", "zip", "tags"]
ROWS = [
    ["007", "Café chair", 1249.5, datetime.date(2021, 3, 4), True, "01234", "wood;office"],
    ["008", "Oak, tall", 35, datetime.date(2020, 11, 23), False, "20095", "wood"],
    ["009", 'Rug "XL"', -15.25, datetime.date(2019, 5, 6), True, "01234", None],
    ["010", "Stool", None, datetime.date(2022, 12, 30), False, "80331", "office"],
]
FIRST = {
    "type": {"TRecord"},
    "label": {"Café chair^string"},
    "price": {"1249.5^decimal"},
    "made": {"2021-03-04^date"},
    "in_stock": {"true^boolean"},
    "zip": {"01234^string"},
    "tags": {"wood", "office"},
}


def text(delimiter=",", number=str, date="%Y-%m-%d", truth=("no", "yes"), empty="", above="", below="", pad="{}"):
    def cell(value):
        if isinstance(value, bool):
            return truth[value]
        if isinstance(value, datetime.date):
            return value.strftime(date)
        return empty if value is None else value if isinstance(value, str) else number(value)

    lines = io.StringIO()
    rows = [HEADER, *([pad.format(cell(each)) for each in row] for row in ROWS)]
    csv.writer(lines, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return above + lines.getvalue() + below


def german(number):
    return f"{number:,.2f} €".translate(str.maketrans(",.", ".,"))


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def xls():
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet1")
    for line, row in enumerate([HEADER, *ROWS]):
        for column, cell in enumerate(row):
            style = xlwt.easyxf(num_format_str="DD/MM/YY" if isinstance(cell, datetime.date) else "General")
            sheet.write(line, column, cell, style)
    book.save(content := io.BytesIO())
    return content.getvalue()


SAVED = {
    "utf-16.csv": lambda: text("\t").encode("utf-16"),
    "bom.csv": lambda: text().encode("utf-8-sig"),
    "german.csv": lambda: text(";", german, "%d.%m.%Y", ("nein", "ja")).replace("\n", "\r\n").encode("cp1252"),
    "american.csv": lambda: text(number="${:,.2f}".format, date="%m/%d/%y", truth=("FALSE", "TRUE"), empty="N/A"),
    "british.tsv": lambda: text("\t", date="%d/%m/%Y 00:00", truth="NY"),
    "words.txt": lambda: text("|", date="%a, %d %b %Y", truth="01"),
    "accounts.csv": lambda: text(number=lambda n: f"({-n})" if n < 0 else f"{n:,}", date="%B %d, %Y"),
    "declared.csv": lambda: text(";", above="sep=;\n"),
    "titles.csv": lambda: text(above="Stock list,,,,,,\nAs of,2024-01-31,,,,,\n\n", below="\nTotal,,1269.25,,,,\n"),
    "notes.csv": lambda: text(above="# Exported by the shop, at noon\n", below="\n\nAll prices are with tax\n"),
    "units.csv": lambda: text().replace("\n", "\n,,EUR,,,,\n", 1),
    "gaps.csv": lambda: text(pad=" {} ").replace("\n", "\n,,,,,,\n\n"),
    "protected.csv": lambda: text().replace("007", '"=""007"""').replace("01234", "'01234"),
    "joined.csv": lambda: text().replace("\n009", f"\n{','.join(HEADER)}\n009"),
    "packed.csv.gz": lambda: gzip.compress(text().encode()),
    "book.xlsx": lambda: xlsx(Sheet1=[["Stock list"], [], *([None, *row] for row in (HEADER, *ROWS))], Empty=[]),
    "old.xls": xls,
}


@pytest.mark.parametrize("name", SAVED)
def test_the_clean_files_result(saved, name):
    clean = facts(saved(text()))
    assert clean["007"] == FIRST
    assert (clean["009"]["price"], "tags" in clean["009"], "price" in clean["010"]) == (
        {"-15.25^decimal"},
        False,
        False,
    )
    assert facts(saved(SAVED[name](), "t." + name.partition(".")[2])) == clean


@pytest.mark.parametrize(
    ("content", "message", "keys", "value"),
    [
        (
            "id,x\na,03/04/2020\nb,1/2/2021\n",
            "t.csv:2: day and month .* source.dates",
            {"dates": "day-first"},
            "2020-04-03^date",
        ),
        ("id,x\na,3/14/2020\nb,14/3/2020\n", "written both ways", {"dates": "month-first"}, "2020-03-14^date"),
        ("id;x\na;1,234\nb;7\n", "t.csv:2: 1,234 in x could be 1234 or 1.234", {"decimal": "comma"}, "1.234^decimal"),
        ("id,x\na,5\nb,6\na,7\n", "t.csv:4: the id 'a' is also that of line 2", {"id": "id"}, "5^integer"),
        ("id:x:y,z\na:5,6:m,n\nb:7:o,p\nc:8:q,r\n", "t.csv:2: this row has 3 cells", {"delimiter": ":"}, "5.6^decimal"),
        ("id,x\na,Жук\nb,Ѓ\n".encode("cp1251"), "source.encoding", {"encoding": "cp1251"}, "Жук^string"),
    ],
)
def test_what_cannot_be_told_is_refused_until_a_key_says_it(saved, content, message, keys, value):
    with pytest.raises(InputError, match=message):
        facts(saved(content))
    assert value in facts({"path": "t.csv", **keys})["a"]["x"]


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ('id,x\na,"5\nb,6\n', {}, "t.csv:2: a quote is not closed"),
        ('id,x\na,"5\nb,"6" pipe\n', {}, "t.csv:2: a quote is not closed"),
        ("id,x\n", {}, "no rows of data"),
        ("", {}, "no rows of data"),
        ("id,x\na,1\n", {"id": "key"}, "names the column 'key', but its columns are id, x"),
        ("id,x\na,b\n", {"columns": {"x": "number"}}, "t.csv:2: .* it holds 'b'"),
        ("id,x\na,b\n", {"columns": {"x": "numeral"}}, "source.columns.x cannot be 'numeral'"),
        ("id,x\na,b\n", {"links": {"x": "other"}}, "names the table 'other'"),
        ("id,x\na,b\n", {"namespace": "no iri"}, "source.namespace"),
        ("id,x\na,b\n", {"header": 9}, "past the end"),
        ("id,x\na,b\n", {"encoding": "klingon"}, "klingon is unknown"),
        ("id,x\na,b\n", {"sheet": "One"}, "for a workbook"),
    ],
)
def test_bad_input_is_named(saved, content, keys, message):
    with pytest.raises(InputError, match=message):
        facts({"path": saved(content), **keys})


def test_what_is_left_out_is_told(saved):
    rows = "".join(f"r{at},{at},Rome\n" for at in range(20))
    note, *warnings = told(saved(f"id,size,town\n{rows}x,12O,ROME\n,4,Rome\nTotal,210,\n"))
    assert note.startswith("t.csv: 22 rows, identified by id; numbers: size; categories: town.")
    assert [each.partition(",")[0] for each in warnings] == [
        "t.csv:24: from here on",
        "t.csv:23: this row has no id",
        "t.csv:22: '12O' in size is no number",
        "t.csv:22: in town",
    ]


def test_rdf_in_a_file_called_csv_is_still_rdf(saved):
    assert facts(saved("@prefix : <http://example.org/> .\n:a a :A, :B .\n:b a :A, :B .\n"))["a"] == {
        "type": {"A", "B"}
    }


def test_sheets(saved):
    books = [["title", "author"], ["Emma", "A1"], ["Ulysses", "A2"], ["Persuasion", None]]
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Books=books, Authors=[["id"], ["A1"], ["A2"]], Old=[["id"], ["Z"]])))
    book["Old"].sheet_state = "hidden"
    book["Books"].merge_cells("B3:B4")
    book.save("t.xlsx")
    found = facts("t.xlsx")
    assert (found["Emma"]["author"], found["Persuasion"]["author"], found["A1"]["type"]) == ({"A1"}, {"A2"}, {"Author"})
    assert "Z" not in found and "hidden sheets" in told("t.xlsx")[0]
    assert facts({"path": "t.xlsx", "sheet": "old"}).keys() == {"Z"}
    with pytest.raises(InputError, match=r"no sheet 'New'\. Its sheets are Books, Authors, Old"):
        facts({"path": "t.xlsx", "sheet": "New"})


def test_limits(saved, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD900000"] = "id", "far"
    book.save("far.xlsx")
    with pytest.raises(InputError, match="more than 2,000 columns"):
        facts("far.xlsx")
    with pytest.raises(InputError, match="damaged, cut off"):
        facts(saved(xlsx(One=[HEADER, *ROWS])[:-300], "cut.xlsx"))
    with zipfile.ZipFile(saved(xlsx(One=[HEADER, *ROWS]), "big.xlsx"), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", " " * (2 << 20))
    monkeypatch.setattr(workbook, "MAX_BYTES", 1 << 20)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        facts("big.xlsx")
    monkeypatch.setattr(grid, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="more than 100 rows"):
        facts(saved("x,y\n" + "1,2\n" * 3000))


@given(st.decimals(-(10**9), 10**9, places=2), st.sampled_from([",.", ".,", " ,", "'."]))
@settings(max_examples=200)
def test_a_number_is_read_as_it_was_written(number, marks):
    written = numbers.written(f"{number:,}".translate(str.maketrans(",.", marks)))
    assert (written.marks, Decimal(written.value(marks[1]))) == (marks[1], number)


@given(
    st.dates(datetime.date(1930, 1, 1), datetime.date(2029, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", "%d/%m/%Y %I:%M %p"]),
)
@settings(max_examples=200)
def test_a_date_is_read_as_it_was_written(day, form):
    written = dates.written(day.strftime(form))
    assert (written.day("month-first" if form[1] == "m" else "day-first"), written.time) == (str(day), "00:00:00")
