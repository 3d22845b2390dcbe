"""Queries, large stores and clusters: python -m benchmarks.queries [PART...]"""

import json
import os
import random
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median

import dllearn
from benchmarks.measuring import learn_command, main, stopwatch, table, timed
from extractors.store.folder import open_for_reading
from reasoning.syntax.prefixes import WELL_KNOWN
from tests.support.cluster import cluster
from tests.support.shared import BIBLE, SHARED, dbpedia_store

DLLEARN = [sys.executable, "-m", "dllearn"]
JOINS = {
    "bands' members": "?b a dbo:Band ; dbo:genre ?g ; dbo:bandMember ?m . ?m dbo:birthPlace ?p . ?p dbo:country ?c",
    "punk labels": "?b dbo:genre dbr:Punk_rock ; dbo:hometown ?t ; dbo:recordLabel ?l . ?t dbo:country ?c . "
    "?l a dbo:RecordLabel",
    "advisors": "?s a dbo:Scientist ; dbo:doctoralAdvisor ?a ; dbo:almaMater ?u ; dbo:field ?f . "
    "?a dbo:almaMater ?u ; dbo:field ?f",
    "compatriots": "?s dbo:doctoralAdvisor ?a ; dbo:birthPlace ?p ; dbo:field dbr:Physics . ?a dbo:birthPlace ?q ; "
    "dbo:award ?w . ?p dbo:country ?c . ?q dbo:country ?c",
    "kindred bands": "?b a dbo:Band ; dbo:associatedBand ?o ; dbo:genre ?g ; dbo:recordLabel ?l ; dbo:hometown ?t . "
    "?o dbo:genre ?g ; dbo:recordLabel ?l ; dbo:hometown ?t",
}
BOUGHT = "?c <http://example.org/shop/bought>/<http://example.org/shop/maker> <http://example.org/shop/m0>"


def beside_oxigraph(title, folder, queries):
    """Both give every row as a dictionary of texts. Oxigraph reads the very same files."""
    store, source, rows = open_for_reading(folder)[0], dllearn.open_source(folder), []

    def on_tables(text):
        return dllearn.query(text, source=source, inference="none").rows

    def oxigraph(text):
        found = store.query(text, prefixes=WELL_KNOWN)
        names = [each.value for each in found.variables]
        return [{name: term.value for name, term in zip(names, row, strict=True) if term} for row in found]

    for name, text in queries.items():
        ours, theirs = [], []
        for _ in range(5):  # In turns, since the machine's speed drifts.
            ours += [stopwatch(partial(on_tables, text)) for _ in range(4)][1:]
            theirs += [stopwatch(partial(oxigraph, text)) for _ in range(4)][1:]
        assert Counter(map(str, ours[0][0])) == Counter(map(str, theirs[0][0])), name
        cold = timed([*DLLEARN, "query", text, "-s", folder, "--set", "inference=none", "--format", "csv"])[1]
        rows.append([name, len(ours[0][0]), *(1000 * median(t for _, t in each) for each in (ours, theirs)), cold])
    rows.append(["all", *map(sum, list(zip(*rows, strict=True))[1:])])
    columns = ["query", "rows", "ms", "Oxigraph's ms", "cold command, s", "times faster"]
    table(title, columns, [[*row, f"{row[3] / row[2]:.1f}"] for row in rows])


def wordnet():
    with tempfile.TemporaryDirectory() as name:
        dllearn.store_load(folder := Path(name) / "store", SHARED / "data/ontologies/wordnet-nouns.nt.gz")
        listed = json.loads((SHARED / "reference/wordnet-queries.json").read_text())
        beside_oxigraph("WordNet", folder, {each["name"]: each["query"] for each in listed})


def selecting(patterns):
    return f"SELECT {' '.join(sorted({word for word in patterns.split() if word[0] == '?'}))} {{ {patterns} }}"


