import json

import pytest

import dllearn
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from tests.support.web import Reply, serve

SHOP, SCHEMA = "http://shop.example/", "http://schema.org/"
CRUMBS = {"@context": "https://schema.org", "@type": "BreadcrumbList", "name": "Home"}


def product(name, brand="Woodworks", **more):
    offer = {"@type": "Offer", "price": "19.90", "availability": "https://schema.org/InStock"}
    own = {"name": name, "brand": {"@type": "Brand", "name": brand}, "offers": offer, "releaseDate": "2020-05-01"}
    return {"@context": "https://schema.org/", "@type": "Product", **own, **more}


def page(*scripts, head=""):
    texts = (each if isinstance(each, str) else json.dumps(each) for each in scripts)
    blocks = "\n".join(f"<SCRIPT type='application/ld+json'>{each}</SCRIPT>" for each in texts)
    return f"<!doctype html>\n<html><head>{head}<script>var a = '<b>';</script>\n{blocks}</head><body><p>Hi</html>"


PAGES = {
    "desk": page(CRUMBS, product("Oak Desk")),
    "chair": page({"@context": "http://schema.org", "@graph": [CRUMBS, product("Oak Chair", **{"@id": "#product"})]}),
    "lamp": page([product("Steel Lamp", "Lumen", url=SHOP + "elsewhere")]),
    "plain": "<p>Nothing here",
}


def test_linked_data_in_pages():
    with serve(lambda got: Reply(200, PAGES.get(got.path[1:], "").encode(), {"Content-Type": "text/html"})) as site:
        source = {
            "type": "linked-data",
            "rewrite": {"http://": site.url + "/other/", "https://": site.url + "/other/", SHOP: site.url + "/"},
        }
        found = dllearn.learn(source=source, positive=[SHOP + "desk", SHOP + "chair"], negative=SHOP + "lamp")
        with pytest.raises(dllearn.InputError, match="only a web page without JSON-LD"):
            dllearn.learn(source=source, positive=SHOP + "plain")
    assert found.best.english.endswith('whose brand\'s name is "Woodworks"')
    assert not any("Oak" in each.manchester for each in found.solutions)


def test_a_saved_page(tmp_path):
    canonical = f'<link rel="canonical" href="{SHOP}desk">'
    (path := tmp_path / "desk.html").write_text(page('{"a": ', product("Oak Desk"), CRUMBS, head=canonical))
    source = dllearn.open_source(path)
    assert (SCHEMA + "releaseDate", Literal("2020-05-01", v.DATE)) in source.graph[SHOP + "desk"]
    assert source.warnings == [f"{path}:3: broken JSON-LD: Expecting value. That script is left out."]
    found = dllearn.retrieve("offers some (price some decimal[< 20] and availability value InStock)", source=path)
    assert [found.labels[each] for each in found.instances] == ["Oak Desk"]


def test_the_context_in_a_json_file_and_no_other(tmp_path):
    (path := tmp_path / "a.jsonld").write_text(json.dumps(product("Oak Desk", id=SHOP + "desk")))
    assert dllearn.retrieve("Product", source=path).instances == [SHOP + "desk"]
    (path := tmp_path / "a.html").write_text(page(product("Oak Desk") | {"@context": "http://127.0.0.1:9/context"}))
    with pytest.raises(dllearn.InputError, match="broken JSON-LD"):
        dllearn.open_source(path)
