// The answer's conditions as chips, and the panels that change them.

import { go, read } from "./address.js";
import { asTerm } from "./api.js";
import { button, h, show } from "./dom.js";
import { Stage, notes, paged, thing, typing } from "./parts.js";
import { atLeast, counted, number, sentence } from "./words.js";

const TITLES = new Map([
  ["widen", "Widen it"],
  ["narrow", "Leave out an alternative"],
  ["replace", "Your examples also share"],
  ["value", "Give it another value"],
]);
const VERBS = {
  add: "Add",
  alone: "Use alone",
  value: "Instead",
  replace: "Instead",
  or: "Or",
  widen: "Use",
  narrow: "Use",
};
const KEPT = "A kept condition stays in the answer, whatever you mark later. What you add or change is kept.";
const manchester = (conditions) => conditions.map((each) => each.manchester);

/** What is kept and dropped: as the result spells it, unless the address has moved on since that was asked for. */
function decisions(result) {
  const state = read();
  const isCurrent =
    Boolean(result) && ["keep", "drop", "pick"].every((key) => String(state[key]) === String(result.state[key]));
  if (!isCurrent) return { keep: state.keep, drop: state.drop, isCurrent };
  return {
    keep: manchester(result.conditions.filter((each) => each.kept)),
    drop: manchester(result.dropped),
    isCurrent,
  };
}

const without = (list, text) => list.filter((each) => each !== text);

/** The new condition is kept and the old one dropped, unless the new one has it for an alternative or sets its limits. */
export function apply(result, { kind, condition, expression }, old) {
  const { keep, drop, isCurrent } = decisions(result);
  const isDropped = old && old.manchester !== condition && !["or", "threshold"].includes(kind);
  const isEmpty = kind === "drop" && result.conditions.length === 1;
  go({
    keep: [...without(keep, old?.manchester), condition],
    drop: [...without(drop, condition), isDropped && old.manchester],
    pick: isEmpty || !isCurrent ? "" : expression,
    page: "",
  });
}

const outcome = ({ count, count_capped: isCapped }) =>
  count === null ? "not counted" : atLeast(isCapped) + number(count);

/** Only what the answer does not get wrong already. */
function harm(edit, result) {
  const [best] = result.solutions;
  const faults = [
    edit.missed > best.missed.length && `misses ${counted(edit.missed, "example")}`,
    edit.wrongly_covered > best.wrongly_covered.length &&
      `lets in ${number(edit.wrongly_covered)} that you rejected${isRelearned(edit, result) ? ", so dllearn narrows it" : ""}`,
  ];
  return faults.filter(Boolean).join(", ");
}

/** An edit that lets in a rejected example is only where the learner starts from, if it has any to learn from. */
const isRelearned = (edit, { solutions: [best], examples }) =>
  edit.wrongly_covered > best.wrongly_covered.length && edit.missed < examples.positive.length;

