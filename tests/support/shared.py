"""The data that is not part of the project."""

import json
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("DLLEARN_SHARED") or ROOT.parent / "shared").resolve()
DATA = SHARED / "data"
DBPEDIA = [DATA / "dbpedia/dbpedia.nt.gz", DATA / "dbpedia/dbpedia_2016-10.owl.gz"]
BIBLE = DATA / "learning/semantic-bible.owl.gz"
GREEKS = ROOT / "configs/greeks.ttl"


def problems(name):
    return json.loads((DATA / f"problems/{name}.json").read_text(encoding="utf-8"))


def examples(problem):
    return {"positive": problem["positive"], "negative": problem["negative"]}


@contextmanager
def dbpedia_store():
    """A store's folder. With DLLEARN_STORES set, it is kept there and loaded only once."""
    import dllearn

    with tempfile.TemporaryDirectory() as name:
        if not ((folder := Path(os.environ.get("DLLEARN_STORES", name)) / "dbpedia") / "store.json").exists():
            dllearn.store_load(folder, *DBPEDIA)
        yield folder
