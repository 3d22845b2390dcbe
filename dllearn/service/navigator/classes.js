// The view of a class: its suggested definitions, its misfits and its candidates.

import { go } from "./address.js";
import { asTerm, file } from "./api.js";
import { announce, h } from "./dom.js";
import { Stage, card, code, downloads, empty, notes, paged, thing } from "./parts.js";
import { searchBox, starters } from "./search.js";
import { whyButton } from "./why.js";
import { atLeast, counted, estimated, sentence } from "./words.js";

function suggestion(each) {
  const isDefinition = each.axiom === "EquivalentTo";
  const remarks = [
    each.implied && "already implied",
    each.clash && "clashes with the ontology",
    !each.recommended && !each.clash && (String(each.precision_interval) === "0,1" ? "not counted" : "fits poorly"),
  ];
  const figures = [
    `${estimated(each.recall, each.recall_interval)} of the members fit`,
    isDefinition && `${estimated(each.precision, each.precision_interval)} of all that fit are members`,
  ];
  return h(
    "li",
    {},
    h(
      "div",
      { class: "words" },
      h("span", {}, sentence(each.english), remarks.map((text) => text && h("span", { class: "tag" }, text))),
      h("small", {}, figures.filter(Boolean).join(" · ")),
    ),
  );
}

function lists(found) {
  const fails = new Map(found.misfits.map((iri) => [iri, []]));
  for (const part of found.parts) for (const iri of part.misfits) fails.get(iri).push(part.english);
  function row(iri) {
    const failure = fails.has(iri) && h("small", {}, `is not ${fails.get(iri).join("; nor ")}`);
    return h("li", {}, h("div", { class: "words" }, thing(iri), failure), whyButton(found.solutions[0].manchester, iri));
  }
  const list = (iris, noun, meaning) =>
    card(atLeast(found.list_limit) + counted(iris.length, noun), h("p", { class: "soft" }, meaning), paged(iris, row, 12));
  return h(
    "div",
    { class: "columns" },
    list(found.misfits, "misfit", "Members that do not fit the first definition"),
    list(found.candidates, "candidate", "They fit it, but are not members"),
  );
}

function render(found) {
  const [best] = found.solutions;
  const saved = (format) => () => file("suggest", format, { term: asTerm(found.term) });
  function axioms(title, axiom) {
    const chosen = found.solutions.filter((each) => each.axiom === axiom);
    return chosen.length > 0 && card(title, h("ul", { class: "rows" }, chosen.map(suggestion)));
  }
  announce(found.message);
  return [
    card(
      [thing(found.term), ` · ${atLeast(found.members_capped)}${counted(found.members, "member")}`],
      found.verdict === "defined" ? h("p", { id: "answer" }, sentence(best.english)) : h("p", { class: "lead" }, found.message),
      best && [code("Manchester", best.manchester), code("SPARQL", best.sparql)],
      notes(found.warnings),
      best && downloads(["OWL", "suggestions.owl", saved("owl")], ["Lists as CSV", "suggestions.csv", saved("csv")]),
    ),
    h("div", { class: "columns" }, axioms("Definitions", "EquivalentTo"), axioms("What members have in common", "SubClassOf")),
    best && lists(found),
  ];
}

export function classView(info) {
  const stage = new Stage();
  const choose = (iri) => go({ class: iri });
  const search = searchBox({ label: "Search for a class or a category", placeholder: "Type a name", kind: "class", choose });
  const welcome = info.lists_instances
    ? empty(
        "Check a class",
        "See how it could be defined, which members look misfiled, and which are missing.",
        starters("class", choose),
      )
    : empty("Not on this source", "It cannot list the members of a class.");
  return {
    element: h("div", { class: "stack" }, info.lists_instances && h("div", { class: "card" }, search), stage.element),
    pause: () => stage.pause(),
    update(state) {
      if (state.class) stage.run("suggest", { term: asTerm(state.class) }, render, { retains: false });
      else stage.show(welcome);
    },
  };
}
