// The matches as a table, with columns of a person's choice.

import { amend, go, mark } from "./address.js";
import { button, h, show } from "./dom.js";
import { PAGE, Stage, notes, paged, thing, typing, whyButton } from "./parts.js";
import { atLeast, counted, nameOf, number, percent, sentence } from "./words.js";

const NAME = "name";
const IN_A_CELL = 4;

/** The request for the table as the address has it, less the page. */
export function arrangement(expression, state) {
  const at = [NAME, ...state.column].indexOf(state.sort.replace(/^-/, ""));
  return {
    expression,
    columns: state.column,
    filter: state.filter,
    ...(at >= 0 && { sort: at, descending: state.sort.startsWith("-") }),
  };
}

export function marks(iri, state) {
  function toggle(text, side, kind) {
    const isOn = state[side].includes(iri);
    const attributes = {
      "aria-pressed": String(isOn),
      "aria-label": `${text}: ${nameOf(iri)}`,
      "data-key": side + iri,
    };
    return button(text, () => (isOn ? mark(iri) : mark(iri, side)), { class: `small ${kind}`, ...attributes });
  }
  return [toggle("Like this", "like", "yes"), toggle("Not this", "not", "no")];
}

function cell({ values, texts }, iri) {
  const own = values[iri] ?? [];
  const shown = own
    .slice(0, IN_A_CELL)
    .map((each, at) => [at ? "; " : "", /^["_]/.test(each) ? texts[iri][at] : thing(each, texts[iri][at])]);
  return h("td", {}, shown, own.length > IN_A_CELL && h("small", {}, ` and ${number(own.length - IN_A_CELL)} more`));
}

function heading(title, key, state, remove) {
  const order = state.sort === key ? "ascending" : state.sort === `-${key}` ? "descending" : null;
  const sort = () => go({ sort: { ascending: `-${key}`, descending: "" }[order] ?? key, page: "" });
  const arrow = h("span", { class: "arrow", "aria-hidden": "true" }, { ascending: "▲", descending: "▼" }[order] ?? "↕");
  const sorter = button([title, arrow], sort, {
    class: "quiet sorter",
    "aria-label": `Sort by ${title}`,
    "data-key": `sort ${key}`,
  });
  const remover = remove && button("×", remove, { class: "quiet small", "aria-label": `Remove the column ${title}` });
  return h("th", { scope: "col", "aria-sort": order }, h("div", {}, sorter, remover));
}

function rows(found, state) {
  function head({ title }, at) {
    const key = state.column[at];
    const remove = () =>
      go({
        column: state.column.filter((each) => each !== key),
        sort: state.sort.replace(/^-/, "") === key ? "" : state.sort,
      });
    return heading(sentence(title), key, state, remove);
  }
  const row = (iri) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, thing(iri)),
      found.columns.map((each) => cell(each, iri)),
      h("td", { class: "marks" }, h("div", { class: "actions" }, marks(iri, state), whyButton(iri))),
    );
  const last = h("th", { scope: "col" }, h("span", { class: "unseen" }, "Marks"));
  const table = h(
    "table",
    { class: found.columns.length > 0 && "wide" },
    h("thead", {}, h("tr", {}, heading("Name", NAME, state), found.columns.map(head), last)),
    h("tbody", {}, found.instances.map(row)),
  );
  return h("div", { class: "scrolling", tabindex: 0, role: "group", "aria-label": "Matches" }, table);
}

function pager(found, page) {
  const [first, pages] = [(page - 1) * PAGE, Math.ceil(found.rows / PAGE)];
  const turn = (text, to) =>
    button(text, () => go({ page: to > 1 ? String(to) : "" }), {
      class: "small",
      disabled: to < 1 || to > pages,
      "data-key": text,
    });
  const range = `${number(first + 1)} to ${number(first + found.instances.length)} of ${number(found.rows)}`;
  return (
    pages > 1 &&
    h(
      "div",
      { class: "pager" },
      turn("Previous", page - 1),
      h("span", { class: "soft" }, range),
      turn("Next", page + 1),
    )
  );
}

export class Table {
  #stage = new Stage();
  #chooser = new Stage({ isInline: true });
  #count = h("h2", { id: "count" }, "Matches");
  #panel = h("div");
  #filter = typing(
    "Filter the rows",
    "Filter the rows",
    (filter) => amend({ filter, page: "" }),
    {},
    { isLabelUnseen: true },
  );
  #opener = button("+ Add a column", () => this.#choose(!this.#panel.firstChild), {
    class: "small",
    "aria-expanded": "false",
  });
  #asked = null;
  element = h(
    "section",
    { class: "card matches" },
    h("div", { class: "toolbar" }, this.#count, this.#filter, this.#opener),
    this.#panel,
    this.#stage.element,
  );

  pause() {
    this.#stage.pause();
  }

  /** `then` is given each page that is shown. */
  update(expression, state, then) {
    const page = Math.max(1, Number.parseInt(state.page) || 1);
    const input = this.#filter.querySelector("input");
    if (document.activeElement !== input) input.value = state.filter;
    const isOther = this.#asked?.expression !== expression;
    this.#asked = { expression, state };
    if (isOther) this.#count.textContent = "Matches";
    this.#choose(!isOther && Boolean(this.#panel.firstChild));
    this.#stage.run("table", { ...arrangement(expression, state), offset: (page - 1) * PAGE, limit: PAGE }, (found) => {
      if (page > 1 && !found.instances.length) amend({ page: "" });
      this.#count.textContent = atLeast(found.count_capped) + counted(found.count, "match", "matches");
      then(found);
      return [
        found.looked_at &&
          h(
            "p",
            { class: "caution" },
            `Only ${number(found.looked_at)} of the matches are in this table. Add a condition to narrow them.`,
          ),
        state.filter &&
          h("p", { class: "soft", id: "filtered" }, `${counted(found.rows, "row")} with “${state.filter}”`),
        found.instances.length > 0 || found.columns.length > 0
          ? rows(found, state)
          : !state.filter && h("p", { class: "soft" }, "Nothing in the source meets all the conditions."),
        pager(found, page),
        notes(found.warnings, found.count === 0),
      ];
    });
  }

  #choose(isOpen) {
    const { expression, state } = this.#asked;
    this.#opener.ariaExpanded = String(isOpen);
    if (!isOpen) {
      this.#chooser.pause();
      return show(this.#panel);
    }
    const offer = ({ property, title, share }) => {
      const isOn = state.column.includes(property);
      const toggle = () =>
        go({ column: isOn ? state.column.filter((each) => each !== property) : [...state.column, property] });
      const attributes = {
        class: "small",
        "aria-pressed": String(isOn),
        "data-key": property,
        title: property,
      };
      return h(
        "li",
        {},
        button(
          [sentence(title), " ", h("span", { class: "count" }, share < 0.005 ? "<1%" : percent(share))],
          toggle,
          attributes,
        ),
      );
    };
    if (!this.#panel.firstChild) {
      const onkeydown = (event) => event.key === "Escape" && (this.#choose(false), this.#opener.focus());
      show(this.#panel, h("section", { class: "panel", "aria-label": "Columns", onkeydown }, this.#chooser.element));
    }
    this.#chooser.run("properties", { expression }, ({ properties, looked_at: size }) => [
      h(
        "p",
        { class: "soft" },
        properties.length
          ? `How many of ${counted(size, "match", "matches")} have a value`
          : "The matches have no properties.",
      ),
      h("div", { class: "properties" }, paged(properties, offer, 40)),
    ]);
  }
}
