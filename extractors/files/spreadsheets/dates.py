"""Dates as people write them: 2020-09-21, 21.09.2020, 9/21/20 2:30 PM, 21 Sep 2020."""

import datetime
import re
from collections.abc import Collection
from typing import NamedTuple

from extractors.files.spreadsheets.options import Order

#: English, German, French, Spanish, Italian, Dutch and Portuguese. Any beginning of three letters or more will do.
_MONTHS = (
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz maerz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_MONTH_OF = {
    word[:size]: number for number, words in enumerate(_MONTHS, 1) for word in words.split() for size in range(3, 11)
}
del _MONTH_OF["jui"]
_TIME = re.compile(
    r"(?:t|,? (?:at )?)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)? ?([ap]\.?m\.?)?"
    r" ?(?:z|utc|gmt|[ecmp][sd]t|[cew]es?t|[bij]st)? ?(?:[+-][0-9]{1,2}(?::?[0-9]{2})?)?$"
)
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.年]) ?([0-9]{1,2})(?:\2|月) ?([0-9]{1,2})[.日]?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_DAY, _WORD = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er|\.)?", r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_IN_WORDS = [
    re.compile(each)
    for each in (
        rf"{_DAY}[-/ ]?(?:de |of )?{_WORD},?[-/ ]?(?:de )?{_YEAR}",
        rf"{_WORD}[-/ ]{_DAY},?[-/ ]{_YEAR}",
        rf"(?P<year>[0-9]{{4}})[-/ ]{_WORD}[-/ ]{_DAY}",
    )
]
#: Excel's rule: 29 is 2029, and 30 is 1930.
_PIVOT = 30
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class Written(NamedTuple):
    #: With two digits or with four.
    year: str
    #: The month and the day; or, unless it `is_ordered`, the two numbers as they stand.
    first: int
    second: int
    time: str = "00:00:00"
    is_ordered: bool = True
    #: No country puts the month first, and dots between.
    has_dots: bool = False

    def day(self, order: Order) -> str | None:
        """As an xsd:date."""
        year = int(self.year) + (0 if self.year[2:] else 2000 if int(self.year) < _PIVOT else 1900)
        numbers = (self.first, self.second) if self.is_ordered or order == "month-first" else (self.second, self.first)
        try:
            return datetime.date(year, *numbers).isoformat()
        except ValueError:
            return None

    @property
    def is_ambiguous(self) -> bool:
        return not self.is_ordered and self.first != self.second and max(self.first, self.second) <= 12


def written(cell: str, takes_numbers: bool = False) -> Written | None:
    """With `takes_numbers`, 20200921 is a date too, and so is Excel's count of days, 44095."""
    text, time = cell.casefold(), "00:00:00"
    if len(text) > 60:
        return None
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4][0] == "p") if clock[4] else int(clock[1])
        if hour > 23 or int(clock[2]) > 59 or int(clock[3] or 0) > 59:
            return None
        text, time = text[: clock.start()], f"{hour:02}:{clock[2]}:{clock[3] or '00'}"
    found = _of_day(_WEEKDAY.sub("", text, 1), takes_numbers)
    return found._replace(time=time) if found and (found.day("day-first") or found.day("month-first")) else None


def _of_day(text: str, takes_numbers: bool) -> Written | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return Written(found[1], int(found[3]), int(found[4]))
    if found := _YEAR_LAST.fullmatch(text):
        is_version = found[2] == "." and len(text) < 8
        return None if is_version else Written(found[4], int(found[1]), int(found[3]), "", False, found[2] == ".")
    for pattern in _IN_WORDS:
        if (found := pattern.fullmatch(text)) and found["month"] in _MONTH_OF:
            return Written(found["year"], _MONTH_OF[found["month"]], int(found["day"]))
    if takes_numbers and re.fullmatch("[12][0-9]{7}", text):
        return Written(text[:4], int(text[4:6]), int(text[6:]))
    if takes_numbers and re.fullmatch(r"[1-7][0-9]{4}([.,]0+)?", text):
        day = _EXCEL_EPOCH + datetime.timedelta(int(text[:5]))
        return Written(str(day.year), day.month, day.day)
    return None


def is_season(cell: str) -> bool:
    """As 2008-09 is, which looks like a month."""
    return bool(re.fullmatch("[0-9]{4}-[0-9]{2}", cell)) and (int(cell[:4]) + 1) % 100 == int(cell[5:])


def evident_orders(dates: Collection[Written]) -> set[Order]:
    """Those that some of the dates need."""
    open_ones, found = [each for each in dates if not each.is_ordered], set[Order]()
    if any(each.first > 12 for each in open_ones):
        found.add("day-first")
    if any(each.second > 12 for each in open_ones):
        found.add("month-first")
    return found or ({"day-first"} if any(each.has_dots for each in open_ones) else found)