export class Conditions {
  #chips = h("div");
  #panel = h("div");
  #stages = [];
  #open = null;
  #result = null;
  element = h("div", { class: "conditions" }, this.#chips, this.#panel);

  constructor(isEditable) {
    this.isEditable = isEditable;
  }

  pause() {
    for (const each of this.#stages.splice(0)) each.pause();
  }

  update(result) {
    if (result === this.#result && !this.#panel.firstChild) return this.#showChips();
    this.#result = result;
    this.#close();
  }

  #close() {
    const key = this.#open;
    const hadFocus = this.#panel.contains(document.activeElement);
    this.pause();
    this.#open = null;
    show(this.#panel);
    this.#showChips();
    const chips = [...this.#chips.querySelectorAll("[aria-expanded]")];
    if (hadFocus) (chips.find((each) => each.dataset.key === key) ?? chips.at(-1))?.focus({ preventScroll: true });
  }

  #toggle(key, title, content) {
    if (this.#open === key) return this.#close();
    this.pause();
    this.#open = key;
    this.#showChips();
    const heading = h(
      "div",
      { class: "heading" },
      h("h3", {}, title),
      button("Close", () => this.#close(), { class: "small quiet" }),
    );
    const onkeydown = (event) => event.key === "Escape" && this.#close();
    show(this.#panel, h("section", { class: "panel", "aria-label": title, onkeydown }, heading, content()));
    this.#panel.querySelector("[data-first]")?.focus({ preventScroll: true });
  }

  #showChips() {
    const { conditions, dropped } = this.#result;
    const opener = (key, text, kind, ...panel) =>
      h(
        "li",
        {},
        button(text, () => this.#toggle(key, ...panel), {
          class: kind,
          "aria-expanded": String(this.#open === key),
          "data-key": key,
        }),
      );
    const chip = (each) =>
      opener(
        each.manchester,
        [
          h("span", {}, sentence(each.english)),
          each.kept && h("span", { class: "tag", title: KEPT }, "kept"),
          h("span", { "aria-hidden": "true" }, "▾"),
        ],
        "chip condition",
        `Change “${each.english}”`,
        () => this.#editor(each),
      );
    const gone = (each) => {
      const allow = () => go({ drop: without(decisions(this.#result).drop, each.manchester) });
      const undo = button("×", allow, { class: "quiet", "aria-label": `Allow again: ${each.english}` });
      return h(
        "li",
        { class: "chip dropped" },
        h("span", { class: "unseen" }, "Dropped: "),
        h("s", {}, sentence(each.english)),
        undo,
      );
    };
    const adder =
      this.isEditable && opener("add", "+ Add a condition", "chip add", "Add a condition", () => this.#adder());
    show(
      this.#chips,
      h("ul", { class: "chips", "aria-label": "Conditions" }, conditions.map(chip), adder, dropped.map(gone)),
    );
  }

  #ask(stage, more, render) {
    const { like, not, keep } = read();
    const known = (iris) => iris.filter((each) => !this.#result.left_out.includes(each)).map(asTerm);
    const body = {
      expression: this.#result.solutions[0].manchester,
      positive: known(like),
      negative: known(not),
      learner: { keep },
    };
    return stage.run("edits", { ...body, ...more }, render);
  }

  #stage() {
    this.#stages.push(new Stage({ isInline: true }));
    return this.#stages.at(-1);
  }

  #button(edit, old, verb = VERBS[edit.kind]) {
    const isOpen = isRelearned(edit, this.#result);
    const noun = edit.count === null ? "" : edit.count === 1 ? " match" : " matches";
    const after = isOpen ? " → ?" : VERBS[edit.kind] ? "" : noun;
    const text = [verb, " ", h("span", { class: "count" }, outcome(edit), after)];
    const label = `${verb} ${outcome(edit)}${isOpen ? " → ?" : noun}${VERBS[edit.kind] ? `: ${edit.offer}` : ""}`;
    return button(text, () => apply(this.#result, edit, old), { class: "small edit", "aria-label": label });
  }

  /** The edits that offer the same thing share a row. */
  #rows(edits, old) {
    const offers = Map.groupBy(edits, (each) => each.row);
    const row = (own) => {
      const faults = own.map((each) => harm(each, this.#result));
      const which = own.length > 1 && faults[0] !== faults[1] ? `${VERBS[own[faults[0] ? 0 : 1].kind]}: ` : "";
      const fault = faults.find(Boolean);
      const words = h(
        "div",
        { class: "words" },
        h("span", { title: own[0].condition }, sentence(own[0].offer)),
        fault && h("small", { class: "caution" }, sentence(which + fault)),
      );
      return h(
        "li",
        {},
        words,
        h(
          "div",
          { class: "actions" },
          own.map((each) => this.#button(each, old)),
        ),
      );
    };
    return paged([...offers.values()], row, old ? 4 : 8);
  }

  #adder() {
    const stage = this.#stage();
    const render =
      (text) =>
      ({ edits, warnings }) => [
        edits.length
          ? this.#rows(edits)
          : h(
              "p",
              { class: "soft" },
              text
                ? `Nothing that the matches have is called “${text}”.`
                : "The matches have nothing that sets some apart.",
            ),
        notes(warnings),
      ];
    const search = (text) => this.#ask(stage, { text }, render(text));
    search("");
    const hint = h(
      "p",
      { class: "soft" },
      `“Add” narrows the answer. “Use alone” replaces it${this.#result.conditions.some((each) => each.kept) ? ", but for what is kept" : ""}. The numbers are the matches that you would get.`,
    );
    return [
      typing("Search the conditions", "A name, or “pages over 300”", search, {
        "data-first": true,
      }),
      hint,
      stage.element,
    ];
  }

  #editor(old) {
    const result = this.#result;
    const keep = button(
      old.kept ? "Kept" : "Keep",
      () => go({ keep: [...without(decisions(result).keep, old.manchester), !old.kept && old.manchester] }),
      {
        class: "small yes",
        "aria-pressed": String(old.kept),
        title: KEPT,
        "data-first": true,
      },
    );
    const rest = result.conditions.filter((each) => each !== old).map((each) => `(${each.manchester})`);
    const plainDrop = button("Drop", () => apply(result, { kind: "drop", expression: rest.join(" and ") }, old), {
      class: "small",
    });
    const basics = h("div", { class: "actions basics" }, keep, plainDrop);
    const about =
      old.things.length > 0 &&
      h(
        "p",
        { class: "soft about" },
        "Facts about ",
        old.things.slice(0, 6).map((each, at) => [at ? ", " : "", thing(each)]),
      );
    if (!this.isEditable) return [basics, about];
    const [stage, remarks] = [this.#stage(), h("div")];

    const render =
      (text) =>
      ({ edits, warnings }) => {
        const [drop, negate] = ["drop", "negate"].map((kind) => edits.find((each) => each.kind === kind));
        if (drop) {
          show(
            basics,
            keep,
            rest.length ? this.#button(drop, old, "Drop") : plainDrop,
            this.#button(negate, old, "Negate"),
          );
          const soft = (text) => text && h("p", { class: "soft" }, text);
          const dropping = !rest.length
            ? "It is the only condition. If you drop it, dllearn looks for another."
            : harm(drop, result) && `Dropping it ${harm(drop, result)}.`;
          show(remarks, soft(dropping), soft(!rest.length && `Negating it gives: ${negate.offer}.`));
        }
        const leading = new Map(edits.toReversed().map((each) => [each.row, each.kind]));
        const kindOf = (each) => (leading.get(each.row) === "or" ? "value" : leading.get(each.row));
        const groups = [...TITLES]
          .map(([kind, title]) => [title, edits.filter((each) => kindOf(each) === kind)])
          .filter(([, own]) => own.length);
        const nothing = text && h("p", { class: "soft" }, `Nothing called “${text}” would give any match here.`);
        return [
          groups.length ? groups.map(([title, own]) => [h("h4", {}, title), this.#rows(own, old)]) : nothing,
          notes(warnings),
        ];
      };
    const search = (text) => this.#ask(stage, { condition: old.manchester, text }, render(text));
    search("");
    return [
      h("div", { class: "line" }, basics, about),
      h("p", { class: "soft" }, KEPT),
      remarks,
      old.threshold && this.#limits(old),
      typing("Search for another value or condition", "Type a name", search),
      stage.element,
    ];
  }

  #limits(old) {
    const { kind, least, most, is_over: isOver, is_under: isUnder } = old.threshold;
    const [stage, isDate] = [this.#stage(), kind === "date"];
    const titles = [
      isOver ? (isDate ? "After" : "Over") : isDate ? "From" : "At least",
      isUnder ? (isDate ? "Before" : "Under") : isDate ? "Until" : "At most",
    ];
    const values = { least, most };
    let settled = Promise.resolve();
    const render = ({ edits: [edit] }) => {
      const fault = harm(edit, this.#result);
      return h(
        "div",
        { class: "line" },
        this.#button(edit, old, "Apply"),
        fault && h("small", { class: "caution" }, sentence(fault)),
      );
    };
    const preview = () =>
      (settled =
        values.least || values.most
          ? this.#ask(stage, { condition: old.manchester, ...values }, render)
          : stage.show());
    const field = (key, at) =>
      typing(titles[at], "no limit", (text) => ((values[key] = text), preview()), {
        type: "text",
        value: values[key],
        inputmode: kind === "count" && "numeric",
      });
    async function onkeydown(event) {
      if (event.key !== "Enter" || !event.target.matches("input")) return;
      await settled;
      stage.element.querySelector(".edit")?.click();
    }
    return [
      h("h4", {}, kind === "count" ? "Change how many" : "Change the threshold"),
      h("div", { class: "limits", onkeydown }, ["least", "most"].map(field), stage.element),
    ];
  }
}
