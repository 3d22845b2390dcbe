// The view that builds a query, from examples and by editing.

import { UNEDITED, go } from "./address.js";
import { alternatives, fit, takeaways } from "./answer.js";
import { asTerm } from "./api.js";
import { Conditions, apply } from "./conditions.js";
import { announce, button, h, show } from "./dom.js";
import { examplesPanel } from "./examples.js";
import { Stage, card, empty, notes, thing, whyButton } from "./parts.js";
import { Question } from "./question.js";
import { Table, marks } from "./table.js";
import { atLeast, counted, sentence } from "./words.js";

const STEPS = [
  "Search for something you have in mind.",
  "Add another one or two like it.",
  "Correct the answer: change its conditions, or reject matches.",
];

function unlisted({ instances }, state, listsInstances) {
  const row = (iri) => h("li", {}, thing(iri), h("div", { class: "actions" }, marks(iri, state), whyButton(iri)));
  if (instances.length) return card("Matches near your examples", h("ul", { class: "rows" }, instances.map(row)));
  return (
    listsInstances &&
    card(
      "Matches",
      h(
        "p",
        { class: "soft" },
        "To list them would mean going through the whole source. Add a class or a value that they have.",
      ),
    )
  );
}

export function findView(info) {
  const [examples, answers, conditions] = [examplesPanel(info), new Stage(), new Conditions(info.lists_instances)];
  const [question, table] = [new Question(), new Table()];
  const [words, fitting, files, asking] = [h("p", { id: "answer" }), h("div", { class: "fit" }), h("div"), h("div")];
  const [title, side, matches] = [h("span"), h("div", { class: "side" }), h("div", { class: "below" })];
  const board = h(
    "div",
    { class: "board" },
    h("div", { class: "top" }, card(title, words, fitting, conditions.element, files), asking),
    side,
    matches,
  );
  const welcome = empty(
    "Point at examples, and get the query",
    "dllearn works out what your examples have in common, and finds everything else that fits.",
    h(
      "ol",
      { class: "steps" },
      STEPS.map((each) => h("li", {}, each)),
    ),
  );
  let shown = null;

  function render(result, state) {
    const [best] = result.solutions;
    result.state = state;
    const size = h("span", { class: "size" });
    function showFiles(listed) {
      const count = listed?.count ?? best.instance_count;
      size.hidden = count === null;
      show(size, count !== null && atLeast(listed?.count_capped) + counted(count, "match", "matches"));
      show(files, notes(result.warnings), takeaways(result, state, listed, info));
    }
    examples.update(state);
    title.textContent = result.ranked_by === "choice" ? "You are asking for" : "You seem to mean";
    words.textContent = sentence(best.english);
    show(fitting, fit(result, state, size));
    conditions.update(result);
    showFiles(null);
    show(side, alternatives(result, info.lists_instances));
    show(matches, result.can_list ? table.element : unlisted(result, state, info.lists_instances));
    if (result.can_list) table.update(best.manchester, state, showFiles);
    show(asking, question.element(result));
    if (result !== shown) announce(`${title.textContent} ${best.english}`);
    shown = result;
    return board;
  }

  function add(condition) {
    const expression = shown ? `(${shown.solutions[0].manchester}) and (${condition})` : condition;
    apply(shown, { kind: "add", condition, expression });
  }

  return {
    element: h("div", { class: "find" }, examples.element, answers.element),
    context: () => ({ expression: shown?.solutions[0].manchester, takesMarks: true, add: info.lists_instances && add }),
    pause: () => [answers, conditions, question, table].forEach((each) => each.pause()),
    update(state) {
      examples.update(state);
      [question, table].forEach((each) => each.pause());
      if (state.like.length || state.keep.length || state.pick) {
        const isEdited = state.keep.length + state.drop.length > 0;
        const learner = {
          ...(isEdited && { keep: state.keep, drop: state.drop }),
          ...(state.pick && { prefer: state.pick }),
        };
        const marked = { positive: state.like.map(asTerm), negative: state.not.map(asTerm) };
        const body = {
          examples: marked,
          skipped: state.skip,
          skip_unknown: true,
          learner,
        };
        const escape = (isEdited || state.pick) && button("Forget my edits", () => go(UNEDITED));
        answers.run("question", body, (result) => render(result, state), { escape });
      } else {
        shown = null;
        answers.show(state.not.length ? empty("Now one that you do mean", "Mark something as “Like this”.") : welcome);
      }
    },
  };
}
