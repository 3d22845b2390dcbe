"""Reading the part of SPARQL that runs on tables. The engine has checked the syntax already."""

import re
from collections.abc import Callable

from reasoning.model import vocabulary as v
from reasoning.querying.algebra import Filter, Path, Pattern, Query, UnsupportedError

_TOKEN = re.compile(
    r"""(?:\s++|\#[^\n\r]*+)*+(
      <[^<>"{}|^`\\\x00-\x20]*>
    | (?:\"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\"|'''(?:[^'\\]|\\.|'(?!''))*+'''
        |"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')(?:@[A-Za-z0-9-]+)?
    | [?$]\w+
    | [0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?
    | (?:[^\W\d][\w.-]*)?:(?:[\w:%-]|\\.|\.+(?=[\w:%\\-]))*
    | \w+ | \^\^ | [<>!]= | && | \|\| | .
    )""",
    re.VERBOSE | re.DOTALL,
)
_OPERAND = re.compile(r"""[?$]\w|["')0-9]|\.[0-9]|<.*>|[\w.-]*:|(true|false)$""")
_BEYOND = {
    "OPTIONAL",
    "UNION",
    "MINUS",
    "GRAPH",
    "BIND",
    "VALUES",
    "EXISTS",
    "FROM",
    "BASE",
    "RAND",
    "UUID",
    "STRUUID",
    "BNODE",
    "LATERAL",
}
MAX_NESTING = 60


def _tokens(text: str) -> list[str]:
    """In an expression, what follows an operand is no IRI, though `?y<1&&?z>2` seems to hold one."""
    tokens, at, depth = list[str](), 0, 0
    while found := _TOKEN.match(text, at):
        token = found[1]
        if token[0] == "<" and depth and _OPERAND.match(tokens[-1]):
            token = "<=" if token.startswith("<=") else "<"
        tokens.append(token)
        at, depth = found.start(1) + len(token), depth + (token == "(") - (token == ")")
    return tokens


def parse_query(text: str, prefixes: dict[str, str], as_stored: Callable[[str], str]) -> Query:
    """`as_stored` gives the spelling that a literal has in the tables."""
    tokens, known = _tokens(text + "\n\0")[:-1], dict(prefixes)
    while tokens and tokens[0].upper() == "PREFIX":
        known[tokens[1][:-1]] = tokens[2][1:-1]
        del tokens[:3]
    full: list[str] = []
    for token in tokens:
        if token.upper() in _BEYOND or token == "[" or token.startswith("_:"):
            raise UnsupportedError(f"it has {token.upper() if token.upper() in _BEYOND else 'a blank node'}")
        if ":" in token and token[0] not in "<\"'":
            prefix, _, local = token.partition(":")
            if prefix not in known:
                raise UnsupportedError("it cannot be read without the engine")
            token = "<" + known[prefix] + local.replace("\\", "") + ">"
        if full[-1:] == ["^^"]:
            full[-2:] = [f"{full[-2]}^^{token}"]
        else:
            full.append("?" + token[1:] if token[0] == "$" else token)
    return _Parser(full, as_stored).query()


class _Parser:
    def __init__(self, tokens: list[str], as_stored: Callable[[str], str]) -> None:
        self.tokens, self.at, self.as_stored = [*tokens, ""], 0, as_stored

    def take(self, *words: str) -> bool:
        found = self.tokens[self.at].upper() in words
        self.at += found
        return found

    def next(self) -> str:
        if not (token := self.tokens[self.at]):
            raise UnsupportedError("it cannot be read without the engine")
        self.at += 1
        return token

    def query(self) -> Query:
        query = Query(is_ask=self.take("ASK"))
        if not (query.is_ask or self.take("SELECT")) or self.tokens.count("{") != 1:
            raise UnsupportedError("it has a nested group")
        while not self.take("{"):
            query.head += [] if self.take("WHERE") else [self.next()]
        while not self.take("}"):
            if self.take("FILTER"):
                query.filters.append(self.filter())
            elif not self.take("."):
                self.triples(query)
        query.tail = self.tokens[self.at : -1]
        if not query.patterns:
            raise UnsupportedError("it has no pattern")
        return query

    def filter(self) -> Filter:
        tokens: list[str] = []
        depth = 0
        while depth or ")" not in tokens[-1:]:
            tokens.append(token := self.next())
            depth += (token == "(") - (token == ")")
        return Filter(tuple(tokens[1:-1] if tokens[0] == "(" else tokens))

    def triples(self, query: Query) -> None:
        subject = self.term()
        while True:
            start, path = self.at, self.path(0)
            written = "".join(self.tokens[start : self.at])
            while True:
                value = self.term()
                query.patterns.append(Pattern(subject, path, value, f"{subject} {written} {value}"))
                if not self.take(","):
                    break
            if not self.take(";") or self.tokens[self.at].upper() in (".", "}", "FILTER"):
                return

    def term(self) -> str:
        token = self.next()
        if token[0] in "?<" and len(token) > 1:
            return token
        token += self.next() if token == "-" else ""
        if token[0] not in "\"'-.0123456789" and token not in ("true", "false"):
            raise UnsupportedError("it has a list, or a term that only the engine reads")
        return self.as_stored(token)

    def path(self, depth: int, kind: str = "|") -> Path:
        parts = [self.path(depth, "/") if kind == "|" else self.step(depth)]
        while self.take(kind):
            parts.append(self.path(depth, "/") if kind == "|" else self.step(depth))
        return Path("|" if kind == "|" else "/", tuple(parts)) if parts[1:] else parts[0]

    def step(self, depth: int) -> Path:
        backwards, token = self.take("^"), self.next()
        if token == "(" and depth < MAX_NESTING:
            path = self.path(depth + 1)
            self.next()
        elif token == "a" or (token[0] == "<" and len(token) > 1):
            path = Path("link", predicate=v.TYPE if token == "a" else token[1:-1])
        else:
            raise UnsupportedError("it has a variable or a negation in place of a property")
        if self.take("*"):
            path = Path("*", (path,))
        elif self.take("?"):
            path = Path("?", (path,))
        elif self.take("+"):
            if self.tokens[self.at][:1].isdigit():
                raise UnsupportedError("a plus sign could belong to the path or to the number")
            path = Path("+", (path,))
        return Path("^", (path,)) if backwards else path
