"""The syntax of DL-Learner's .conf files: `name.option = value`, with C's comments.

Older files also have calls, as in `import("a.owl");`, and examples, as in `+"iri"` and `-name`.
"""

import re
from collections.abc import Iterator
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
#: The words of DL-Learner's KB syntax, in which its oldest files state axioms.
_KB_WORDS = {"TOP", "BOTTOM", "AND", "OR", "NOT", "NEG", "EXISTS", "SOME", "ALL", "FORALL"}
_KB_RELATIONS = {"SUB", "SUBCLASSOF", "SUBCONCEPTOF"}


class Setting(NamedTuple):
    #: Text, or a list of values.
    value: Any
    line: int
    #: As it was written.
    key: str = ""


class Statements(NamedTuple):
    settings: list[Setting]
    #: The key is the function's name, and the value its arguments.
    calls: list[Setting]
    #: The key is "+" or "-". In `+father(stefan).` it is "+father".
    examples: list[Setting]


class _Token(NamedTuple):
    #: A group of _TOKEN, "end", or "bad" with the problem as its text.
    kind: str
    text: str
    line: int


def parse_conf(path: Path) -> Statements:
    return _Parser(path).statements()


def _tokens(text: str) -> Iterator[_Token]:
    line, at = 1, 0
    while at < len(text):
        match = _TOKEN.match(text, at)
        if match is None:
            opened = "a comment" if text.startswith("/*", at) else "a quote" if text[at] in "\"'" else None
            yield _Token("bad", f"{opened} is not closed" if opened else f"{text[at]!r} does not belong here", line)
            if opened or text[at] not in "<>":  # These two occur in axioms, which get an error of their own.
                break
            at += 1
            continue
        if match.lastgroup != "skip":
            yield _Token(str(match.lastgroup), match[0], line)
        line, at = line + match[0].count("\n"), match.end()
    yield _Token("end", "the end", line)


class _Parser:
    def __init__(self, path: Path) -> None:
        self.path, self.tokens = path, list(_tokens(read_text(path)))[::-1]
        self.bad = next((each for each in reversed(self.tokens) if each.kind == "bad"), None)
        self.found = Statements([], [], [])

    def fail(self, problem: str, line: int) -> NoReturn:
        if self.bad:  # It is the likely cause: an open quote, for one, shifts all that follows.
            problem, line = self.bad.text, self.bad.line
        raise InputError(f"{self.path}:{line}: {problem}")

    def refuse_axiom(self, line: int) -> NoReturn:
        raise InputError(
            f"{self.path}:{line}: this is an axiom in DL-Learner's KB syntax, which dllearn does not read. "
            'Put the axioms in an OWL file, and name it with import("FILE");'
        )

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def take(self) -> _Token:
        """The last token stays."""
        return self.tokens.pop() if len(self.tokens) > 1 else self.next

    def skip(self, *texts: str) -> bool:
        return self.next.text in texts and bool(self.take())

    def statements(self) -> Statements:
        while (first := self.take()).kind != "end":
            if first.text == ";":
                continue
            if first.kind == "word" and first.text[0] in "+-" and self.next.text != "=":
                self.found.examples.append(self.example(first))
            elif first.text in _KB_WORDS or self.next.text in _KB_RELATIONS:
                self.refuse_axiom(first.line)
            elif first.kind in ("word", "string") and self.next.text == "(":
                self.found.calls.append(self.call(first))
            elif first.kind == "word" and self.skip("="):
                self.found.settings.append(self.setting(first))
            elif self.is_axiom(first):
                self.refuse_axiom(first.line)
            else:
                self.fail(f"expected `name.option = value`, found {first.text}", first.line)
        return self.found

    def is_axiom(self, first: _Token) -> bool:
        """Whether the rest of the line ends in a full stop, as only axioms do."""
        last = first
        for token in reversed(self.tokens):
            if token.line != first.line or token.text == ";" or token.kind == "end":
                break
            last = token
        return last.kind == "word" and last.text.endswith(".")

    def setting(self, key: _Token) -> Setting:
        if "." not in key.text and (self.next.text in _KB_WORDS or self.is_axiom(key)):
            self.refuse_axiom(key.line)
        if self.next.line > key.line and re.match(r"[+-](?![0-9.])", self.next.text):
            self.fail(f"{key.text} has no value", key.line)
        return Setting(self.value(), key.line, key.text)

    def call(self, name: _Token) -> Setting:
        arguments = self.value()
        if self.next.text.startswith(".") and name.text.lower() != "import":
            self.refuse_axiom(name.line)
        if name.kind != "word" or not arguments or not all(isinstance(each, str) for each in arguments):
            self.fail(f'expected a call such as import("FILE"); found {name.text}', name.line)
        return Setting(arguments, name.line, name.text)

    def example(self, first: _Token) -> Setting:
        sign, name, is_quoted = first.text[0], first.text[1:], False
        if not name and self.next.line == first.line and self.next.kind in ("word", "string"):
            is_quoted, name = self.next.kind == "string", self.value()
        if self.next.text == "(" and self.next.line == first.line:
            arguments = self.value()
            if len(arguments) != 1 or not isinstance(arguments[0], str):
                self.fail(f"an example is one individual, as in {sign}{name}(anna).", first.line)
            self.skip(".")
            sign, name, is_quoted = sign + name, arguments[0], True
        if "\n" in name:
            raise InputError(f"{self.path}:{first.line}: a quote is not closed")
        # DL-Learner would read +anna-maria as two examples.
        if not (name.strip() if is_quoted else re.fullmatch(r"\w+(:\w+)?", name)):
            self.fail(f'expected a plain name or an "IRI" in quotes after the {sign[0]}', first.line)
        return Setting(name, first.line, sign)

    def value(self, depth: int = 0) -> Any:
        kind, token, line = self.take()
        if kind in ("word", "string"):
            return token if kind == "word" else re.sub(r"\\([\"'\\])", r"\1", token[1:-1])
        if token not in _CLOSING or depth > 3:
            self.fail(f"expected a value, found {token}", line)
        items = []
        while not self.skip(_CLOSING[token]):
            if self.next.kind == "end" or self.next.text == "=":
                self.fail(f"the {token} is not closed", line)
            if not self.skip(",", ";"):
                items.append(self.value(depth + 1))
        return items
