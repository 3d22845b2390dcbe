"""The syntax of DL-Learner's .conf files: `name.option = value`, with C's comments."""

import re
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from extractors.files.text import read_text
from reasoning.errors import InputError

_TOKEN = re.compile(
    r"""(?P<skip>\s+|(?://|\#)[^\n]*|/\*.*?\*/)
      | (?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
      | (?P<word>[\w.:+-]+)
      | (?P<mark>[={}\[\](),;])""",
    re.VERBOSE | re.DOTALL,
)
_CLOSING = {"{": "}", "[": "]", "(": ")"}


class Setting(NamedTuple):
    #: Text, or a list of values.
    value: Any
    line: int
    #: As it was written.
    key: str = ""


def parse_conf(path: Path) -> dict[str, Setting]:
    """By key in lower case."""
    text, tokens, line, at = read_text(path), [], 1, 0

    def fail(problem: str, where: int) -> NoReturn:
        raise InputError(f"{path}:{where}: {problem}")

    while at < len(text):
        match = _TOKEN.match(text, at)
        if match is None:
            opened = "a comment" if text.startswith("/*", at) else "a quote" if text[at] in "\"'" else None
            fail(f"{opened} is not closed" if opened else f"{text[at]!r} does not belong here", line)
        if match.lastgroup != "skip" and match[0] != ";":
            tokens.append((match.lastgroup, match[0], line))
        line, at = line + match[0].count("\n"), match.end()
    tokens.append(("end", "the end", line))
    tokens.reverse()

    def value(depth: int) -> Any:
        kind, token, where = tokens.pop()
        if kind in ("word", "string"):
            return token if kind == "word" else re.sub(r"\\([\"'\\])", r"\1", token[1:-1])
        if token not in _CLOSING or depth > 3:
            fail(f"expected a value, found {token}", where)
        items = []
        while tokens[-1][1] != _CLOSING[token]:
            if tokens[-1][0] == "end" or tokens[-1][1] == "=":
                fail(f"the {token} is not closed", where)
            if tokens[-1][1] == ",":
                tokens.pop()
            else:
                items.append(value(depth + 1))
        tokens.pop()
        return items

    settings: dict[str, Setting] = {}
    while tokens[-1][0] != "end":
        kind, key, where = tokens.pop()
        if kind != "word" or tokens.pop()[1] != "=":
            fail(f"expected `name.option = value`, found {key}", where)
        given = Setting(value(0), where)
        if (first := settings.setdefault(key.lower(), given._replace(key=key))).value != given.value:
            fail(f"{key} is given twice, here and on line {first.line}", where)
    return settings
