"""The quick ways through a store's literals and tables, against the plain ones."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from reasoning.model import vocabulary as v
from reasoning.model.literals import repaired, value_of
from reasoning.querying.dictionary import term_of
from reasoning.querying.ordered_values import read_value
from reasoning.querying.tables import Table

dates = st.from_regex(r"-?[0-9]{3,5}-[01][0-9]-[0-3][0-9](Z|\+02:00|T00:00:00)?", fullmatch=True)
terms = st.one_of(
    st.builds('"{}"^^<{}>'.format, dates, st.sampled_from([v.DATE, v.YEAR, v.DATE_TIME])),
    st.from_regex(r"-?[0-9]{1,25}(\.[0-9])?", fullmatch=True),
    st.from_regex(r'"([a-z 0-9é]|\\n|\\")*"(@en)?', fullmatch=True),
)


@given(terms)
@settings(max_examples=400)
def test_a_literal_is_read_as_typing_reads_it(term):
    tidy = repaired(term_of(term))
    assert read_value(term) == (tidy and (value_of(tidy), tidy.language))


@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 700)), min_size=1), st.integers(0, 99), st.booleans())
@settings(max_examples=60)
def test_many_things_are_looked_up_as_few_are(pairs, seed, forwards):
    table, wanted = Table.of(*np.array(pairs).T), np.sort(np.random.default_rng(seed).choice(700, 550, replace=False))
    own = sorted({each[:: 1 if forwards else -1] for each in pairs if each[not forwards] in wanted})
    rows, ends = table.lookup(wanted, forwards)
    assert list(zip(wanted[rows].tolist(), ends.tolist(), strict=True)) == own
    assert table.reach(wanted, forwards).tolist() == sorted({end for _, end in own})
