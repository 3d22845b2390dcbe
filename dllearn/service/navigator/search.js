// A box that finds things by name as one types.

import { get } from "./api.js";
import { button, h, show } from "./dom.js";
import { failure } from "./parts.js";
import { remember } from "./words.js";

const PAUSE = 120;

export async function lookUp(parameters, signal) {
  const found = await get("lookup", parameters, signal);
  remember(Object.fromEntries(found.matches.map((each) => [each.iri, each.label])));
  return found;
}

/** A match's row chooses it, as Enter does the first. `other` is a second choice: its text and its function. */
export function searchBox({ label, placeholder, kind = "individual", choose, hint, other, otherwise }) {
  let abort = new AbortController();
  let settled = Promise.resolve();
  const results = h("div", { class: "results", "aria-live": "polite" });
  const input = h("input", { type: "search", placeholder, autocomplete: "off", spellcheck: "false", oninput: typed });

  function close() {
    abort.abort();
    input.value = "";
    input.focus();
    show(results);
  }

  function row({ iri, label, description }) {
    const taking = (action) => () => {
      close();
      action(iri);
    };
    const words = h("span", { class: "words" }, h("b", {}, label), description && h("small", {}, description));
    const main = [words, hint && h("span", { class: "hint" }, hint)];
    const second = other && { class: "small no", "aria-label": `${other[0]}: ${label}` };
    return h(
      "li",
      {},
      button(main, taking(choose), { class: "match", title: iri }),
      h(
        "button",
        {
          type: "button",
          class: "quiet info",
          "data-thing": iri,
          "aria-label": `Facts about ${label}`,
          title: "Facts",
        },
        "i",
      ),
      other && button(other[0], taking(other[1]), second),
    );
  }

  async function search(q, signal) {
    await new Promise((done) => setTimeout(done, PAUSE));
    const slow = setTimeout(() => signal.aborted || show(results, h("p", {}, "Searching…")), 400);
    try {
      const { matches, warnings } = await lookUp({ q, kind, limit: 8 }, signal);
      const nothing = h(
        "p",
        {},
        `Nothing is called “${q}”. `,
        warnings.length > 0 && "Try the whole name. ",
        otherwise,
      );
      if (!signal.aborted) show(results, matches.length ? h("ul", {}, matches.map(row)) : nothing);
    } catch (error) {
      if (!signal.aborted) show(results, failure(error));
    }
    clearTimeout(slow);
  }

  function typed() {
    abort.abort();
    abort = new AbortController();
    if (input.value.trim()) settled = search(input.value.trim(), abort.signal);
    else show(results);
  }

  async function onkeydown(event) {
    const stops = [input, ...results.querySelectorAll(".match")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      const here = stops.findIndex((each) => each.parentElement.contains(event.target));
      stops[(here + step + stops.length) % stops.length].focus();
    } else if (event.key === "Escape") {
      close();
    } else if (event.key === "Enter" && event.target === input && !event.isComposing) {
      await settled;
      results.querySelector(".match")?.click();
    }
  }

  return h("div", { class: "search", role: "search", onkeydown }, h("label", {}, h("span", {}, label), input), results);
}

/** Some of the best known, to begin with. It stays empty where the source has no index. */
export function starters(kind, choose) {
  const element = h("div", { class: "starters" });
  const offer = ({ iri, label }) => button(label, () => choose(iri), { class: "chip" });
  lookUp({ kind, limit: 6 }).then(
    ({ matches }) => show(element, matches.length > 0 && [h("span", {}, "For example"), matches.map(offer)]),
    () => show(element),
  );
  return element;
}
