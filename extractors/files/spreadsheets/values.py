"""What the cells of a column hold: numbers, dates, booleans, IRIs, lists, categories or text."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import TypeVar

from extractors.files.spreadsheets import dates, numbers
from extractors.files.spreadsheets.layout import Column, Sheet
from extractors.files.spreadsheets.lists import items, separator_of
from extractors.files.spreadsheets.options import NONE, Kind, Order, TableOptions, mark
from reasoning.model import vocabulary as v
from reasoning.model.literals import canonical
from reasoning.model.terms import Literal, Term, is_writable
from reasoning.syntax.page_addresses import page_subject
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes

T = TypeVar("T")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: No value in any column; and none where the others are no text. "NA" is also Namibia, and "None" an answer.
_NOTHING = _words("#div/0! #n/a #name? #null! #num! #ref! #value! - \\n n/a null – —")
_NO_FIGURE = _words("-- . .. ... ? n.a. na nan nat nil none tbc tbd unknown")
_YES = _words("1 1.0 ja oui si sim sì sí t true vrai wahr x y yes ✓ ✔")
_NO = _words("0 0.0 f falsch false faux n nee nein no non não ✗ ✘")
#: Letters that mean yes and no only beside each other: X and Y are chromosomes, and T and N tumour and normal.
_PAIRS = [_words(each) for each in ("y n", "t f", "1 0", "x ✓ ✔ ✗ ✘ 0 n")]
#: Under these, 1.10 is not 1.1.
_VERSION_WORDS = _words("batch chapter lot release revision section version")
#: A column with one of these as the last word of its heading holds names, although they are made of digits.
CODE_WORDS = _words("code ean fax fk id ids isbn key phone plz postcode ref sku telephone zip zipcode")
_DATE_WORDS = _words(
    "birthdate birthday date datum dob fecha "
    "born created expires founded hired joined modified released started updated"
)
#: So large a share of a column's cells has to be of a kind. The others are slips.
_MOST = 0.9
#: A category has at most so many different values for each cell, none of them longer than so.
_DISTINCT, _LONGEST = 0.8, 80


@dataclass
class Values:
    kind: Kind
    #: By item. One that is not here is no fact.
    terms: dict[str, Term] = field(default_factory=dict)
    #: What stands between the items of a cell, if it holds a list.
    separator: str | None = None


def as_iri(text: str, is_wikidata: bool = False) -> str | None:
    """An IRI, the address of a page about one, or a CURIE with a well-known prefix."""
    text = text[1:-1] if text.startswith("<") and text.endswith(">") else text
    if re.match("https?://|urn:", text):
        iri = page_subject(text) or text
    elif is_wikidata and re.fullmatch("Q[0-9]+", text):
        iri = WELL_KNOWN["wd"] + text
    else:
        iri = (":" in text and Prefixes().expand(text)) or ""
    return iri if is_writable(iri) else None


class ValueReader:
    """Of one sheet, since one column may show how another one writes its dates and numbers."""

    def __init__(self, sheet: Sheet, options: TableOptions) -> None:
        self._sheet, self._options = sheet, options
        given = None if options.missing is None else frozenset(each.casefold() for each in options.missing)
        self._nothing, self._no_figure = (_NOTHING, _NO_FIGURE) if given is None else (given, frozenset[str]())

    def cells(self, column: Column, is_text: bool = False) -> Counter[str]:
        """Without those that say that there is no value."""
        absent = self._nothing if is_text else self._nothing | self._no_figure
        if "+" in column.counts and self._options.missing is None:
            absent -= {"-", "–", "--"}
        return Counter({cell: n for cell, n in column.counts.items() if cell.casefold() not in absent})

    def separator(self, column: Column, is_sure: bool = False) -> str | None:
        cells, given = self.cells(column), self._options.separator
        if given is None:
            return separator_of(cells, is_sure)
        return None if given == NONE or not any(mark(given) in cell for cell in cells) else mark(given)

    def read(self, column: Column, kind: Kind | None) -> Values:
        """Without a `kind`, it is guessed."""
        if kind in ("text", "category", "class"):
            separator = self.separator(column) if kind == "class" else None
            return Values(kind, self._texts(column, separator), separator)
        if kind != "list" and (found := self._typed(column, self.cells(column), kind)):
            return found
        if separator := self.separator(column, kind is not None):
            listed = Counter(each for cell in self.cells(column) for each in items(cell, separator))
            if found := self._typed(column, listed, None if kind == "list" else kind, True):
                return Values(found.kind, found.terms, separator)
        if kind not in (None, "list") and column.counts:
            first = next(iter(column.counts))
            problem = f"source.columns says that {column.heading} is of the kind {kind}, but it holds {first[:40]!r}"
            raise self._sheet.grid.error(problem, self._sheet.line_of(column, first))
        texts = self._texts(column, separator)
        return Values(
            "list" if separator or kind else "category" if _recur(column, texts) else "text", texts, separator
        )

    def _typed(self, column: Column, cells: Counter[str], kind: Kind | None, is_list: bool = False) -> Values | None:
        readers: dict[Kind, Callable[[Column, Counter[str], bool], dict[str, Term] | None]]
        readers = {"boolean": self._booleans, "date": self._dates, "number": self._numbers, "iri": self._iris}
        for each in [kind] if kind else readers if cells else ():
            if (each != "boolean" or not is_list) and (terms := readers[each](column, cells, kind is not None)):
                if slips := [cell for cell in cells if cell not in terms]:
                    if not is_list and (separator := self.separator(column)) and separator in slips[0]:
                        return None
                    self._warn_of(slips, column, each, cells)
                return Values(each, terms)
        return None

    def _warn_of(self, slips: list[str], column: Column, kind: Kind, cells: Counter[str]) -> None:
        line = next(line for line, cell in zip(self._sheet.lines, column.cells, strict=True) if slips[0] in cell)
        others = sum(cells[each] for each in slips) - 1
        self._sheet.warn(
            f"{slips[0][:40]!r} in {column.heading} is no {'IRI' if kind == 'iri' else kind}, and is left out"
            + f", like {others:,} more" * bool(others)
            + ". To keep it, make the column text with source.columns.",
            line,
        )

    def _booleans(self, column: Column, cells: Counter[str], is_told: bool) -> dict[str, Term] | None:
        yes, no = (_YES | {"+"}, _NO | {"-"}) if is_told else (_YES, _NO)
        truths = _most(
            cells, lambda cell: "true" if (word := cell.casefold()) in yes else "false" * (word in no), is_told
        )
        if truths and not is_told and not _are_truths(truths, cells):
            return None
        return {cell: Literal(truth, v.BOOLEAN) for cell, truth in truths.items()}

    def _iris(self, column: Column, cells: Counter[str], is_told: bool) -> dict[str, Term] | None:
        is_wikidata = is_told or not {"wikidata", "qid"}.isdisjoint(column.words)
        found = _most(cells, lambda cell: as_iri(cell, is_wikidata), is_told)
        return None if any(re.search("[;,]https?://", cell) for cell in found) else dict(found)

    def _numbers(self, column: Column, cells: Counter[str], is_told: bool) -> dict[str, Term] | None:
        found = _most(cells, numbers.written, is_told)
        is_code = any(each.is_code for each in found.values()) or not CODE_WORDS.isdisjoint(column.words[-1:])
        is_code |= not _VERSION_WORDS.isdisjoint(column.words[-1:]) and any(re.search(r"\.[0-9]+0$", c) for c in found)
        if not found or (not is_told and (is_code or len({each.unit for each in found.values()} - {""}) > 1)):
            return None
        point = self._point(column, found)
        values = {cell: text for cell, each in found.items() if (text := each.value(point))}
        if not is_told and sum(cells[cell] for cell in values) < _MOST * sum(cells[cell] for cell in found):
            odd = next(cell for cell in found if cell not in values)
            problem = f"{column.heading} has numbers with a decimal point and with a decimal comma, such as {odd}"
            raise self._sheet.grid.error(
                f"{problem}. Write them alike, or check source.decimal.", self._line(column, odd)
            )
        bare = (cell for cell, text in values.items() if not found[cell].unit and abs(float(text)) > 1)
        if any(each.unit == "%" for each in found.values()) and (odd_one := next(bare, None)):
            problem = f"{odd_one} in {column.heading} has no %, so it counts as 100 times {odd_one}%"
            self._sheet.warn(problem, self._line(column, odd_one))
        datatype = v.DECIMAL if any("." in each for each in values.values()) else v.INTEGER
        return {cell: Literal(text, datatype) for cell, text in values.items()}

    def _point(self, column: Column, found: dict[str, numbers.Written]) -> str:
        grid, given = self._sheet.grid, self._options.decimal
        doubtful = next((cell for cell, each in found.items() if each.value(".") != each.value(",")), None)
        if given or doubtful is None:
            return mark(given or ".")
        point = numbers.evident_mark(found.values()) or (self._usual_point if grid.delimiter else None)
        is_evident, marked = point is not None, [each.digits for each in found.values() if not each.digits.isdigit()]
        if point is None and (grid.delimiter == "," or (grid.delimiter != ";" and "." in doubtful)):
            point = "."
        if point is None and marked[2:] and all(each.endswith("0") for each in marked):  # As 48.000 and 52.500 do.
            point = "." if "," in doubtful else ","
        if point is None:
            readings = " or ".join(str(found[doubtful].value(each)) for each in ".,")
            problem = f"{doubtful} in {column.heading} could be {readings}. Set source.decimal to point or comma."
            raise grid.error(problem, self._line(column, doubtful))
        if not is_evident and grid.delimiter:
            grid.remarks.append(f"{doubtful} as {found[doubtful].value(point)} (source.decimal)")
        elif point == "," and (remark := "decimal commas (source.decimal)") not in grid.remarks:
            grid.remarks.append(remark)
        return point

    @cached_property
    def _usual_point(self) -> str | None:
        columns = (_most(self.cells(each), numbers.written) for each in self._sheet.columns)
        marks = {numbers.evident_mark(each.values()) for each in columns} - {None}
        return marks.pop() if len(marks) == 1 else None

    def _dates(self, column: Column, cells: Counter[str], is_told: bool) -> dict[str, Term] | None:
        takes_numbers = is_told or not _DATE_WORDS.isdisjoint(column.words)
        if not (found := _most(cells, lambda cell: dates.written(cell, takes_numbers), is_told)):
            if not is_told and all(map(dates.is_season, cells)):
                return None
            return dict(_most(cells, lambda cell: canonical(Literal(cell, v.YEAR_MONTH)) if "-" in cell[1:] else None))
        order, remarks = self._order(column, found), self._sheet.grid.remarks
        if any(not each.year[2:] for each in found.values()) and (remark := "years from 1930 to 2029") not in remarks:
            remarks.append(remark)
        days = {cell: day for cell, each in found.items() if (day := each.day(order))}
        if all(each.time == "00:00:00" for each in found.values()):
            return {cell: Literal(day, v.DATE) for cell, day in days.items()}
        return {cell: Literal(f"{day}T{found[cell].time}", v.DATE_TIME) for cell, day in days.items()}

    def _order(self, column: Column, found: dict[str, dates.Written]) -> Order:
        grid, doubtful = self._sheet.grid, next((cell for cell, each in found.items() if each.is_ambiguous), None)
        orders = {self._options.dates} if self._options.dates else dates.evident_orders(found.values())
        if not orders and doubtful:
            columns = (_most(self.cells(each), dates.written) for each in self._sheet.columns)
            orders = {order for each in columns for order in dates.evident_orders(each.values())}
        if len(orders) > 1 or (doubtful and not orders):
            cell = doubtful or next(cell for cell, each in found.items() if not each.is_ordered)
            why = ", since the dates are written both ways" * bool(orders)
            raise grid.error(
                f"day and month cannot be told apart in {column.heading}, as in {cell}{why}. "
                "Set source.dates to day-first or month-first.",
                self._line(column, cell),
            )
        order: Order = "month-first" if "month-first" in orders else "day-first"
        if doubtful and not self._options.dates and (remark := f"{order} dates (source.dates)") not in grid.remarks:
            grid.remarks.append(remark)
        return order

    def _texts(self, column: Column, separator: str | None) -> dict[str, Term]:
        """A word that is typed with other capitals or a full stop now and then is the same word."""
        counts = Counter[str]()
        for cell, number in self.cells(column, is_text=True).items():
            for each in items(cell, separator):
                counts[each] += number
        usual: dict[str, str] = {}
        found: dict[str, Term] = {}
        for text in sorted(counts, key=lambda each: (-counts[each], len(each), each.isupper(), each)):
            key = " ".join(text.casefold().replace("’", "'").removesuffix(".").split())
            is_word = len(key) > 2 and key.replace(" ", "").replace("'", "").isalpha()
            found[text] = Literal(usual.setdefault(key, text) if is_word else text)
        if odd := next((text for text, term in found.items() if term[0] != text), None):
            self._sheet.warn(f"in {column.heading}, {odd!r} is read as {found[odd][0]!r}", self._line(column, odd))
        return found

    def _line(self, column: Column, item: str) -> int:
        return next(line for line, cell in zip(self._sheet.lines, column.cells, strict=True) if item in cell)


def _are_truths(truths: dict[str, str], cells: Counter[str]) -> bool:
    """Not so a column of F and M, of 0, 1 and now and then 2, or of yes, no and maybe."""
    words, others = {cell.casefold() for cell in truths}, {cell.casefold() for cell in cells.keys() - truths}
    if all(len(each) == 1 for each in words) and not any(words <= pair for pair in _PAIRS):
        return False
    if any(each[0].isalpha() and len(each) > 4 and not get_close_matches(each, words) for each in others):
        return False
    is_vague = all(len(each) < 3 and each not in ("x", "✓", "✔", "no") for each in words)
    return not is_vague or (len(set(truths.values())) == 2 and not others)


def _recur(column: Column, texts: dict[str, Term]) -> bool:
    """Whether they are few words that rows share, and no codes, remarks or addresses."""
    is_shared = len(set(texts.values())) <= _DISTINCT * sum(column.counts[each] for each in texts)
    return is_shared and all(len(each) <= _LONGEST and not numbers.written(each) for each in texts)


def _most(cells: Counter[str], read: Callable[[str], T | None], is_told: bool = False) -> dict[str, T]:
    """Those that can be read; or none, if too few can. One slip is forgiven from five cells on."""
    total, found = cells.total(), dict[str, T]()
    slips = total if is_told else max(int(total >= 5), (1 - _MOST) * total)
    for cell, number in cells.items():
        if value := read(cell):
            found[cell] = value
        elif (slips := slips - number) < 0:
            return {}
    return found


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return ", ".join(every[:most]) + f" and {len(every) - most:,} more" * bool(every[most:])
