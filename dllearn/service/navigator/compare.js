// The view of what tells two things apart.

import { go } from "./address.js";
import { asTerm } from "./api.js";
import { announce, h, show } from "./dom.js";
import { Stage, card, empty, notes, paged, thing } from "./parts.js";
import { searchBox } from "./search.js";
import { nameOf, number, sentence } from "./words.js";

function fact({ english, count, object }) {
  const rarity = count > 1 && h("small", { title: "How many in the source have this" }, `1 of ${number(count)}`);
  const isNamed = object && !object.startsWith('"');
  const words = isNamed ? thing(object, sentence(english)) : h("span", {}, sentence(english));
  return h("li", {}, words, rarity);
}

/** A fact that is only another's superproperty says nothing new. An inherited class may. */
function facts(title, list) {
  const own = list.filter((each) => !each.inherited || each.predicate.endsWith("#type"));
  return card(title, own.length ? paged(own, fact, 12) : h("p", { class: "soft" }, "Nothing"));
}

export function compareView() {
  const stage = new Stage();
  const chosen = { first: h("div"), second: h("div") };
  const box = (key) =>
    h(
      "div",
      { class: "card" },
      searchBox({ label: `The ${key} thing`, placeholder: "Type a name", choose: (iri) => go({ [key]: iri }) }),
      chosen[key],
    );

  function showChosen(state) {
    for (const [key, place] of Object.entries(chosen))
      show(place, state[key] && h("p", { class: "chip" }, thing(state[key])));
  }

  function render(found) {
    showChosen(found);
    announce(`Compared ${nameOf(found.first)} and ${nameOf(found.second)}`);
    return [
      h(
        "div",
        { class: "columns" },
        facts(`Only ${nameOf(found.first)}`, found.only_first),
        facts("Both", found.common),
        facts(`Only ${nameOf(found.second)}`, found.only_second),
      ),
      notes(found.warnings),
    ];
  }

  return {
    element: h("div", { class: "stack" }, h("div", { class: "columns" }, box("first"), box("second")), stage.element),
    pause: () => stage.pause(),
    update({ first, second }) {
      showChosen({ first, second });
      if (first && second) stage.run("diff", { first: asTerm(first), second: asTerm(second) }, render);
      else
        stage.show(
          empty("Compare two things", "See what tells them apart and what they share, the most telling first."),
        );
    },
  };
}
