"""Files as people really save them give the clean file's result, or a message that names the cause."""

import bz2
import gzip
import io
import json
import os
import subprocess
import sys
import unicodedata
import zipfile

import pytest

import dllearn
from dllearn.task.term_files import read_term_file
from tests.support.servers import PREFIXES

EX = "http://example.org/"
GRAPH = (
    PREFIXES
    + """
:Köln a :City ; rdfs:label "Köln" . <http://example.org/Paris,_Texas> a :City ; rdfs:label "Paris, Texas" .
<http://example.org/1,2-Town> a :City . :Paris a :River ; rdfs:label "Paris" .
:Rhein a :River ; :length "x"^^xsd:integer .
"""
)
KOELN, TEXAS, TOWN = CITIES = [f"{EX}Köln", f"{EX}Paris,_Texas", f"{EX}1,2-Town"]


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("folder/file", content)
    return buffer.getvalue()


WAYS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "spaces": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "zip": lambda text: zipped(text.encode()),
}
FILES = {
    "graph.owl": GRAPH,
    "task.yaml": (
        "# Städte\nsource: graph.owl\nexamples:\n  positive: [Köln, ':Paris,_Texas']\n  negative: rivers.txt\n"
    ),
    "rivers.txt": "Rhein  # fließt\n:Paris\n:Paris\n",
    "task.conf": f'ks.type = "OWL File"\nks.fileName = "graph.owl"\nlp.type = "posNegStandard"\n'
    f'lp.positiveExamples = {{"{KOELN}", "{TEXAS}"}}\nlp.negativeExamples = {{"{EX}Rhein", "{EX}Paris"}}\n',
}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def essence(result):
    return result.best.manchester, {
        side: unicodedata.normalize("NFC", " ".join(result.examples[side])) for side in ("positive", "negative")
    }


CLEAN = ":City", {"positive": f"{KOELN} {TEXAS}", "negative": f"{EX}Rhein {EX}Paris"}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", FILES)
def test_every_way_to_save_every_file(folder, name, way):
    (folder / name).write_bytes(WAYS[way](FILES[name]))
    assert essence(dllearn.learn(folder / ("task.conf" if name == "task.conf" else "task.yaml"))) == CLEAN


def test_keys_and_choices_in_another_case(folder):
    text = FILES["task.yaml"].replace("source", "Source").replace("positive", "POSITIVE")
    (task := folder / "task.yaml").write_text(
        text + "Inference: OWL\nLearner: {timeLimit: 2, Noise: Auto}\nprefixes: {URL: 'x:'}", encoding="utf-8"
    )
    assert essence(dllearn.learn(task)) == CLEAN
    task.write_text(text + "source: graph.owl", encoding="utf-8")
    with pytest.raises(dllearn.InputError, match=r"task\.yaml:6: the key 'source' is given twice"):
        dllearn.learn(task)
    (conf := folder / "task.conf").write_text(
        FILES["task.conf"].replace("lp.positiveEx", "LP.PositiveEx"), encoding="utf-8"
    )
    assert essence(dllearn.learn(conf)) == CLEAN
    conf.write_text(FILES["task.conf"] + 'ks.filename = "other.owl"', encoding="utf-8")
    with pytest.raises(dllearn.InputError, match=r"task\.conf:6: ks\.filename is given twice, here and on line 2"):
        dllearn.learn(conf)


@pytest.mark.parametrize("name", ["cities.csv", "cities.txt"])
@pytest.mark.parametrize(
    "text",
    [
        f"{KOELN}\n{TEXAS}\n{TOWN}\n",
        f'iri\n{KOELN}\n"{TEXAS}"\n"{TOWN}"\n',
        f'"{KOELN}",\n"{TEXAS}",\n"{TOWN}"\n',
        f'Label,IRI,Note\nKöln,{KOELN},"two\nlines"\n"Paris, Texas",{TEXAS},\n,,\nTown,"{TOWN}",#1\n',
        f"My cities;;\n;;\nNr;Stadt;Größe\n1;{KOELN};1,5\n2;{TEXAS};0,2\n3;{TOWN};0\n",
        f"Cities that I like\n\n{KOELN}\n{TEXAS}\n{TOWN}",
        f"Cities, as of May\nwhich,since\n{KOELN},1\n{TEXAS},2\n<{TOWN}>,3\n",
        f'?x\t?label\n<{KOELN}>\t"Köln"@de\n<{TEXAS}>\t\n<{TOWN}>\t\n',
        f"sep=;\n{KOELN};a\n{TEXAS};b\n{TOWN};c\n",
        f"{KOELN};a\n{TEXAS};b\n{TOWN};c\n",
        f"{KOELN};;\n{TEXAS};;\n{TOWN};;\n;;\n",
        f"kind;iri\n{EX}City;{KOELN}\n{EX}City;{TEXAS}\n{EX}City;{TOWN}\n",
        f"negative;positive\n:Rhein;{KOELN}\n;{TEXAS}\n;{TOWN}\n",
        f"term;side\n{KOELN};positive\n:Rhein;negative\n{TEXAS};Positive\n{TOWN};+\n",
        f"iri,note\n{KOELN},a\tb\n{TEXAS},\n<{TOWN}>,\n",
        "Name\n Köln\xa0\nParis,\xa0Texas\n“1,2-Town”\nköln\n",
        'name,size\nKöln,1\n"Paris, Texas",2\n"1,2-Town",3\n',
    ],
    ids=lambda text: text[:24],
)
def test_a_spreadsheet_as_the_examples(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    assert (
        dllearn.learn(source=folder / "graph.owl", positive=folder / name, negative=["Rhein"]).examples["positive"]
        == CITIES
    )


@pytest.mark.parametrize(
    "terms", [[TEXAS], [TEXAS, TEXAS + "2"], ["Paris, Texas", "Athens, Ohio"], ["Köln", TOWN], ["GO:0008150"]]
)
@pytest.mark.parametrize("name", ["terms.csv", "terms.txt"])
def test_a_plain_list_stays_whole(tmp_path, name, terms):
    (tmp_path / name).write_text("\n".join(terms), encoding="utf-8")
    assert [each.text for each in read_term_file(tmp_path / name, [], "positive")] == terms


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"a,b\n{KOELN},{EX}Rhein\n", r":1: the terms could be in the columns of 'a' and 'b'"),
        (f"iri,size\n{KOELN},1\n{TOWN},2\n", r":3: this row has more cells than the header"),
        (f'iri,note\n{KOELN},"open\n{TEXAS},\n', r":2: broken CSV: a quote is not closed"),
        ("Köln\nKölm\n", r":2: nothing is called 'Kölm'"),
        ("iri\n", r":1: nothing is called 'iri'|has no terms"),
    ],
)
def test_an_ambiguous_list_is_refused(folder, text, cause):
    (folder / "cities.csv").write_text(text, encoding="utf-8")
    with pytest.raises(dllearn.InputError, match=cause):
        dllearn.learn(source=folder / "graph.owl", positive=folder / "cities.csv")


