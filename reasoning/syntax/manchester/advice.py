"""The right form of an expression that could not be read."""

import re
from decimal import Decimal

_NAME = r"""(?:'(?:[^'\\]|\\.)+'|<[^<>\s]+>|[^\s()\[\]{},"'<>=≥≤!]+)"""
_VALUE = rf"""(?:"(?:[^"\\]|\\.)*"|-?[0-9][0-9,]*[0-9](?![\w./-])|{_NAME})"""
_KEYWORD = r"(?i:and|or|not|that|some|only|value|min|max|exactly|inverse|self)"
_WORD = rf"(?!{_KEYWORD}(?![\w-]))[^\W\d][\w-]*"
_COMPARED = re.compile(
    rf"(?<![\w:-])(?!{_KEYWORD}\b)({_NAME})\s*(?:\s(some|only|value)\s*(?:(?:xsd:)?\w+\s*)?[\[(]?)?\s*(>=|<=|>|<(?![a-z]+:)|≥|≤)\s*({_VALUE})"
)
_EQUATED = re.compile(rf"(?<![\w:-])({_NAME})\s*(!=|==?|\s(?:is not|is|equals|has)\s)\s*({_VALUE})")
_UNQUOTED = re.compile(rf"(?<![\w:'/#-]){_WORD}(?: +{_WORD})+(?![\w:'])")
_EXAMPLES = {
    "a literal": 'Write a value as 5, 2.5, true, 2020-01-31 or "some text".',
    "a whole number": "Count as in: child min 2 Person.",
    "a facet such as >= or <=": "Write a range as in: age some integer[>= 18, < 65].",
    "a datatype": "Write a range as in: age some integer[>= 18, < 65].",
    "an individual": "Name one as in: birthplace value Athens.",
    "')'": "Each ( needs its ).",
    "']'": "Write a range as in: age some integer[>= 18, < 65].",
    "'}'": "Write a set as in: birthplace some {Athens, 'New York'}.",
}


def example_of(expected: str) -> str:
    return _EXAMPLES.get(
        expected, "An expression looks like: Person and (birthplace value Athens) and (child some Person)."
    )


def advice_for(text: str) -> str:
    """For the slips that people make most. Empty if it has none of them."""
    if len(text) > 2000:
        return ""
    outside = re.sub(r"\w\s*(?<!some)(?<!only)(?<!value)(?<!some )(?<!only )(?<!value )\[[^\]]*(\]|$)", "", text)
    unquoted = re.sub(r""""(?:[^"\\]|\\.)*"|(?<!\w)'(?:[^'\\]|\\.)+'|<[^<>\s]+>""", "?", outside)
    if found := re.search(r"(?<![\w%:/.])(-?[0-9]{1,9}(\.[0-9]{1,9})?) ?%(?!\w)", text):
        return f"Write a number without %. A table's {found[0]} is {Decimal(found[1]) / 100}."
    if found := re.search(r"(?<!\w)'([^'\"\\]+\w'\w[^'\"\\]*)'(?!\w)", text):
        return "Write an apostrophe in a name as \\': '" + found[1].replace("'", "\\'") + "'"
    if re.search("[<>≥≤]", unquoted) and (found := _COMPARED.search(outside)):
        bound, sign = found[4].strip('"'), {"≥": ">=", "≤": "<="}.get(found[3], found[3])
        is_date = re.search("[0-9][-/.][0-9]+[-/.][0-9]", bound)
        datatype = "date" if is_date else "decimal" if "." in bound else "integer"
        bound = "2020-01-31" if is_date and not re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", bound) else bound
        bound = bound if is_date or re.fullmatch("[-+]?[0-9.,]+", bound) else "50000"
        return f"Write: {found[1]} {'only' if found[2] == 'only' else 'some'} {datatype}[{sign} {bound}]"
    if re.search(r"=|\s(is|equals|has)\s", unquoted) and (found := _EQUATED.search(outside)):
        form = f"{found[1]} value {found[3]}"
        return f"Write: not ({form})" if found[2].strip() in ("!=", "is not") else f"Write: {form}"
    if re.search(r"(^|\s)(&&?|\|\|?|!)", unquoted):
        return "Write and, or and not as words."
    if found := _UNQUOTED.search(unquoted):
        first, _, rest = found[0].partition(" ")
        is_whole = not re.search(rf"(?<!\w){_KEYWORD}(?!\w)", unquoted)
        return (
            f"Put a name of several words in single quotes: '{found[0]}'"
            + f", or write: {first} value {rest}" * is_whole
        )
    return ""
