"""Reading terms, paths and triples. The engine has checked the syntax already."""

from collections.abc import Callable, Mapping

from reasoning.model import vocabulary as v
from reasoning.querying.algebra import HIDDEN, TYPE, Path, Pattern, UnsupportedError
from reasoning.querying.tokens import tokens_of

UNREADABLE = "it has syntax that only the engine reads"
#: Gives the term that the tables have for a literal or an IRI as it is written, after some BASE declarations.
AsStored = Callable[[str, str], str]


class TriplesParser:
    #: A template has none, so a plus sign in it belongs to a number.
    has_paths = True

    def __init__(self, text: str, prefixes: Mapping[str, str], as_stored: AsStored) -> None:
        self.text, self.written, self.at = text, list(tokens_of(text)), 0
        self.tokens = [*(each.text for each in self.written), "", ""]
        self.prefixes, self._as_stored, self.prologue = dict(prefixes), as_stored, ""
        self._hidden: dict[object, str] = {}

    def peek(self, ahead: int = 0) -> str:
        """In capitals."""
        return self.tokens[self.at + ahead].upper()

    def take(self, *words: str) -> bool:
        found = self.peek() in words
        self.at += found
        return found

    def expect(self, word: str) -> None:
        if not self.take(word):
            raise UnsupportedError(UNREADABLE)

    def next(self) -> str:
        if not (token := self.tokens[self.at]):
            raise UnsupportedError(UNREADABLE)
        self.at += 1
        return token

    def is_adjacent(self) -> bool:
        """Whether the next token follows the last without a space."""
        return self.written[self.at - 1].end == self.written[self.at].start

    def hidden(self, label: str | None = None) -> str:
        """A new variable, or the one for a blank node's label."""
        return self._hidden.setdefault(label or object(), f"{HIDDEN}{len(self._hidden)}")

    def declarations(self) -> None:
        while self.take("PREFIX", "BASE", "VERSION"):
            if (word := self.peek(-1)) == "PREFIX":
                prefix = self.next()[:-1]
                self.prefixes[prefix] = self.iri(self.next())[1:-1]
            elif (value := self.next()) and word == "BASE":
                self.prologue += f"BASE {value} "

    def iri(self, token: str) -> str:
        if token[0] == "<" and token[-1] == ">":
            return self._as_stored(token, self.prologue) if self.prologue or "\\" in token else token
        prefix, colon, local = token.partition(":")
        if not colon or prefix not in self.prefixes:
            raise UnsupportedError(UNREADABLE)
        return "<" + self.prefixes[prefix] + local.replace("\\", "") + ">"

    def literal(self, token: str) -> str:
        """A quoted text with what follows it, as written."""
        if self.take("^^"):
            return f"{token}^^{self.iri(self.next())}"
        return token + self.next() if self.peek()[:1] == "@" else token

    def term(self) -> str:
        token = self.next()
        if token[0] in "?$" and token[1:]:
            return "?" + token[1:]
        if token.startswith("_:") and ":" not in token[2:]:
            return self.hidden(token)
        if token[0] in "\"'":
            return self._as_stored(self.literal(token), "")
        if token in ("+", "-"):
            return self._as_stored(token + self.next(), "")
        if token.lower() in ("true", "false") or token.lstrip(".")[:1].isdigit():
            return self._as_stored(token, "")
        return self.iri(token)

    def triples(self, found: list[Pattern]) -> None:
        """Of one subject."""
        self._properties(self._node(found), found)

    def _node(self, found: list[Pattern]) -> str:
        if self.take("["):
            self._properties(node := self.hidden(), found)
            self.expect("]")
            return node
        if not self.take("("):
            return self.term()
        items, rest = [], f"<{v.NIL}>"
        while not self.take(")"):
            items.append(self._node(found))
        for item in items[::-1]:
            cell = self.hidden()
            for predicate, value in ((f"<{v.FIRST}>", item), (f"<{v.REST}>", rest)):
                found.append(_pattern(cell, Path("link", predicate=predicate), predicate, value))
            rest = cell
        return rest

    def _properties(self, subject: str, found: list[Pattern]) -> None:
        while (token := self.tokens[self.at]) and (token == "a" or token[0] in "?$<^!(" or ":" in token):
            path, written = (self.term(),) * 2 if token[0] in "?$" else self._path()
            while True:
                at, value = len(found), self._node(found)
                found.insert(at, _pattern(subject, path, written, value))
                if not self.take(","):
                    break
            if not self.take(";"):
                return
            while self.take(";"):
                pass

    def _path(self) -> tuple[Path, str]:
        start, path = self.at, self._parts("|")
        return path, "".join(self.iri(each) if ":" in each else each for each in self.tokens[start : self.at])

    def _parts(self, kind: str) -> Path:
        parts = [self._parts("/") if kind == "|" else self._step()]
        while self.take(kind):
            parts.append(self._parts("/") if kind == "|" else self._step())
        return Path("|" if kind == "|" else "/", tuple(parts)) if parts[1:] else parts[0]

    def _step(self) -> Path:
        backwards, path = self.take("^"), self._negated() if self.take("!") else self._primary()
        if self.take("*"):
            path = Path("*", (path,))
        elif self.take("?"):
            path = Path("?", (path,))
        elif self.has_paths and self.take("+"):
            if self.peek().lstrip(".")[:1].isdigit():
                raise UnsupportedError("a plus sign could belong to the path or to the number")
            path = Path("+", (path,))
        return Path("^", (path,)) if backwards else path

    def _primary(self) -> Path:
        if (token := self.next()) != "(":
            return Path("link", predicate=TYPE if token == "a" else self.iri(token))
        path = self._parts("|")
        self.expect(")")
        return path

    def _negated(self) -> Path:
        inner = Path("^", (self._primary(),)) if self.take("^") else self._primary()
        links = inner.parts if inner.kind == "|" else (inner,)
        forwards = Path("!", tuple(each for each in links if each.kind == "link"))
        backwards = Path("^", (Path("!", tuple(each.parts[0] for each in links if each.kind == "^")),))
        if forwards.parts and backwards.parts[0].parts:
            return Path("|", (forwards, backwards))
        return forwards if forwards.parts else backwards


def _pattern(subject: str, path: Path | str, written: str, value: str) -> Pattern:
    ends = [each.replace(HIDDEN, "_:b") if each[0] == "?" else each for each in (subject, value)]
    return Pattern(subject, path, value, f"{ends[0]} {written} {ends[1]}")