def widened(patterns):
    """With a UNION and an OPTIONAL about the thing that it starts from."""
    x = patterns[:2]
    one, other = ("dbo:hometown", "dbo:recordLabel") if x == "?b" else ("dbo:birthPlace", "dbo:almaMater")
    optional = "dbo:activeYearsEndYear" if x == "?b" else "dbo:deathPlace"
    return f"{patterns} . {{ {x} {one} ?either }} UNION {{ {x} {other} ?either }} OPTIONAL {{ {x} {optional} ?maybe }}"


def joins():
    with dbpedia_store() as folder:
        beside_oxigraph("Joins on DBpedia", folder, {name: selecting(each) for name, each in JOINS.items()})
        wide = {name: selecting(widened(each)) for name, each in JOINS.items()}
        beside_oxigraph("With a UNION and an OPTIONAL", folder, wide)


def write_customers(path, triples):
    """Ten triples a customer, and three a product. Gives examples of those who bought a product of one maker's."""
    rng, people = random.Random(0), triples * 10 // 103
    products, ex, sides = people // 10, "http://example.org/shop/", ([], [])
    typed = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
    with path.open("w") as file:
        for at in range(products):
            file.write(f"<{ex}p{at}> {typed} <{ex}Kind{at % 50}> .\n<{ex}p{at}> <{ex}maker> <{ex}m{at % 7}> .\n")
            file.write(f"<{ex}p{at}> <{ex}colour> <{ex}colour{at % 11}> .\n")
        for at in range(people):
            bought = rng.sample(range(products), 4)
            facts = [f"<{ex}bought> <{ex}p{each}>" for each in bought]
            facts += [f"<{ex}knows> <{ex}c{each}>" for each in rng.sample(range(people), 3)]
            facts += [f"{typed} <{ex}Group{rng.randrange(20)}>", f"<{ex}town> <{ex}t{rng.randrange(500)}>"]
            facts += [f'<{ex}name> "Customer {at}"']
            file.write("".join(f"<{ex}c{at}> {fact} .\n" for fact in facts))
            if len(side := sides[all(each % 7 for each in bought)]) < 20:
                side.append(f"{ex}c{at}")
    return {"positive": sides[0], "negative": sides[1]}


def large():
    """With DLLEARN_STORES set, the stores are kept in that folder, and loaded only once."""
    rows = []
    with tempfile.TemporaryDirectory() as name:
        home = Path(os.environ.get("DLLEARN_STORES", name))
        for size in (2_500_000, 25_000_000):
            folder, record = home / f"customers-{size}", home / f"customers-{size}.json"
            if not record.exists():
                examples = write_customers(dump := Path(name) / "dump.nt", size)
                record.write_text(json.dumps([examples, *timed([*DLLEARN, "store", "load", folder, dump])[1:]]))
            examples, *loading = json.loads(record.read_text())
            rows.append([dllearn.store_info(folder)["triples"], *loading])
            for number in (20, 3):
                task = {"source": folder, "examples": {side: names[:number] for side, names in examples.items()}}
                rows[-1].append(median(learn_command(task)[1] for _ in range(3)))
            counting = [*DLLEARN, "query", f"SELECT (COUNT(*) AS ?n) {{ {BOUGHT} }}", "-s", folder, "--json"]
            output, seconds, _ = timed(counting)
            assert json.loads(output)["engine"] == "tables"
            rows[-1].append(seconds)
    rows.append(["ratio", *(more / less for less, more in list(zip(*rows, strict=True))[1:])])
    columns = ["triples", "loading, s", "peak MB", "learning from 40, s", "from 6 examples, s", "counting a join, s"]
    table("Large stores", columns, rows)


def workers():
    rows = []
    for size in (1, 2):
        with cluster(size) as (address, _):
            found, seconds = stopwatch(lambda address=address: dllearn.enrich(source=BIBLE, scheduler=address))
        rows.append([size, len(found.classes), seconds, rows[0][2] / seconds if rows else 1.0])
    table("enrich on the Semantic Bible, with Dask", ["workers", "classes", "seconds", "times faster"], rows)


if __name__ == "__main__":
    main([wordnet, joins, large, workers])
