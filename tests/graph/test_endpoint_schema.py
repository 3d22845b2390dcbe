import pytest

import dllearn
from dllearn.graph.asking import Asker
from dllearn.graph.endpoint_schema import EndpointSchema
from extractors.http.network import Network
from reasoning.model import vocabulary as v
from tests.support.servers import hosted

EX = "http://example.org/"
#: By root: how many children it has, and how many each of those. The last two are past the limits of a look ahead.
TREES = {"small": (3, 4), "wide": (120, 1), "bushy": (30, 20)}


@pytest.mark.parametrize("kind", ["virtuoso", "oxigraph", "jena"])
def test_the_level_after_the_next_is_whole_or_asked_for(request, turtle, kind):
    links = [(f"{root}{at}", root) for root, (width, _) in TREES.items() for at in range(width)]
    links += [(f"{child}_{at}", child) for child, root in links for at in range(TREES[root][1])]
    text = "".join(f":{low} rdfs:subClassOf :{high} . :p{low} rdfs:subPropertyOf :p{high} .\n" for low, high in links)
    source = dllearn.open_source(hosted(request.getfixturevalue(kind), turtle(text + "[] rdfs:subClassOf :small0 .")))
    for root in TREES:
        asked, asker = [], Asker(source, Network(), lambda _: None)
        asker.rows = lambda *given, asked=asked, rows=asker.rows: asked.append(given) or rows(*given)
        schema, level = EndpointSchema(asker), {root}
        for _ in range(2):
            found = schema.children({EX + n for n in level}, {f"{EX}p{n}" for n in level}, [v.SUBCLASS_OF])
            assert found == tuple(
                {EX + p + n: {EX + p + low for low, high in links if high == n} for n in level} for p in ("", "p")
            )
            level = {low for low, high in links if high in level}
        assert len(asked) == (1 if root == "small" else 2)