def test_a_line_that_is_passed_over_is_reported(folder):
    (folder / "cities.txt").write_text(f"Köhln\n{TEXAS}\n", encoding="utf-8")
    found = dllearn.learn(source=folder / "graph.owl", positive=folder / "cities.txt")
    assert (
        "cities.txt:1: this line is taken for a title" in found.warnings[0]
        and "Did you mean :Köln?" in found.warnings[0]
    )


def test_an_ontology_s_class_is_no_heading(turtle, tmp_path):
    (terms := tmp_path / "terms.txt").write_text("Entity\n:B\n")
    assert dllearn.module(turtle(":B rdfs:subClassOf :Entity ."), terms).terms == [f"{EX}B", f"{EX}Entity"]


@pytest.mark.parametrize(
    "address",
    [
        "https://dbpedia.org/page/K%C3%B6ln",
        "https://en.m.wikipedia.org/wiki/Köln#History",
        "https://www.wikidata.org/wiki/Q365?uselang=de",
    ],
)
def test_a_pasted_address(turtle, address):
    graph = turtle("<http://dbpedia.org/resource/Köln> a :City . <http://www.wikidata.org/entity/Q365> a :City .")
    assert dllearn.explain(":City", address, source=graph).member


def test_a_dump_with_bad_lines(tmp_path):
    good = "".join(f"<{EX}s{number}> <{EX}p> <{EX}o> .\n" for number in range(3))
    (dump := tmp_path / "dump.nt").write_text(f'{good}<{EX}s> "p" .\nrubbish\n<{EX}t> <{EX}p> <{EX}o> .\n')
    with pytest.raises(dllearn.InputError, match=r"dump\.nt:4: .*--lenient"):
        dllearn.store_load(tmp_path / "store", dump)
    found = dllearn.store_load(tmp_path / "store", dump, lenient=True)
    assert found["triples"] == 4 and "bad lines skipped: 2; the first is line 4" in found["warnings"][0]
    for content in (good[:-9].encode(), gzip.compress(good.encode())[:-9], bz2.compress(good.encode())[:-9]):
        dump.write_bytes(content)
        with pytest.raises(dllearn.InputError, match="cut off"):
            dllearn.store_load(tmp_path / "other", dump, lenient=True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["learn", "task.yaml", "--pos", "Köln", "--output", "out.json", "--trace", "trace.txt"],
        ["retrieve", "City and {Köln}", "--source", "graph.owl", "--output", "out.csv"],
        ["query", 'SELECT ?x { ?x rdfs:label "Köln" }', "--source", "graph.owl"],
        ["module", "--input", "graph.owl", "--term", "Köln", "--output", "out.omn"],
        ["enrich", "--source", "graph.owl", "--output", "out.ttl", "--workers", "1"],
        ["store", "load", "store", "graph.owl"],
        ["convert", "task.conf", "--output", "out.yaml"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_an_ascii_locale(folder, arguments):
    """Any file that is opened in the locale's encoding is an error."""
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    flags = ["-X", "warn_default_encoding", "-W", "error::EncodingWarning"]
    command = [sys.executable, *flags, "-m", "dllearn", *arguments, "--json"]
    done = subprocess.run(command, cwd=folder, env=os.environ | locale, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert "Köln" not in "".join(arguments) or KOELN in json.dumps(json.loads(done.stdout), ensure_ascii=False)
