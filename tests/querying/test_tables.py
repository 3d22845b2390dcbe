"""The quick ways into a table, against their definitions."""

from functools import cache
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from extractors.store.name_index import WORD
from extractors.store.typos import with_two_typos
from reasoning.querying import texts
from reasoning.querying.dictionary import Dictionary, SortedTerms, kind_of
from reasoning.querying.tables import Table, among
from reasoning.querying.texts import Texts, packed


@given(
    st.sets(st.tuples(st.integers(3, 9), st.integers(3, 9) | st.integers(3, 40))),
    st.lists(st.integers(0, 45)),
    st.booleans(),
)
def test_a_lookup_gives_every_pair(pairs, wanted, forwards):
    table = Table.of(*np.array(sorted(pairs), np.int64).reshape(-1, 2).T)
    rows, ends = table.lookup(np.array(wanted, np.int64), forwards)
    turned = sorted(pairs if forwards else (pair[::-1] for pair in pairs))
    expected = [(at, end) for at, each in enumerate(wanted) for key, end in turned if key == each]
    assert list(zip(rows.tolist(), ends.tolist(), strict=True)) == expected
    assert table.reach(np.unique(np.array(wanted, np.int64)), forwards).tolist() == sorted({e for _, e in expected})


@given(st.lists(st.integers(-1, 30), max_size=8), st.sets(st.integers(0, 20)), st.sampled_from([1, 600]))
def test_membership(numbers, members, times):
    found = among(np.array(numbers * times, np.int64), np.array(sorted(members), np.int64))
    assert found.tolist() == [each in members for each in numbers * times]


@given(st.lists(st.text("abé\n", max_size=40), min_size=1), st.text("abé", min_size=1, max_size=3), st.integers(1, 60))
def test_texts_are_picked_and_searched(listed, needle, count):
    stored, numbers = Texts(packed("t", listed), "t"), np.arange(count) * 7 % len(listed)
    assert stored.pick(numbers) == [listed[each] for each in numbers]
    with mock.patch.object(texts, "_SEARCHED", 6):
        found = stored.may_hold(needle, numbers).tolist()
    assert all(may for may, each in zip(found, numbers, strict=True) if needle in listed[each])
    assert not any(stored.may_hold("xy", numbers)[[len(listed[each].encode()) < 32 for each in numbers]])


TERMS = st.sampled_from(['"a"', '"é"', "-1", "5", "<a:b>", "<é:c>", "<<( <a:b> <a:b> 5 )>>", "_:b", "true", "<1>"])


@given(st.sets(TERMS), st.lists(TERMS), st.lists(TERMS | st.just("")))
def test_later_terms_are_as_the_sorted_ones(base, changed, asked):
    stored = Dictionary(SortedTerms(Texts(packed("t", sorted(base)), "t")), set(changed) - base)
    numbers = (terms := Dictionary(stored)).numbered(asked)
    assert terms.texts(numbers) == asked and terms.texts(numbers[terms.ranks(numbers).argsort()]) == sorted(asked)
    assert terms.kinds(numbers).tolist() == [kind_of(each) if each else 0 for each in asked]
    ordered, present = np.unique(numbers[numbers >= 0]), sorted(set(asked) - {""})
    assert terms.texts(terms.first(ordered, 2)) == present[:2]
    for kind in range(1, 5):
        assert sorted(terms.texts(terms.of_kind(ordered, kind))) == [each for each in present if kind_of(each) == kind]


@given(st.sets(st.text("abc", min_size=1, max_size=9)), st.text("abc", min_size=5, max_size=7))
def test_two_typos(listed, word):
    @cache
    def distance(one, other):
        if not (one and other):
            return len(one + other)
        changed = distance(one[1:], other[1:]) + (one[0] != other[0])
        return min(changed, distance(one[1:], other) + 1, distance(one, other[1:]) + 1)

    expected = [each for each in sorted(listed) if each[0] == word[0] and distance(each, word) <= 2]
    assert with_two_typos(word, np.array(sorted(listed), WORD)) == expected
