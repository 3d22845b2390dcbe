"""Description logic notation, in: it is put into Manchester syntax, and read as that."""

import re

from reasoning.errors import InputError

_TEXT = r'''"(?:[^"\\]|\\.)*"'''
_IRI = r"<[^<>\s]+>"
_ROLE = rf"\s*(?P<role>{_IRI}|[^\s.⁻(){{}}]+)(?P<inverse>⁻)?\s*\."
_PIECE = re.compile(
    rf"""(?:(?P<quantifier>[∃∀])|(?P<amount>[≥≤=])\s*(?P<number>[0-9]+)\s){_ROLE}(?P<self>Self(?![\w-]))?
    | \{{(?P<set>(?:{_TEXT}|[^{{}}"])*+)\}}
    | \[(?:{_TEXT}|[^\]"])*+\]|{_IRI}|[\s\S]""",
    re.VERBOSE,
)
_WORDS = {"⊓": " and ", "⊔": " or ", "¬": " not ", "⊤": "Thing", "⊥": "Nothing"}
_KEYWORDS = {"∃": "some", "∀": "only", "≥": "min", "≤": "max", "=": "exactly"}


def is_dl(text: str) -> bool:
    plain = re.sub(rf"{_TEXT}|'(?:[^'\\]|\\.)+'|{_IRI}|\[[^\]]*\]", "", text)
    return re.search(r"[⊓⊔¬⊤⊥∃∀]|(^|\()\s*[≥≤=]\s*[0-9]+\s\S+\.", plain) is not None


def as_manchester(text: str) -> str:
    pieces: list[str] = []
    for found in _PIECE.finditer(text):
        if found["role"]:
            keyword = "Self" if found["self"] else _KEYWORDS[found["quantifier"] or found["amount"]]
            pieces += [f" {'inverse ' * bool(found['inverse'])}{found['role']} ", f"{keyword} {found['number'] or ''} "]
        elif found["set"] is not None:
            members = re.findall(rf"\s*((?:{_TEXT}|[^,\s]|,(?!\s))++)", found["set"])
            if len(members) == 1 and pieces[-1:] == ["some  "]:
                pieces[-1] = f"value {_member(members[0])}"
            else:
                pieces.append("{" + ", ".join(map(_member, members)) + "}")
        elif found[0] in "∃∀":
            problem = f"column {found.start() + 1}: write a restriction as in ∃child.Person"
            raise InputError(f"in the expression {text[:200]!r}, {problem}")
        else:
            pieces.append(_WORDS.get(found[0], found[0]))
    return "".join(pieces).strip()


def _member(text: str) -> str:
    is_plain = text.startswith(('"', "<")) or re.fullmatch(r"[\w:.+-]+", text)
    return text if is_plain else "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"
