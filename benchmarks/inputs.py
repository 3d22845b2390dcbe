"""Ten times the input, in each kind of file: python -m benchmarks.inputs [ontologies] [tables]"""

import csv
import random
import shutil
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import openpyxl

import dllearn
from benchmarks.measuring import main, table, timed
from tests.support.servers import PREFIXES

DLLEARN, SIZES = [sys.executable, "-m", "dllearn"], (1, 10_000, 100_000)


def ontology_commands(folder, size):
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


def staff(size):
    """Every kind of column, and a link to other rows. Who has left follows from two columns, but for one in fifty."""
    rng, skills = random.Random(0), [f"Skill {letter}" for letter in "ABCDEFGHIJKL"]
    yield ["id", "name", "team", "office", "salary", "hired", "remote", "skills", "manager", "left"]
    for at in range(size):
        team, salary = f"Team {'ABCDEFGH'[at % 8]}", rng.randrange(30_000, 120_000)
        left = (at % 8 == 0 and salary < 90_000) != (rng.random() < 0.02 and at > 40)
        hired, office = date(2005, 1, 1) + timedelta(rng.randrange(7000)), rng.choice(["Oslo", "Lagos", "Lima"])
        own = [team, office, salary, hired, rng.random() < 0.3, ";".join(rng.sample(skills, rng.randint(1, 3)))]
        yield [f"E{at}", f"Person {at}", *own, f"E{at // 10}" if at else None, left]


def table_commands(folder, size):
    rows, book = list(staff(max(size, 40))), openpyxl.Workbook(write_only=True)
    with (text := folder / "staff.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    sheet = book.create_sheet("staff")
    for row in rows:
        sheet.append(row)
    book.save(workbook := folder / "staff.xlsx")
    examples = [f"--pos=E{at}" for at in (0, 8, 16, 24, 32)] + [f"--neg=E{at}" for at in range(1, 6)]
    yield "`convert`, CSV", ["convert", text, "-o", folder / "staff.nt"]
    yield "`store load`, CSV", ["store", "load", folder / "store", text]
    yield "`learn` from ten rows, CSV", ["learn", "-s", text, *examples]
    yield "`learn` from ten rows, workbook", ["learn", "-s", workbook, *examples]
    yield "`learn --column`, CSV", ["learn", "-s", text, "--column", "left"]


def ontologies():
    scaling(ontology_commands)


def tables():
    scaling(table_commands, 3)


def scaling(commands, large_runs=1):
    """What the command takes on the least input is left out, or it would flatter the ratios."""
    figures = {}
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            for name, arguments in commands(Path(folder), size):
                runs = []
                for _ in range(large_runs if size == SIZES[-1] else 3):
                    shutil.rmtree(Path(folder) / "store", ignore_errors=True)
                    runs.append(timed([*DLLEARN, *arguments])[1:])
                figures.setdefault(name, []).append(min(runs))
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
    main([ontologies, tables])
