// The view of a class: its suggested definitions, its misfits and its candidates, to accept or to reject.

import { amend, go, read } from "./address.js";
import { asTerm, file } from "./api.js";
import { announce, h } from "./dom.js";
import { Stage, card, code, downloads, empty, notes, paged, thing, whyButton } from "./parts.js";
import { Review } from "./review.js";
import { searchBox, starters } from "./search.js";
import { atLeast, counted, estimated, nameOf, number, sentence } from "./words.js";

function suggestion(each, choice) {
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
      h(
        "span",
        {},
        sentence(each.english),
        remarks.map((text) => text && h("span", { class: "tag" }, text)),
      ),
      h("small", {}, figures.filter(Boolean).join(" · ")),
    ),
    choice,
  );
}

function lists(found, review) {
  const fails = new Map(found.misfits.map((iri) => [iri, []]));
  for (const part of found.parts) for (const iri of part.misfits) fails.get(iri).push(part.english);

  function list(key, noun, meaning, why) {
    const [iris, items] = [found[key], found.review[key]];
    function row([iri, item]) {
      const failure = fails.has(iri) && h("small", {}, `is not ${fails.get(iri).join("; nor ")}`);
      const actions = h("div", { class: "actions" }, whyButton(iri, why), review.choice(item, nameOf(iri)));
      return h(
        "li",
        {},
        h(
          "div",
          { class: "words" },
          thing(iri),
          failure,
          item.note && h("small", { class: "caution" }, `If accepted: ${item.note}.`),
        ),
        actions,
      );
    }
    return card(
      atLeast(found.list_limit) + counted(iris.length, noun),
      h(
        "div",
        { class: "line apart" },
        h("p", { class: "soft" }, iris.length ? meaning : meaning.replace(/ Accept.*/, "")),
        review.acceptRest(items, key),
      ),
      paged(
        items.map((item, at) => [iris[at], item]),
        row,
        12,
      ),
      items.length < iris.length &&
        h("p", { class: "caution" }, `The first ${number(items.length)} can be reviewed here. The CSV has all.`),
    );
  }
  return h(
    "div",
    { class: "columns" },
    list(
      "misfits",
      "misfit",
      "Members that do not fit the first definition. Accept one to remove it from the class.",
      "Why not?",
    ),
    list("candidates", "candidate", "They fit it, but are not members. Accept one to add it to the class.", "Why?"),
  );
}

function decisionsIn({ accept, reject }) {
  return new Map([...accept.map((id) => [id, true]), ...reject.map((id) => [id, false])]);
}

function reviewOf({ review: { axioms, misfits, candidates } }) {
  const ids = (decisions, verdict) => [...decisions].filter(([, each]) => each === verdict).map(([id]) => id);
  const keep = (decisions) => amend({ accept: ids(decisions, true), reject: ids(decisions, false) });
  return new Review([...axioms, ...misfits, ...candidates], decisionsIn(read()), keep);
}

function render(found, review) {
  const [best] = found.solutions;
  const saved = (format) => () => file("suggest", format, { term: asTerm(found.term) });
  function axioms(title, axiom) {
    const row = (each, at) =>
      each.axiom === axiom && suggestion(each, review.choice(found.review.axioms[at], each.english));
    const rows = found.solutions.map(row).filter(Boolean);
    return rows.length > 0 && card(title, h("ul", { class: "rows" }, rows));
  }
  const recommended = found.solutions.filter((each) => each.recommended);
  const closed = recommended.map((each) => found.review.axioms[found.solutions.indexOf(each)].note);
  const cut = found.list_limit && "only some misfits and candidates were looked for";
  announce(found.message);
  return [
    card(
      [thing(found.term), ` · ${atLeast(found.members_capped)}${counted(found.members, "member")}`],
      found.verdict === "defined"
        ? h("p", { id: "answer" }, sentence(best.english))
        : h("p", { class: "lead" }, found.message),
      best && [code("Manchester", best.manchester), code("SPARQL", best.sparql)],
      best?.sparql_note &&
        h("p", { class: "caution differs" }, h("b", {}, "SPARQL: "), `${sentence(best.sparql_note)}.`),
      notes(found.warnings),
      best &&
        downloads(
          {
            title: "All that is recommended, as OWL",
            name: "suggestions.owl",
            content: saved("owl"),
            notes: closed,
            isOff: !recommended.length,
          },
          { title: "Lists as CSV", name: "suggestions.csv", content: saved("csv"), notes: [cut] },
        ),
    ),
    h(
      "div",
      { class: "columns" },
      axioms("Definitions", "EquivalentTo"),
      axioms("What members have in common", "SubClassOf"),
    ),
    best && lists(found, review),
    best &&
      h(
        "section",
        { class: "card exporting" },
        h("h2", {}, "Export what you accepted. dllearn itself changes nothing in the source."),
        review.exports,
      ),
  ];
}

export function classView(info) {
  const stage = new Stage();
  const choose = (iri) => go({ class: iri });
  const search = searchBox({
    label: "Search for a class or a category",
    placeholder: "Type a name",
    kind: "class",
    choose,
  });
  const welcome = info.lists_instances
    ? empty(
        "Check a class",
        "See how it could be defined, which members look misfiled, and which are missing.",
        starters("class", choose),
      )
    : empty("Not on this source", "It cannot list the members of a class.");
  let shown = null;

  /** A decision changes the address, and must not fold the lists up again. */
  function present(found) {
    if (shown?.found !== found) {
      const review = reviewOf(found);
      shown = { found, review, content: render(found, review) };
    }
    shown.review.decisions = decisionsIn(read());
    shown.review.refresh();
    return shown.content;
  }

  return {
    element: h("div", { class: "stack" }, info.lists_instances && h("div", { class: "card" }, search), stage.element),
    context: () => ({ expression: read().class && shown?.found.solutions[0]?.manchester }),
    pause: () => stage.pause(),
    update(state) {
      if (state.class) stage.run("review", { term: asTerm(state.class) }, present, { retains: false });
      else stage.show(welcome);
    },
  };
}
