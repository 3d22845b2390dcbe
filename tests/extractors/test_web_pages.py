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


def thing(kind, name, **more):
    return {"@context": "https://schema.org", "@type": kind, "name": name, **more}


def looked_up(content, media_type="text/html"):
    with serve(lambda got: Reply(200, content, {"Content-Type": media_type})) as site:
        source = dllearn.open_source({"type": "linked-data", "rewrite": {SHOP: site.url + "/"}})
        return [o.lexical for p, o in source.acquire([SHOP + "a"]).tuples.get(SHOP + "a", ()) if p == SCHEMA + "name"]


@pytest.mark.parametrize(
    ("scripts", "names"),
    [
        ([thing("VideoObject", "Clip"), thing("Recipe", "Soup")], ["Soup"]),
        ([thing("FurnitureStore", "Acme", url=SHOP), thing("Product", "Desk")], ["Desk"]),
        ([thing("Person", "Jo"), thing("Organization", "Acme")], ["Jo"]),
        ([thing("Product", "Lamp"), thing("Product", "Desk", url="/a", id=SHOP + "products/1")], ["Desk"]),
        ([thing("Product", "Lamp"), thing("Product", "Desk")], []),
        ([thing("Organization", "Acme"), '{"@type": "Product",}'], []),
        ([thing("Product", "Oak &amp; Pine", id="", brand={"@id": "", "name": "Acme"})], ["Oak & Pine"]),
    ],
)
def test_what_a_page_is_about(scripts, names):
    assert looked_up(page(*scripts).encode()) == names


def test_a_page_or_its_server_names_its_encoding():
    script = json.dumps(thing("Product", "Стол"), ensure_ascii=False)
    declared = page(script, head='<meta charset="windows-1251">')
    assert looked_up(declared.encode("cp1251")) == looked_up(declared.encode()) == ["Стол"]
    assert looked_up(page(script).encode("koi8-r"), "text/html; charset=KOI8-R") == ["Стол"]


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("price", "1,499.50", Literal("1499.5", v.DECIMAL)),
        ("price", "19,99 €", Literal("19.99", v.DECIMAL)),
        ("datePublished", "2023-04-01 10:00:00", Literal("2023-04-01T10:00:00", v.DATE_TIME)),
        ("datePublished", "2023-04-01T10:00:00+0000", Literal("2023-04-01T10:00:00Z", v.DATE_TIME)),
        ("isFamilyFriendly", "True", Literal("true", v.BOOLEAN)),
        ("availability", "InStock", SCHEMA + "InStock"),
    ],
)
def test_values_as_sites_write_them(tmp_path, key, text, value):
    script = {"@context": {"@vocab": "https://schema.org/"}, "@id": SHOP, "@type": "Product", key: text}
    (path := tmp_path / "a.html").write_text(page(script))
    assert set(dllearn.open_source(path).graph[SHOP]) == {(v.TYPE, SCHEMA + "Product"), (SCHEMA + key, value)}
