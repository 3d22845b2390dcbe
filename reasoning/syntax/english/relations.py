"""What part of speech a property's label is, and so how a clause is made of it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from reasoning.syntax.english import lexicon as w
from reasoning.syntax.english.inflection import (
    around_head,
    article,
    is_adjective,
    is_noun,
    is_participle,
    is_plural,
    is_verb,
    may_be_plural,
    plural,
    singular,
    third_person,
    verb_of,
    verb_of_gerund,
    verb_of_past,
)


@dataclass(frozen=True)
class Noun:
    """As in "whose birthplace is Athens"."""

    one: str
    #: None if it is not counted.
    many: str | None
    #: Whether the label suggests several values, as "skills" does.
    is_plural: bool = False

    def counted(self, amount: str, is_plural: bool) -> str:
        if self.many is None:
            return f"{amount} value{'s' * is_plural} for {self.one}"
        return f"{amount} {self.many if is_plural else self.one}"


@dataclass(frozen=True)
class Verb:
    """As in "that works in Finance", or "that is located in Italy"."""

    #: Singular and plural; and both negated.
    forms: tuple[str, str, str, str]
    preposition: str = ""
    #: What the label says that its objects are, as "teaches course" does.
    kind: str = ""
    #: How the object is said to stand to the subject: as "whose members include", for "is a member of".
    role: "Noun | Verb | None" = None
    #: The label, where it makes a clause as it stands: "starring".
    gerund: str = ""

    def said(self, is_plural: bool = False, is_negated: bool = False, adverb: str = "") -> str:
        """Up to its object."""
        return " ".join(filter(None, [self.forms[is_plural + 2 * is_negated], adverb, self.preposition]))


def plain(label: str) -> Noun:
    """The label is quoted and not used, which is right whatever it is."""
    return Noun(f'"{label}"', None)


def being(what: str, whats: str = "", is_past: bool = False) -> tuple[str, str, str, str]:
    one, many = ("was", "were") if is_past else ("is", "are")
    forms = f"{one} {what}", f"{many} {whats or what}", f"{one} not {what}", f"{many} not {whats or what}"
    return forms[0].strip(), forms[1].strip(), forms[2].strip(), forms[3].strip()


def _doing(verb: str, rest: list[str]) -> tuple[str, str, str, str]:
    base = " ".join([verb, *rest])
    return " ".join([third_person(verb), *rest]), base, f"does not {base}", f"do not {base}"


def _unchanging(words: list[str], negation: str, rest: list[str]) -> tuple[str, str, str, str]:
    said, negated = " ".join(words), " ".join([negation, *rest])
    return said, said, negated, negated


def _with_article(words: list[str]) -> list[str]:
    phrase, first = " ".join(words), words[0].lower()
    if first == "same":
        return ["the", *words]
    is_bare = first in w.DETERMINERS or may_be_plural(phrase) or around_head(phrase)[1].lower() in w.MASS
    return words if is_bare or first in ("been", "access") else article(phrase).split()


def _noun(label: str, is_likely: bool = False) -> Noun | None:
    """Where a noun `is_likely`, a word such as "pay" is taken for one."""
    words, (_, head, _) = label.lower().split(), around_head(label)
    head, bare = head.lower(), re.sub(r" \(.*\)$", "", label).lower().split()
    if "," in label or words[0] in w.PREPOSITIONS | w.DETERMINERS or bare[-1] in w.PREPOSITIONS:
        return None
    if is_plural(label):
        return Noun(singular(label), label, is_plural=True)
    if may_be_plural(label) or re.fullmatch(r"[a-z]{0,2}[0-9_]+|.", bare[0] if len(bare) == 1 else "word"):
        return None
    if not is_noun(head) and (is_participle(head) or head.endswith("ly") or (head in w.VERBS and not is_likely)):
        return None
    is_mass = (head in w.MASS and head not in w.NOUNS) or words[:2] in (["number", "of"], ["percentage", "of"])
    return Noun(label, None if is_mass or (is_adjective(head) and not is_noun(head)) else plural(label))


@lru_cache(maxsize=1 << 12)
def relation_of(label: str, takes_literals: bool = False) -> Noun | Verb:
    """`label` is as `in_sentence` gives it."""
    words = label.split()
    first = words[0].lower()
    if "?" in label or first in ("which", "what", "how", "why", "where", "when", "who", "do", "does", "did"):
        return plain(label)
    if label in w.DOUBTFUL and not takes_literals:
        return plain(label)
    if len(words) == 2 and first in ("date", "year", "time") and is_participle(words[1]):
        return Noun(label, None)
    if first in ("has", "have", "had") and words[1:]:
        rest = words[2:] if words[1].lower() in ("a", "an", "the") and words[2:] else words[1:]
        if rest[1:] and rest[-1].lower() in w.PREPOSITIONS:
            is_perfect = rest[0] == "been" or (is_participle(rest[0].lower()) and len(rest) == 2)
            return Verb(
                _perfect(rest[:-1]) if is_perfect else _doing("have", _with_article(rest[:-1])), rest[-1].lower()
            )
        if len(rest) == 1 and is_participle(rest[0]) and not is_noun(rest[0]) and not takes_literals:
            return Verb(_perfect(rest))
        if rest in (["part"], ["member"]):
            return Noun(rest[0], plural(rest[0]), is_plural=True)
        return _noun(" ".join(rest), True) or plain(label)
    if first in ("is", "are", "was") and words[1:]:
        return _state(words[1:], first == "was", True) or plain(label)
    return _action(words, takes_literals) or _state(words, False, False) or _noun(label, takes_literals) or plain(label)


def _perfect(words: list[str]) -> tuple[str, str, str, str]:
    done = " ".join(words)
    return f"has {done}", f"have {done}", f"has not {done}", f"have not {done}"


def _split(words: list[str]) -> tuple[list[str], str, str]:
    """What comes before the last preposition; that; and the kind of object that follows it."""
    at = next((at for at in reversed(range(len(words))) if words[at].lower() in w.PREPOSITIONS), None)
    if at is None:
        return words, "", ""
    kind = [each for each in words[at + 1 :] if each.lower() not in ("a", "an", "the")]
    return words[:at], words[at].lower(), singular(" ".join(kind)) if kind else ""


def _action(words: list[str], takes_literals: bool) -> Verb | None:
    """A label that begins with a finite verb."""
    first, (before, preposition, kind) = words[0].lower(), _split(words)
    if kind and not is_noun(around_head(kind)[1].lower()):
        return None
    if first in w.MODALS and before[1:] and is_verb(before[1]):
        negation = "cannot" if first == "can" else f"{first} not"
        return Verb(_unchanging(before, negation, before[1:]), preposition, kind)
    if len(words) == 1 and first in ("starring", "featuring", "containing", "using", "depicting", "involving"):
        forms = _doing(verb_of_gerund(first) or first, [])
        return Verb(forms, role=Verb(forms, "in") if first == "starring" else None, gerund=first)
    if (verb := verb_of(first)) and first != "has":
        is_sure = verb not in w.ALSO_NOUNS and not is_noun(verb)
        if not preposition and words[1:]:  # "Teaches course" is a verb and its object, and "sales region" a noun.
            rest = singular(" ".join(words[1:]))
            is_object = is_noun(around_head(rest)[1].lower()) and not takes_literals
            return Verb(_doing(verb, []), kind=rest) if is_object and (is_sure or verb in w.ALONE_VERBS) else None
        if not preposition:
            is_said = is_sure or verb in w.MEASURING or (verb in w.ALONE_VERBS and not takes_literals)
            return Verb(_doing(verb, [])) if is_said else None
        if before and (is_sure or not kind) and (preposition != "of" or is_sure):
            return Verb(_doing(verb, _particles(before[1:])), preposition, kind)
    if before[1:] in (["part"], ["place"]) and first == "took":
        return Verb(_unchanging(before, "did not", ["take", before[1]]), preposition, kind)
    if len(before) == 1 and (verb := verb_of_past(first)):
        is_past = first in w.ACTIVE_PASTS or (verb in w.IRREGULAR and w.IRREGULAR[verb][1] != first)
        is_transitive = not (preposition or takes_literals) and first not in (
            "related",
            "left",
            "born",
            "used",
            "known",
        )
        if (is_past and preposition not in ("by", "")) or is_transitive:
            return Verb(_unchanging(before, "did not", [verb]), preposition, kind)
    if len(before) == 1 and preposition and not kind and first in w.VERBS and not is_noun(first):
        return Verb(_doing(first, []), preposition)  # As in "belong to".
    return None


def _particles(words: list[str]) -> list[str]:
    """Between a verb and its preposition: "takes part in", "shares a border with"."""
    is_object = words and words != ["part"] and words != ["place"] and is_noun(words[-1].lower())
    return _with_article(words) if is_object else words


def _state(words: list[str], is_past: bool, has_copula: bool) -> Verb | None:
    """What follows "is": a participle, an adjective or a noun, and then a preposition."""
    before, preposition, kind = _split(words)
    if not preposition:
        return None
    if not before:
        return Verb(being(""), preposition, kind) if not kind or is_noun(kind) else None
    lower = [each.lower() for each in before]
    last, is_adverbial = lower[-1], all(each.endswith("ly") or each in ("also", "well", "best") for each in lower[:-1])
    is_quality = is_participle(last) or (is_adjective(last) and not (is_noun(last) and preposition == "of"))
    is_quality |= preposition == "than" and last.endswith("er") and last not in ("other", "rather")
    if last == "same":
        return Verb(being(" ".join([*before[:-1], "the same"])), preposition, kind) if is_adverbial else None
    if is_quality and is_adverbial and not (kind and (preposition == "of" or is_noun(last))):
        return Verb(being(" ".join(before), is_past=is_past or last in w.EVENTS), preposition, kind)
    if kind and not (
        preposition == "of" and len(before) == 1 and (has_copula or last in w.BELONGING - {"type", "kind"})
    ):
        return None
    if "same" in lower:
        at = lower.index("same")
        return Verb(being(" ".join([*before[:at], "the", *before[at:]])), preposition)
    if lower[0] in ("a", "an", "the"):
        before = before[1:]
    role = _noun(" ".join(before)) if before else None
    if not role or role.is_plural or not (preposition == "of" or (is_noun(last) and (has_copula or last in w.PERSONS))):
        return None
    one = role.one if role.one == "part" or not role.many else article(role.one)
    forms = being(one, role.one if role.one == "part" else role.many or one, is_past)
    return Verb(forms, preposition, kind, Noun(role.one, role.many, bool(role.many)) if preposition == "of" else None)


@lru_cache(maxsize=1 << 10)
def flag_of(label: str) -> Verb | None:
    """What a property that is true or false says of its subject: "is remote", "has a garden", "smokes"."""
    words = label.removesuffix("?").removesuffix(" flag").split() or [label]
    first, rest = words[0].lower(), words[1:]
    if first in ("has", "have") and rest:
        if rest[0].lower() in w.DETERMINERS - {"a", "an", "the", "same"} or rest[-1].lower() in w.PREPOSITIONS:
            return None
        is_done = is_participle(rest[0]) and (not rest[1:] or rest[0] == "been")
        return Verb(_perfect(rest) if is_done or rest[0] == "been" else _doing("have", _with_article(rest)))
    if first in w.MODALS and rest:
        return Verb(_unchanging(words, "cannot" if first == "can" else f"{first} not", rest))
    if first in ("is", "are", "was") and rest:
        return _quality(rest, first == "was", True)
    if (verb := verb_of(first)) and words[-1].lower() not in w.PREPOSITIONS:
        is_sure = verb in w.VERBS or "".join(rest[:1]).lower() in w.PREPOSITIONS - {"of", "per"}
        return Verb(_doing(verb, _particles(rest))) if is_sure else None
    if first in w.ACTIVE_PASTS and (verb := verb_of_past(first)) and words[-1].lower() not in w.PREPOSITIONS:
        return Verb(_unchanging(words, "did not", [verb, *_particles(rest)])) if not rest else None
    return _quality(words, False, False)


def _quality(words: list[str], is_past: bool, has_copula: bool) -> Verb | None:
    lower, phrase = [each.lower() for each in words], " ".join(words)
    parts = re.split("[ -]", phrase.lower())
    if lower[-1] in w.PREPOSITIONS or lower[0] in ("not", "no"):
        return None
    is_simple = (is_adjective(parts[-1]) or is_participle(parts[-1])) and (
        has_copula or not parts[1:] or parts[-1] in ("free", "friendly", "positive", "negative", "based", "accessible")
    )
    if is_simple or lower[0] in w.PREPOSITIONS - {"of", "per"} or parts in (["full", "time"], ["part", "time"]):
        return Verb(being(phrase, is_past=is_past))
    if lower[0] in ("a", "an") and has_copula and words[1:]:
        return Verb(being(phrase, plural(" ".join(words[1:])) or f"each {phrase}", is_past))
    if lower[-1] in w.PERSONS or (
        has_copula and is_noun(lower[-1]) and lower[-1] not in w.MASS and lower[-1][-3:] != "ing"
    ):
        return Verb(being(article(phrase), plural(phrase) or f"each {article(phrase)}", is_past))
    return None
