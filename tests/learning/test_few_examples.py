"""What a few examples are taken to mean, on every source that can be asked."""

import pytest

import dllearn
from extractors.sources.filters import EVERYTHING
from tests.support.generated import EX
from tests.support.servers import hosted
from tests.support.web import linked_data, serve

#: Six ships of five sailors each. The first two ships are from Oslo, and each sailor has a town.
FLEET = "\n".join(
    [
        f":ship{n} a :Ship ; :port :{'Oslo' if n < 2 else f'quay{n}'} ; :crew :s{n}0, :s{n}1, :s{n}2, :s{n}3, :s{n}4 ."
        for n in range(6)
    ]
    + [f":s{n}{m} a :Sailor ; :home :town{n}{m} ." for n in range(6) for m in range(5)]
    + [":Ole :captainOf :ship3, :ship4 . :Eva :captainOf :ship5 . :Eva :visited :town01, :town12, :town23, :town34 ."]
)
CREW = [":s00", ":s01", ":s02"]


def best(task, positive, negative=(), **keys):
    return dllearn.learn(**task, positive=positive, negative=list(negative), **keys).best


@pytest.mark.parametrize(
    ("positive", "meant", "size"),
    [
        (CREW, "inverse ex:crew value ex:ship0", 5),
        ([":s00", ":s02", ":s11"], "inverse ex:crew some (ex:port value ex:Oslo)", 10),
        ([":s30", ":s32", ":s41"], "inverse ex:crew some (inverse ex:captainOf value ex:Ole)", 10),
        ([":s01", ":s12", ":s23"], "ex:home some (inverse ex:visited value ex:Eva)", 4),
        ([":town01", ":town12", ":town23"], "inverse ex:visited value ex:Eva", 4),  # They have no triples of their own.
    ],
)
def test_links_are_followed_both_ways(host, positive, meant, size):
    result = dllearn.learn(**host(FLEET), positive=[each.replace(":", "ex:") for each in positive])
    assert (result.best.manchester, result.best.instance_count, result.best.verified) == (meant, size, True)
    assert (result.examples["negative"], result.examples["drawn"], result.warnings) == ([], False, [])


@pytest.mark.parametrize(
    "keys", [{"learner": {"constructors": ["and", "some", "value"]}}, {"fragment": {"incoming": False}}]
)
def test_a_task_can_keep_to_forward_links(turtle, keys):
    result = dllearn.learn(source=turtle(FLEET), positive=[":town01", ":town12"], **keys)
    assert not [each for each in result.solutions if "inverse" in each.manchester]
    assert "Only `inverse` could describe them" in result.warnings[0]


def test_extract_has_no_incoming_links_unless_asked(turtle):
    sizes = [
        dllearn.extract(source=turtle(FLEET), positive=CREW, fragment={"depth": 1, **keys}).triples
        for keys in ({}, {"incoming": True})
    ]
    assert sizes[0] == 6 < sizes[1]


def test_linked_data_gives_what_its_documents_mention(turtle):
    graph = dllearn.open_source(turtle(FLEET)).everything(EVERYTHING)
    with serve(linked_data(graph, with_incoming=True)) as site:
        source = {"type": "linked-data", "rewrite": {"http://": f"{site.url}/"}}
        found = [
            dllearn.learn(source=source, prefixes={"": EX}, positive=each) for each in (CREW, [":s00", ":s02", ":s11"])
        ]
    assert "inverse :crew value :ship0" in found[0].best.manchester
    assert "inverse :crew some (:port value :Oslo)" in found[1].best.manchester
    assert "can only be guessed" in found[0].warnings[0] and found[0].best.instance_count is None


def test_a_labelled_sample_is_described_by_incoming_links_too(host):
    task = host("\n".join(f":club{n % 2} :member :m{n} . :m{n} a :Person ; :likes :x{n % 7} ." for n in range(60)))
    sides = ([f"ex:m{n}" for n in range(first, 48, 2)] for first in (0, 1))
    result = dllearn.learn(**task, positive=next(sides), negative=next(sides))
    assert (result.best.manchester, result.ranked_by) == ("inverse ex:member value ex:club0", "fit")


