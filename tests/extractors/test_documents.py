import gzip

import pyoxigraph as ox
import pytest

from extractors.sources.file import file_source
from reasoning.errors import InputError
from reasoning.model.terms import Literal
from tests.support.fragments import comparable
from tests.support.generated import EX
from tests.support.shared import GREEKS

XML = """<?xml version="1.0" encoding="{}"?>
<!DOCTYPE rdf:RDF [ <!ENTITY ex 'http://example.org/'> {}]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="&ex;">
<rdf:Description rdf:about="&ex;x"><ex:name>Köln</ex:name></rdf:Description>
</rdf:RDF>"""
COLOGNE = {EX + "x": {(EX + "name", Literal("Köln"))}}


def read(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    return file_source(tmp_path / name)


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("ending", ["ttl", "nt", "nq", "trig", "jsonld", "rdf"])
def test_every_format(tmp_path, ending, zipped):
    syntax = ox.RdfFormat.from_extension(ending)
    graph = ox.NamedNode(EX + "g") if ending in ("nq", "trig") else None
    content = ox.serialize((ox.Quad(*quad.triple, graph) for quad in ox.parse(path=GREEKS)), format=syntax)
    source = read(
        tmp_path, f"g.{ending}.gz" if zipped else f"g.{ending}", gzip.compress(content) if zipped else content
    )
    assert comparable(source.graph) == comparable(file_source(GREEKS).graph)


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "UTF-16"])
def test_xml_in_its_own_encoding(tmp_path, encoding):
    source = read(tmp_path, "g.owl", XML.format(encoding, "").encode(encoding))
    assert source.graph == COLOGNE
    assert source.prefixes["ex"] == EX


@pytest.mark.parametrize(
    ("name", "encoding"), [("g.ttl", "utf-8-sig"), ("g.ttl", "utf-16"), ("g.owl", "utf-8"), ("g", "utf-8")]
)
def test_turtle_as_it_is_saved(tmp_path, name, encoding):
    assert read(tmp_path, name, f'<{EX}x> <{EX}name> "Köln" .\r\n'.encode(encoding)).graph == COLOGNE


def test_line_ends_in_xml(tmp_path):
    content = XML.format("UTF-8", "").replace("Köln", "a\r\nb\rc&#13;").encode()
    assert read(tmp_path, "g.owl", content).graph == {EX + "x": {(EX + "name", Literal("a\nb\nc\r"))}}


BOMB = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.ttl", b"<a:x> <a:p> <a:y> .\n<a:x> <a:p> .\n", r"g.ttl:2: broken RDF"),
        ("g.ttl", b"ex:x ex:p ex:y .", r"g.ttl:1: broken RDF: .*ex"),
        ("g.nt", b'<a:x> <a:p> "K\xc3\xb6ln" .\n<a:x> <a:p> "K\xf6ln" .', "g.nt:2: .*not UTF-8"),
        ("g.owl", XML.format("UTF-8", "").removesuffix("</rdf:RDF>").encode(), r"g.owl:5: .*cut off"),
        ("g.owl", XML.format("UTF-8", '<!ENTITY e0 "boom">' + BOMB).encode(), "expands to more than"),
        ("g.owl", XML.format("UTF-8", '<!ENTITY e SYSTEM "other.txt">').encode(), "refers to another file"),
        ("g.nt.gz", gzip.compress(b"<a:x> <a:p> <a:y> .\n" * 2000)[:-30], "cut off or damaged"),
        ("g.jsonld", b'{"@context": "http://127.0.0.1:9/context", "@id": "a:x"}', "@context is in another document"),
        ("g.owl", b"<!DOCTYPE html><html></html>", "a web page without JSON-LD"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_broken_file_is_refused(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, name, content)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"none\.ttl: cannot be read"):
        file_source(tmp_path / "none.ttl")


def test_blank_nodes_of_two_files_stay_apart(turtle):
    one, other = (file_source(turtle("_:b :p :y .")).graph for _ in range(2))
    assert not one.keys() & other.keys()
