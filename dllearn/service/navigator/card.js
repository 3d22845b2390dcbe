// The card of a thing: its description, its facts in both directions, and why it fits or does not.

import { linkTo, read } from "./address.js";
import { asTerm } from "./api.js";
import { button, h, show } from "./dom.js";
import { Stage, notes, paged, thing } from "./parts.js";
import { marks } from "./table.js";
import { explanation } from "./why.js";
import { atLeast, nameOf, number, sentence } from "./words.js";

const FIRST = 14;

/** `add` makes a condition of a fact, where there is an answer to add it to. */
export function values(list, count, isCapped, add) {
  function value({ term, text, condition }, at) {
    const adder =
      add &&
      condition &&
      button("+", () => add(condition), {
        class: "plus",
        title: "Make it a condition",
        "aria-label": `Make it a condition: ${text}`,
      });
    return [
      at ? (add ? " " : "; ") : "",
      h("span", { class: "value" }, /^["_]/.test(term) ? text : thing(term, text), adder),
    ];
  }
  const more =
    count > list.length &&
    h(
      "small",
      {},
      list.length ? ` and ${atLeast(isCapped)}${number(count - list.length)} more` : atLeast(isCapped) + number(count),
    );
  return [list.map(value), more];
}

function facts(title, list, add) {
  const row = (each) =>
    h(
      "li",
      { class: "fact" },
      h("span", { class: "soft" }, sentence(each.title)),
      h("span", {}, values(each.values, each.count, each.count_capped, add)),
    );
  return list.length > 0 && [h("h3", {}, title), paged(list, row, FIRST)];
}

function asClass(term, { axioms, members, count, count_capped: isCapped }, add) {
  const ways = [
    h("a", { href: linkTo({ view: "class", class: term }) }, "Suggest a definition"),
    add && button("Make it a condition", () => add(asTerm(term)), { class: "small" }),
  ];
  return [
    h("h3", {}, "As a class"),
    axioms.length > 0 &&
      h(
        "ul",
        { class: "axioms own" },
        axioms.map((each) => h("li", {}, sentence(each))),
      ),
    members.length > 0 && h("p", {}, h("span", { class: "soft" }, "Members: "), values(members, count, isCapped)),
    h("p", { class: "line ways" }, ways),
  ];
}

/** `context` has the `expression` that the page is about, if any; whether it `takesMarks`; and how to `add` a condition. */
export function openCard(term, { expression, takesMarks, add } = {}, asksWhy = false) {
  document.querySelector("dialog")?.close();
  const [about, why] = [new Stage({ isInline: true }), new Stage({ isInline: true })];
  const [lead, asker] = [h("div"), h("span")];
  const actions = h("div", { class: "actions" }, takesMarks && marks(term, read()), asker);
  const explain = () => why.run("explain", { expression, term: asTerm(term) }, explanation);
  const isWeb = /^https?:\/\//i.test(term);
  const address = isWeb ? h("a", { href: term, target: "_blank", rel: "noopener noreferrer" }, term) : term;
  const dialog = h(
    "dialog",
    {
      "aria-labelledby": "card-title",
      onclick: (event) => event.target === dialog && dialog.close(),
      onclose() {
        [about, why].forEach((each) => each.pause());
        dialog.remove();
      },
    },
    h(
      "div",
      {},
      h(
        "div",
        { class: "heading" },
        h("h2", { id: "card-title" }, nameOf(term)),
        button("Close", () => dialog.close(), { class: "small" }),
      ),
      h("p", { class: "soft address" }, address),
      lead,
      actions,
      why.element,
      about.element,
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  if (asksWhy) explain();
  about.run("describe", { term: asTerm(term), expressions: expression ? [expression] : [] }, (found) => {
    dialog.querySelector("h2").textContent = found.label;
    show(lead, found.description && h("p", {}, sentence(found.description)));
    show(
      asker,
      expression && !asksWhy && button(found.fits[0] === false ? "Why not?" : "Why?", explain, { class: "small" }),
    );
    const classes = found.classes.length > 0 && { title: "is a", values: found.classes, count: found.classes.length };
    actions.hidden = Boolean(found.as_class) && !classes && !found.facts.length;
    return [
      found.as_class && asClass(term, found.as_class, add),
      facts("Facts", [classes, ...found.facts.filter((each) => !each.incoming)].filter(Boolean), add),
      facts(
        "What links to it",
        found.facts.filter((each) => each.incoming),
        add,
      ),
      notes(found.warnings),
    ];
  });
}
