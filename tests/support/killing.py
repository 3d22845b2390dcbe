"""Killing a process that changes or indexes a store, and holding what is left against the store's own engine."""

import shutil
import subprocess
import sys
import time
from collections import Counter

import dllearn
from extractors.store.engine import rows_of
from extractors.store.folder import open_for_reading

EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o }"
_WORK = """
import sys, dllearn, dllearn.workflows.store, dllearn.workflows.query, extractors.sources.store
print(flush=True)
dllearn.store_load(*sys.argv[1:]) if sys.argv[2:] else dllearn.query("ASK {}", source=sys.argv[1])
print(flush=True)
"""


def on_tables(folder, **keys):
    found = dllearn.query(EVERYTHING, source=dllearn.open_source(folder), inference="none", **keys)
    assert found.engine == "tables"
    return found.text("tsv").split("\n")[1:-1]


def on_engine(folder):
    return ["\t".join(row) for row in sorted(rows_of(open_for_reading(folder)[0].query(EVERYTHING))[1])]


def _work(arguments, seconds):
    """Gives how long it ran."""
    with subprocess.Popen([sys.executable, "-c", _WORK, *arguments], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        started = time.monotonic()
        time.sleep(seconds) if seconds else process.stdout.readline()
        process.kill()
    return time.monotonic() - started


def killed_at_random(home, old, new, rounds, rng):
    """The store has the `old` lines. In turn, the `new` ones are loaded, and a lost index is built again."""
    first, store, outcomes = home / "first", home / "store", Counter()
    for name, lines in (("old.nt", old), ("new.nt", new)):
        (home / name).write_text("\n".join(lines) + "\n")
    dllearn.store_load(first, home / "old.nt")
    states, seconds = {"before": on_engine(first)}, {}
    for number in range(-2, rounds):  # The first two run to their end, and are timed.
        shutil.rmtree(store, ignore_errors=True)
        shutil.copytree(first, store)
        if (work := ["load", "index"][number % 2]) == "index":
            shutil.rmtree(store / "index")
        arguments = [store, home / "new.nt"] if work == "load" else [store]
        seconds.setdefault(work, _work(arguments, seconds.get(work, 0) * rng.uniform(0.05, 1.15)))
        states.setdefault("after", on_engine(store))
        found = on_tables(store)
        assert found == on_engine(store) and len(found) == dllearn.store_info(store)["triples"]
        (state,) = (name for name, triples in states.items() if triples == found)
        outcomes[f"{work}: the triples from {state}"] += number >= 0
    return outcomes
