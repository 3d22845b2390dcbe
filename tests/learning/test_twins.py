from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

from dllearn.graph.protocol import UNKNOWN, Count
from dllearn.learning.ranking.twins import with_their_twins
from reasoning.model import expressions as e
from reasoning.world.subsumption import subsumes
from tests.support.generated import INDIVIDUALS, expression, expressions, random_triples, world_of
from tests.support.plain import PlainWorld

WORLDS = [(world_of(each), PlainWorld(each, INDIVIDUALS, "hierarchy")) for each in map(random_triples, range(3))]
SIMPLE = [
    expression(text)
    for name in ("A", "B", "C", "not D", "Thing", "r some B", "s only A")
    for text in (name, f"r some ({name})", f"s some ({name})", f"inverse t some ({name})")
] + [expression(f"{role} value i{number}") for role in "rs" for number in range(6)]


@given(st.lists(expressions | st.sampled_from(SIMPLE), max_size=12, unique=True), st.integers(1, 8), st.integers(0, 2))
@settings(max_examples=150)
def test_just_the_first_with_each_set_of_instances_stays(ranked, wanted, number):
    world, plain = WORLDS[number]
    instances, first = cache(lambda each: frozenset(plain.instances(each))), {}
    for each in ranked:
        first.setdefault(instances(each), each)

    def count(listed):
        return [Count(len(instances(each))) for each in listed]

    assert (
        list(with_their_twins(ranked, wanted, lambda each: count([each])[0], world, count))
        == list(first.values())[:wanted]
    )


def test_two_that_the_source_did_not_compare_both_stay():
    pair = [expression("r value i1"), expression("s value i2")]
    assert list(with_their_twins(pair, 5, lambda _: 1, WORLDS[0][0], lambda listed: [UNKNOWN] * len(listed))) == pair


def test_a_twin_that_is_passed_over_hides_no_other_of_its_kind():
    best, twin, other = map(expression, ("A", "r some Thing", "r only A"))
    marks, kinds = {best: 1, twin: 1, other: 2}, {best: "A", twin: "r", other: "r"}
    assert list(with_their_twins([best, twin, other], 5, marks.get, WORLDS[0][0], None, kinds.get)) == [best, other]


def test_subsumption_in_a_part_of_a_graph_holds_in_all_of_it():
    listed = SIMPLE + [join(*SIMPLE[at : at + 9 : 4]) for join in (e.conjunction, e.disjunction) for at in range(30)]
    for number, (_, plain) in enumerate(WORLDS):
        part = world_of(sorted(random_triples(number), key=str)[::2])
        found = [(wide, narrow) for wide in listed for narrow in listed if subsumes(wide, narrow, part)]
        instances = cache(plain.instances)
        assert len(found) > 3 * len(listed)
        assert [pair for pair in found if not instances(pair[1]) <= instances(pair[0])] == []