def test_hubs_are_joined_at_the_server(server, tmp_path):
    """Each city has more incoming links than a join starts from, and one tour visits all three."""
    lines = [f"<{EX}p{city}_{n}> <{EX}in> <{EX}city{city}> ." for city in range(3) for n in range(11_000)]
    lines += [f"<{EX}zz> <{EX}in> <{EX}city{city}> ." for city in range(5)]
    lines += [f"<{EX}q{city}> <{EX}in> <{EX}city{city}> ." for city in range(60)]
    (tmp_path / "hubs.nt").write_text("\n".join(lines) + "\n")
    result = dllearn.learn(
        source=hosted(server, tmp_path / "hubs.nt"), prefixes={"": EX}, positive=[":city0", ":city1", ":city2"]
    )
    assert result.warnings == []
    assert (result.best.manchester, result.fragment["triples"]) == ("inverse :in value :zz", 0)


@pytest.mark.parametrize(("negative", "is_meant"), [([], False), (["ex:stub0"], True)])
def test_a_rare_property_of_well_described_examples_is_chance(host, negative, is_meant):
    text = "".join(f":stub{n} a :Person ; :job :smith .\n" for n in range(600))
    text += "".join(f":other{n} a :Person ; :job :job{n % 30} ; :faith :faith{n % 9} .\n" for n in range(200))
    text += "".join(f":known{n} a :Person ; :job :smith ; :faith :faith{n} .\n" for n in range(8))
    text += "".join(f":faith{n} a :Faith .\n" for n in range(9))
    best = dllearn.learn(**host(text), positive=[f"ex:known{n}" for n in range(4)], negative=negative).best
    assert "ex:job value ex:smith" in best.manchester and ("ex:faith" in best.manchester) == is_meant


def test_learn_and_the_dialogue_agree_after_every_reply(host, tmp_path):
    task, meant = host(FLEET), {f"{EX}s{n}{m}" for n in (0, 1) for m in range(5)}
    with dllearn.Dialogue(**task, positive=["ex:s00", "ex:s01"]) as dialogue:
        for _ in range(4):
            marks = {side: dialogue.result.examples[side] for side in ("positive", "negative")}
            said = [
                [(each.manchester, each.confidence) for each in result.solutions]
                for result in (dllearn.learn(**task, **marks), dialogue.result)
            ]
            assert said[0] == said[1]
            dialogue.answer(dialogue.question in meant)
        assert dialogue.result.best.instance_count == 10


def test_the_shared_class_is_kept_where_it_narrows(host):
    places = [f":m{n} a :Museum ; :in :{'Leeds' if n < 6 else 'York'} ." for n in range(40)]
    places += [f":o{n} a :Pub ; :in :Leeds ." for n in range(40)]
    assert (
        best(host("\n".join(places)), ["ex:m0", "ex:m1", "ex:m2"]).manchester == "ex:Museum and (ex:in value ex:Leeds)"
    )


def lands(fact):
    return "\n".join(f":l{n} a :Land ; {fact(n)} ." for n in range(200))


@pytest.mark.parametrize(
    ("fact", "meant"),
    [
        (lambda n: f":speaks {', '.join(f':t{n}_{m}' for m in range(3 if n < 8 else 1))}", "ex:speaks min 3 owl:Thing"),
        (lambda n: f':founded "{1950 if n < 8 else 1700 + n}"^^xsd:gYear', 'ex:founded value "1950"^^xsd:gYear'),
        (lambda n: f":people {5_000_000 + n if n < 8 else n}", "ex:people some xsd:integer[>= 5000000]"),
        (
            lambda n: f':born "{1950 if n < 8 else 1800 + n}-03-{10 + n % 9}"^^xsd:date',
            'ex:born some xsd:date[>= "1950-01-01"^^xsd:date, <= "1950-12-31"^^xsd:date]',
        ),
        (lambda n: f":coast :sea{n % 2 if n < 8 else n}", "ex:coast some {ex:sea0, ex:sea1}"),
        (
            lambda n: f":{'near' if n % 2 else 'on'} :sea{0 if n < 8 else n}",
            "(ex:near value ex:sea0) or (ex:on value ex:sea0)",
        ),
    ],
    ids=["count", "year", "number", "dates of a year", "values", "ways to a value"],
)
def test_counts_numbers_years_and_alternatives(host, fact, meant):
    assert best(host(lands(fact)), [f"ex:l{n}" for n in range(5)]).manchester == meant


def test_one_stray_among_many_positives_is_named(turtle):
    found = best(
        {"source": turtle(lands(lambda n: f":coast :sea{0 if n < 12 else n}"))},
        [f":l{n}" for n in (*range(11), 50)],
    )
    assert (found.manchester, found.missed) == (":coast value :sea0", [EX + "l50"])


