"""Numbers as people write them: 1,234.50, 1.234,50 €, (12), 7%."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₽₩]|(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR|CNY)\b)"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+−–])? ?(?P<before>{_CURRENCY})? ?(?P<later>[-−–])?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'’ \u202f\u2009]{0,60}[0-9])?)(?P<power>[eE][-+]?[0-9]{1,2})?"
    r"(?:(?P<last>-)|[.,][-–]{1,2})?"
    rf"(?P<after> ?(?:%|{_CURRENCY})| [^\W\d_]{{1,3}}[²³]?)?(?(open)\))"
)
#: By decimal mark. The second kind of grouping is India's.
_DIGITS = {
    point: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}([{group}'’ \u202f\u2009])[0-9]{{3}}(?:\2[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})"
        rf"(?:[{point}](?P<fraction>[0-9]+))?"
    )
    for point, group in (".,", ",.")
}


class Written(NamedTuple):
    is_negative: bool
    digits: str
    power: str
    #: A currency, a percent sign or a unit.
    unit: str

    @property
    def marks(self) -> str:
        """The decimal marks with which it is a number."""
        return ".," if self.digits.isdigit() else "".join(each for each in ".," if _DIGITS[each].fullmatch(self.digits))

    @property
    def is_code(self) -> bool:
        """A leading zero is part of a name, and no measurement has 17 digits before its point. 1E2 is a well or a
        room: a program writes 1E+02.
        """
        is_odd = (self.digits[0] == "0" and len(self.digits) > 1) or len(self.digits) > 16
        return self.digits.isdigit() and (is_odd or (self.power[:1] == "E" and self.power[1:].isdigit()))

    def value(self, point: str) -> str | None:
        """As an xsd:decimal. 7% is 0.07, as in a workbook."""
        if self.digits.isdigit() and not (self.power or self.unit or self.is_negative):
            return str(int(self.digits))
        if not (found := _DIGITS[point].fullmatch(self.digits)):
            return None
        power = int(self.power[1:] or 0) - 2 * (self.unit == "%")
        number = Decimal(f"{'-' * self.is_negative}0{re.sub('[^0-9]', '', found[1])}.{found['fraction'] or 0}E{power}")
        text = format(number, "f")
        return (text.rstrip("0").removesuffix(".") if "." in text else text) if number else "0"


def written(cell: str) -> Written | None:
    if cell.isascii() and cell.isdigit() and len(cell) < 60:
        return Written(False, cell, "", "")
    if not (found := _NUMBER.fullmatch(cell)) or (found["power"] and re.match("[0-9]{2}", found["digits"])):
        return None  # 12E3 is a seat or a part.
    is_negative = bool(found["open"] or found["later"] or found["last"] or found["sign"] not in (None, "+"))
    unit = (found["before"] or "") + (found["after"] or "").strip()
    number = Written(is_negative, found["digits"], found["power"] or "", unit)
    return number if number.marks else None


def evident_mark(numbers: Collection[Written]) -> str | None:
    """The decimal mark that most of those that allow only one have."""
    sure = [marks for each in numbers if len(marks := each.marks) == 1]
    return max(".,", key=sure.count) if sure else None
