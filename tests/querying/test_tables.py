"""The quick ways into a table, against their definitions."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from reasoning.querying.filters import holding
from reasoning.querying.tables import Table
from reasoning.world.facts import join


@given(
    st.sets(st.tuples(st.integers(3, 9), st.integers(3, 9) | st.integers(3, 40))),
    st.lists(st.integers(0, 45)),
    st.booleans(),
)
def test_a_lookup_gives_every_pair(pairs, wanted, forwards):
    table = Table(join(*np.array(sorted(pairs), np.int64).reshape(-1, 2).T))
    rows, ends = table.lookup(np.array(wanted, np.int64), forwards)
    turned = sorted(pairs if forwards else (pair[::-1] for pair in pairs))
    expected = [(at, end) for at, each in enumerate(wanted) for key, end in turned if key == each]
    assert list(zip(rows.tolist(), ends.tolist(), strict=True)) == expected


@given(st.lists(st.text("ab", max_size=4), min_size=1), st.text("ab", min_size=1, max_size=3), st.integers(0, 300))
def test_a_substring_is_found_within_terms_and_not_across_them(terms, needle, count):
    numbers = [at % len(terms) for at in range(count)]
    assert holding(needle, terms, numbers) == [each for each in numbers if needle in terms[each]]