def test_an_answer_that_rests_on_missing_data_ranks_low_and_is_marked(turtle):
    cities = "".join(f":c{n} a :City . " for n in range(30)) + "".join(f":c{n} :mayor :m{n} . " for n in range(4, 30))
    examples = {"positive": [":c0", ":c1", ":c2", ":c3"], "negative": [":c9"]}
    alone = dllearn.learn(source=turtle(cities), **examples)
    assert [each.rests_on_missing_data for each in alone.solutions] == [
        ":mayor" in each.manchester for each in alone.solutions
    ]
    assert any(each.rests_on_missing_data for each in alone.solutions)
    capitals = "".join(f":land{n} :capital :c{n} . " for n in (0, 1, 2, 3, 20, 21, 22))
    found = best({"source": turtle(cities + capitals)}, **examples)
    assert (found.manchester, found.rests_on_missing_data) == ("inverse :capital some owl:Thing", False)


def test_a_rejection_narrows_the_answer_before_it_replaces_it(turtle):
    lines = [f":l{n} :memberOf :Council ." for n in range(10)] + [
        f":l{n} :has :Snow ." for n in (*range(8), *range(10, 60))
    ]
    lines += [f":l{n} :speaks :Norse ." for n in (0, 1, 2, *range(60, 90))]
    with dllearn.Dialogue(
        source=turtle("\n".join(lines)), positive=[":l0", ":l1", ":l2"], learner={"constructors": ["and", "value"]}
    ) as dialogue:
        assert dialogue.result.best.manchester == ":memberOf value :Council"
        dialogue.answer(False, ":l9")
        assert ":memberOf value :Council" in dialogue.result.best.manchester and dialogue.result.best.accuracy == 1


def test_doubt_is_told_with_the_example_that_settles_it(host):
    task = host(
        "\n".join(
            [":a a :Baker, :Singer . :b a :Baker, :Singer ."]
            + [f":x{n} a :Baker . :y{n} a :Singer . :z{n} a :Other ." for n in range(9)]
        )
    )
    result = dllearn.learn(**task, positive=["ex:a", "ex:b"], learner={"constructors": ["some"]})
    shares = [each.confidence for each in result.solutions]
    assert {each.manchester for each in result.solutions[:2]} == {"ex:Baker", "ex:Singer"}
    assert shares == sorted(shares, reverse=True) and 0.4 < shares[1] == shares[0] and sum(shares) <= 1
    assert result.question[len(EX)] in "xy" and result.question.removeprefix(EX) in result.doubt
    more = dllearn.learn(**task, positive=["ex:a", "ex:b", result.question], learner={"constructors": ["some"]})
    assert (more.doubt, more.question, more.best.confidence > 0.9) == (None, None, True)


def test_a_class_is_no_example(host):
    with pytest.raises(dllearn.InputError, match=r"ex:Sailor is a class.*dllearn suggest ex:Sailor"):
        dllearn.learn(**host(FLEET), positive=["ex:Sailor"])


def test_names_that_collide_keep_their_prefix(turtle):
    text = "@prefix old: <http://old.example/> ."
    text += ":a a :Town . :b a :Town . :c a :Town, old:Town . :d a old:Town . :e a :Farm ."
    found = dllearn.learn(source=turtle(text), positive=["a", "b"], negative=["c", "d", "e"]).best
    assert (found.labelled, found.dl) == (":Town and (not old:Town)", ":Town ⊓ ¬old:Town")
    assert "(:Town)" in found.english and "(old:Town)" in found.english


def test_alternatives_among_what_points_at_the_examples(host):
    task = host("\n".join(f":s{n} a :Ship . :firm{n % 9} :owns :s{n} ." for n in range(90)))
    found = best(task, [f"ex:s{n}" for n in range(90) if n % 9 < 2])
    assert found.manchester == "inverse ex:owns some {ex:firm0, ex:firm1}"


def test_what_famous_examples_share_by_chance_is_no_answer(host):
    """Each of 300 visitors has been to the three examples, and to two other places."""
    lines = [f":v{n} :visited :c0, :c1, :c2, :t{n}, :t{n + 1} . :t{n} a :Town ." for n in range(300)]
    lines += [f":c{n} a :Town ; :rank :Capital ." for n in range(60)]
    assert best(host("\n".join(lines)), ["ex:c0", "ex:c1", "ex:c2"]).manchester == "ex:rank value ex:Capital"


def test_examples_that_share_nothing_are_told_so(turtle):
    result = dllearn.learn(source=turtle(":a a :A . :b a :B . :c a :C ."), positive=["a", "b"])
    assert result.best.manchester == "owl:Thing" and "odd one out" in result.warnings[0]
