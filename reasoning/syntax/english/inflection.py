"""Articles, plurals and the forms of verbs."""

import re

from reasoning.syntax.english import lexicon as w

_SINGULARS = {many: one for one, many in w.IRREGULAR_PLURALS.items() if one != many and many != "bases"}
_PASTS = {form: base for base, forms in w.IRREGULAR.items() for form in forms}
_VOWEL = re.compile(
    r"(?i)(?!uni(?!n|m|d)|us[eua]|uti|ur[aeil]|uk|eu|ewe|one\b|once)[aeiou]|hour|hono|honest|heir|8|1[18](?![0-9])"
)


def article(noun: str) -> str:
    """With "a" or "an". An abbreviation is read letter by letter."""
    is_spelt = re.match(r"[A-Z]{1,4}(?![A-Za-z])|[a-z](?![A-Za-z])", noun)
    has_vowel = noun[0].upper() in "AEFHILMNORSX" if is_spelt else _VOWEL.match(noun)
    return f"{'an' if has_vowel else 'a'} {noun}"


def around_head(phrase: str) -> tuple[str, str, str]:
    """The word that takes the plural, with what is before and after it: "", "place", " of birth"."""
    end = len(phrase)
    for found in re.finditer(r" \(|,| (\w+)(?= )", phrase):
        if not found[1] or found[1].lower() in w.PREPOSITIONS | {"who", "that", "which"}:
            end = found.start()
            break
    before, space, head = phrase[:end].rpartition(" ")
    if before and end < len(phrase) and is_participle(head.lower()):  # As in "people born in Rome".
        first, noun, _ = around_head(before)
        return first, noun, phrase[len(before) :]
    return before + space, head, phrase[end:]


def _with_s(word: str) -> str:
    if re.search("[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if re.search("(s|x|z|ch|sh)$", word) else "s")


def _without_s(word: str) -> list[str]:
    """What it may be the form with -s of, the likeliest first."""
    if not re.search("[a-z]{2}s$", word) or word.endswith(("ss", "us", "sis", "ics")):
        return []
    plain = [word[:-1]]
    if word.endswith("ies"):
        return [word[:-3] + "y", *plain]
    return [word[:-2], *plain] if re.search("(ss|x|ch|sh)es$", word) else [*plain, word[:-2]][: 1 + word.endswith("es")]


def _as(model: str, word: str) -> str:
    return word.capitalize() if model.istitle() else word


def is_noun(word: str) -> bool:
    """Whether it is known to be a common noun, in the singular."""
    return word in w.NOUNS or word in w.MASS or word in w.IRREGULAR_PLURALS or word.endswith(w.NOUN_ENDINGS)


def is_adjective(word: str) -> bool:
    return word in w.ADJECTIVES or (word.endswith(w.ADJECTIVE_ENDINGS) and len(word) > 6 and word not in w.NOUNS)


def is_participle(word: str) -> bool:
    is_regular = re.fullmatch(r"[a-z-]*[aeiouy][a-z-]*[^e]ed|agreed", word) and not word.endswith(("shed", "hundred"))
    return bool(is_regular or word.endswith("ished") or (word in _PASTS and w.IRREGULAR[_PASTS[word]][1] == word))


def known_singular(word: str) -> str | None:
    """Of a word in lower case that is certainly a plural noun."""
    if word in _SINGULARS or word in w.NOUNS or word in w.MASS:
        return _SINGULARS.get(word)
    if word.endswith("men") and (len(word) == 3 or word.endswith(("women", "smen", "rmen"))):
        return word[:-2] + "an"
    known = next(filter(is_noun, forms := _without_s(word)), None)
    is_agent = forms and forms[0].endswith(("er", "or", "ian", "ant", "ee")) and not verb_of(word)
    return known or (forms[0] if is_agent else None)


def is_plural(phrase: str) -> bool:
    return known_singular(around_head(phrase)[1].lower()) is not None


def may_be_plural(phrase: str) -> bool:
    head = around_head(phrase)[1].lower()
    return is_plural(phrase) or bool(_without_s(head) and not is_noun(head))


def singular(phrase: str) -> str:
    """Unchanged unless it `is_plural`."""
    before, head, after = around_head(phrase)
    return before + _as(head, known_singular(head.lower()) or "") + after if is_plural(phrase) else phrase


def plural(phrase: str) -> str | None:
    """Of a singular. None where that cannot be formed with confidence."""
    before, head, after = around_head(phrase)
    if (word := head.lower()) in w.IRREGULAR_PLURALS:
        return before + _as(head, w.IRREGULAR_PLURALS[word]) + after
    if not re.fullmatch(r"[A-Za-z][a-z-]+", head) or (word.endswith(("s", "x", "o", "um")) and not is_noun(word)):
        return None
    return before + (head[:-2] + "en" if word.endswith("man") else _with_s(head)) + after


def is_verb(word: str) -> bool:
    return word in w.VERBS or word in w.ALSO_NOUNS


def verb_of(word: str) -> str | None:
    """The base form of a verb in the third person."""
    if word in ("has", "goes", "does"):
        return {"has": "have"}.get(word, word[:-2])
    forms = _without_s(word)
    is_coined = word.endswith(("izes", "ifies", "ises", "ulates", "ylates")) and len(word) > 7 and "prise" not in word
    return next(filter(is_verb, forms), None) or (forms[0] if is_coined else None)


def third_person(verb: str) -> str:
    return {"have": "has", "go": "goes", "do": "does"}.get(verb) or _with_s(verb)


def verb_of_past(word: str) -> str | None:
    return _PASTS.get(word) or _stem(word, "ed")


def verb_of_gerund(word: str) -> str | None:
    return _stem(word, "ing")


def _stem(word: str, ending: str) -> str | None:
    stem = word.removesuffix(ending)
    forms = (stem + "e", stem, stem[:-1] * (stem[-2:-1] == stem[-1:]), re.sub("i$", "y", stem))
    is_active = word in w.ACTIVE_PASTS
    known = next(filter(is_verb, forms), None) if stem != word else None
    return known or (stem + "e" * stem.endswith(("at", "ur")) if is_active else None)
