"""The tokens of a SPARQL query or update."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?:\s++|\#[^\n\r]*+)*+(
      <(?:[^<>"{}|^`\\\x00-\x20]|\\[uU])*+>
    | (?:\"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\"|'''(?:[^'\\]|\\.|'(?!''))*+'''
        |"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')
    | @[A-Za-z]+(?:--?[A-Za-z0-9]+)*
    | [?$](?:\w|[^\x00-\x7f])+
    | [0-9]+\.[0-9]*[eE][+-]?[0-9]+ | [0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?
    | (?:(?:[^\W\d]|[^\x00-\x7f])(?:[\w-]|[^\x00-\x7f]|\.+(?=[\w-]))*+)?:
        (?:(?:[\w:%]|[^\x00-\x7f]|\\.)(?:[\w:%-]|[^\x00-\x7f]|\\.|\.+(?=[\w:%\\-]|[^\x00-\x7f]))*+)?
    | \w+ | \^\^ | [<>!]= | && | \|\| | .
    )""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


_OPERAND = re.compile(r"""[?$]\w|["')0-9@]|\.[0-9]|<.*>|[\w.-]*:|(true|false)$""")


def form_of(text: str) -> str:
    """SELECT, ASK, CONSTRUCT or DESCRIBE, whichever follows the declarations; else nothing."""
    for before, token in pairwise(chain([""], (each.text.upper() for each in tokens_of(text)))):
        if before != "PREFIX" and (found := re.match("SELECT|ASK|CONSTRUCT|DESCRIBE", token)):
            return found[0]
    return ""


def tokens_of(text: str) -> Iterator[Token]:
    """In an expression, what follows an operand is no IRI, though `?y<1&&?z>2` seems to hold one."""
    at, earlier, padded = 0, ["", ""], text + "\n\0"
    # By open bracket: whether it holds expressions. Other brackets hold patterns, lists, paths or rows of values.
    holds_expressions, selects = [True], [False]
    while (found := _TOKEN.match(padded, at)) and found.start(1) < len(text):
        token = found[1]
        is_inside = holds_expressions[-1] and len(holds_expressions) > 1
        if token[0] == "<" and is_inside and _OPERAND.match(earlier[-1]):
            token = "<=" if token.startswith("<=") else "<"
        yield Token(token, found.start(1))
        if token in ("(", "{"):
            is_call = earlier[-1].upper() == "BIND" or "FILTER" in map(str.upper, earlier)
            holds_expressions.append(token == "(" and (holds_expressions[-1] or is_call or selects[-1]))
            selects.append(False)
        elif token in (")", "}") and selects[1:]:
            del holds_expressions[-1], selects[-1]
        elif token.upper() == "SELECT":
            selects[-1] = True
        at, earlier = found.start(1) + len(token), [earlier[-1], token]
