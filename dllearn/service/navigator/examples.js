// The ways to begin: searching for examples, pasting a list of them, or naming a class.

import { go, mark, marking, read, startOver } from "./address.js";
import { button, h, show } from "./dom.js";
import { Stage, folded, notes, thing } from "./parts.js";
import { searchBox } from "./search.js";
import { counted, nameOf, number } from "./words.js";

const SHOWN = 30;

function chips(title, side, iris) {
  const remove = (iri) => button("×", () => mark(iri), { class: "quiet", "aria-label": `Remove ${nameOf(iri)}` });
  const list = (some) =>
    h(
      "ul",
      { class: "chips" },
      some.map((iri) => h("li", { class: `chip ${side}` }, thing(iri), remove(iri))),
    );
  const earlier = iris.slice(0, -SHOWN);
  return [
    h("h2", {}, title),
    earlier.length > 0 && folded(`${number(earlier.length)} earlier`, list(earlier)),
    iris.length ? list(iris.slice(-SHOWN)) : h("p", { class: "soft" }, "None yet"),
  ];
}

/** One name a line. A single line may also be divided by tabs or semicolons, or else by commas. */
function namesIn(text) {
  const lines = text.split(/\r?\n|\r/).filter((each) => each.trim());
  const divider = [/\t/, /;/, /,\s/].find((each) => each.test(lines[0]));
  const names =
    lines.length === 1 && divider ? lines[0].split(divider) : lines.map((each) => each.trim().split("\t")[0]);
  return names.map((each) => each.trim().replace(/^([-*•]|\d+[.)])\s+/, "")).filter(Boolean);
}

function pasting() {
  const stage = new Stage({ isInline: true });
  const area = h("textarea", { rows: 4, placeholder: "One name or address a line", spellcheck: "false" });

  const tally = h("p", { class: "soft" });
  let [added, given] = [0, 0];
  const count = (now) => (tally.textContent = `${number((added = now))} of ${counted(given, "name")} added.`);

  function doubt({ text, matches }, side) {
    const choose = (iri) => () => {
      mark(iri, side);
      item.remove();
      count(added + 1);
    };
    const offer = ({ iri, label, description }) =>
      button(
        [
          h("span", { class: "words" }, h("b", {}, label), description && h("small", {}, description)),
          h("span", { class: "hint" }, "This one"),
        ],
        choose(iri),
        { class: "match", title: iri },
      );
    const item = h(
      "li",
      {},
      h("p", { class: "caution" }, matches.length ? `Which is “${text}”?` : `Nothing is called “${text}”.`),
      matches.map(offer),
    );
    return item;
  }

  function add(side) {
    const texts = namesIn(area.value);
    if (!texts.length) return area.focus();
    stage.show();
    stage.run("resolve", { texts }, ({ terms, warnings }) => {
      const iris = [...new Set(terms.map((each) => each.iri).filter(Boolean))];
      area.value = "";
      go(marking(iris, side));
      const unclear = terms.filter((each) => !each.iri);
      given = terms.length;
      count(given - unclear.length);
      return [
        tally,
        h(
          "ul",
          { class: "doubts" },
          unclear.map((each) => doubt(each, side)),
        ),
        notes(warnings),
      ];
    });
  }

  const buttons = [
    button("Add as “Like this”", () => add("like"), { class: "small yes" }),
    button("Add as “Not this”", () => add("not"), { class: "small no" }),
  ];
  const element = folded(
    "Paste a list of names",
    h("label", {}, h("span", { class: "unseen" }, "Names"), area),
    h("div", { class: "actions" }, buttons),
    stage.element,
  );
  function take(text) {
    [element.open, area.value] = [true, text];
    add("like");
  }
  return { element, take };
}

export function examplesPanel(info) {
  const [marks, list] = [h("div", { class: "marked" }), pasting()];
  const search = searchBox({
    label: "Search by name",
    placeholder: "Type a name",
    choose: (iri) => mark(iri, "like"),
    hint: "Like this",
    otherwise: info.lists_instances && "For a class, use “Start from a class”.",
    other: ["Not this", (iri) => mark(iri, "not")],
  });
  search.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text");
    if (!/\S\s*[\r\n]+\s*\S/.test(text)) return;
    event.preventDefault();
    list.take(text);
  });
  const keep = (iri) => go({ keep: [...read().keep, `<${iri}>`], pick: "", page: "" });
  const byClass =
    info.lists_instances &&
    folded(
      "Start from a class",
      searchBox({
        label: "Search for a class to start from",
        placeholder: "Type its name",
        kind: "class",
        choose: keep,
      }),
    );
  return {
    element: h(
      "aside",
      { class: "card", "aria-label": "Examples" },
      search,
      h("div", { class: "ways" }, list.element, byClass),
      marks,
    ),
    update(state) {
      const isBegun = ["like", "not", "keep", "drop", "pick"].some((key) => state[key].length);
      show(
        marks,
        chips("Like this", "yes", state.like),
        chips("Not this", "no", state.not),
        isBegun && button("Start over", startOver, { class: "small quiet restart" }),
      );
    },
  };
}
