"""A label as it stands inside a sentence."""

import re

from reasoning.model.labels import split_name
from reasoning.syntax.english import lexicon as w
from reasoning.syntax.english.inflection import (
    is_adjective,
    is_noun,
    is_participle,
    is_verb,
    known_singular,
    verb_of,
    verb_of_past,
)

_SMALL = w.PREPOSITIONS | w.DETERMINERS | w.MODALS | {"is", "are", "was", "and", "or", "not", "non", "who", "that"}
_SMALL |= {"one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"}
#: YAGO's classes are called Wikicat…, or end in the number of a WordNet synset.
_NO_WORDS = re.compile(r"^Wikicat ?(?=[A-Z0-9])|(?<=[a-z]) ?1[0-9]{8}$")


def _is_common(word: str) -> bool:
    if word in w.PROPER:
        return False
    is_inflected = known_singular(word) or verb_of(word) or (is_participle(word) and verb_of_past(word))
    return bool(
        word in _SMALL
        or word.endswith(("tive", "sive", "ical"))
        or is_noun(word)
        or is_adjective(word)
        or is_verb(word)
        or is_inflected
    )


def in_sentence(label: str) -> str:
    """Common words lose their capitals, and a word that may be a name keeps it, with the words that lead up to it:
    Red Wine is "red wine", and New York Wine "New York wine". A label that uses capitals sparingly means them.
    """
    words = (label if " " in label else split_name(label)).replace("_", " ")
    listed = _NO_WORDS.sub("", words).split() or [label]
    if any(each.islower() and each not in _SMALL for each in listed[1:]) or listed[0].islower():
        is_start = listed[0].istitle() and _is_common(listed[0].lower()) and not "".join(listed[1:2]).istitle()
        listed[0] = listed[0].lower() if is_start else listed[0]
        return " ".join(each.capitalize() if each in w.PROPER else each for each in listed)
    is_name = False
    for at, word in reversed(list(enumerate(listed))):
        is_common = word.istitle() and _is_common(word.lower())
        is_name = is_name and word.lower() not in _SMALL
        is_after_preposition = at > 0 and listed[at - 1].lower() in ("from", "in") and not is_noun(word.lower())
        listed[at] = word.lower() if is_common and not (is_name or is_after_preposition) else word
        is_name = is_name or (word.istitle() and not is_common and word.lower() not in w.PROPER)
    return " ".join(listed)
