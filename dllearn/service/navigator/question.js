// The page's own question, with the facts that it takes to answer it.

import { mark } from "./address.js";
import { asTerm } from "./api.js";
import { values } from "./card.js";
import { button, h } from "./dom.js";
import { Stage, thing } from "./parts.js";
import { sentence } from "./words.js";

const [RIVALS, FACTS, VALUES] = [5, 4, 3];

function verdict({ english, holds, title, values: own, count }) {
  const has = count > 0 ? [`${title}: `, values(own, count)] : title && `${title}: none`;
  return h(
    "li",
    { class: holds ? "holds" : "fails" },
    h("span", { class: "unseen" }, holds ? "Yes: " : "No: "),
    sentence(english),
    has && h("small", {}, " (", has, ")"),
  );
}

function brief({ description, classes, conditions, facts }) {
  const told = new Set(conditions.map((each) => each.property));
  const fact = (each) =>
    h("li", {}, `${sentence(each.title)}: `, values(each.values.slice(0, VALUES), each.count, each.count_capped));
  const kind =
    description ||
    classes
      .slice(0, 2)
      .map((each) => each.text)
      .join(", ");
  return [
    kind && h("p", { class: "description" }, sentence(kind)),
    h(
      "div",
      { class: "briefly" },
      conditions.length > 0 && h("ul", { class: "reasons" }, conditions.map(verdict)),
      h(
        "ul",
        { class: "soft" },
        facts
          .filter((each) => !told.has(each.property))
          .slice(0, FACTS)
          .map(fact),
      ),
    ),
  ];
}

export class Question {
  #stage = new Stage({ isInline: true });

  pause() {
    this.#stage.pause();
  }

  element({ question: iri, settled, solutions, ranked_by: rankedBy }) {
    if (!iri) return null;
    const reply = (text, kind, ...lists) => button(text, () => mark(iri, ...lists), { class: kind, "data-key": text });
    const reason =
      settled || rankedBy === "choice" ? "This is only a check." : "Your reply tells the likely answers apart.";
    const expressions = solutions.slice(0, RIVALS).map((each) => each.manchester);
    this.#stage.run("describe", { term: asTerm(iri), expressions }, brief, { retains: false });
    return h(
      "section",
      { class: "card question", "aria-label": "Question" },
      h(
        "div",
        { class: "asking" },
        h("p", { class: "lead" }, "Do you mean ", thing(iri), " too?"),
        h("p", { class: "soft" }, reason),
      ),
      h(
        "div",
        { class: "actions" },
        reply("Yes", "yes", "like", "asked"),
        reply("No", "no", "not", "asked"),
        reply("Skip", "quiet", "skip"),
      ),
      this.#stage.element,
    );
  }
}
