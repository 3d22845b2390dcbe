"""Ten times the input, in each kind of file: python -m benchmarks.inputs"""

import sys
import tempfile
from pathlib import Path

import dllearn
from benchmarks.measuring import main, table, timed
from tests.support.servers import PREFIXES

DLLEARN, SIZES = [sys.executable, "-m", "dllearn"], (1, 10_000, 100_000)


def commands(folder, size):
    """By kind of input. The ontology is one chain of subclasses, each with a link and a member."""
    link = "[ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :D ]"
    chain, names = folder / "chain.ttl", [f":a{at}" for at in range(size)]
    chain.write_text(PREFIXES + "".join(f":C{at} rdfs:subClassOf :C{at + 1}, {link} .\n" for at in range(size)))
    ontology = dllearn.load_ontology(chain)
    for ending in (".ttl", ".owl", ".jsonld", ".ofn", ".owx", ".omn"):
        ontology.write(path := folder / f"copy{ending}")
        yield f"`module`, {ending}", ["module", "-i", path, "-t", "<http://example.org/C0>"]
    (obo := folder / "chain.obo").write_text("".join(f"[Term]\nid: C:{at}\nis_a: C:{at + 1}\n\n" for at in range(size)))
    yield "`module`, .obo", ["module", "-i", obo, "-t", "C:0"]
    yield "`classify`, .obo", ["classify", "-i", obo]
    (graph := folder / "graph.ttl").write_text(PREFIXES + "".join(f"{each} a :A .\n" for each in names) + ":b a :B .")
    (task := folder / "task.yaml").write_text(f"source: graph.ttl\nexamples:\n  negative: b\n  positive: {names}")
    yield "`learn`, examples in YAML", ["learn", task]
    (sheet := folder / "examples.csv").write_text("iri;note\n" + "".join(f"{each};x\n" for each in names))
    yield "`learn`, examples in CSV", ["learn", "-s", graph, "--pos-file", sheet, "--neg", "b"]


def scaling():
    """What the command takes on the least input is left out, or it would flatter the ratios."""
    figures = {}
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            for name, arguments in commands(Path(folder), size):
                figures.setdefault(name, []).append(
                    min(timed([*DLLEARN, *arguments])[1:] for _ in range(1 if size == SIZES[-1] else 3))
                )
    rows = [
        [
            name,
            large[0],
            round(large[1]),
            *(f"{(large[at] - least[at]) / (small[at] - least[at]):.1f}" for at in (0, 1)),
        ]
        for name, (least, small, large) in figures.items()
    ]
    table("100,000 against 10,000", ["input", "seconds", "peak MB", "times the time", "times the memory"], rows)


if __name__ == "__main__":
    main([scaling])
