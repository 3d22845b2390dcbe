// The view that builds a query from examples.

import { go, mark } from "./address.js";
import { asTerm, file } from "./api.js";
import { announce, button, h, show } from "./dom.js";
import { PAGE, Stage, card, code, downloads, empty, notes, thing } from "./parts.js";
import { searchBox } from "./search.js";
import { whyButton } from "./why.js";
import { atLeast, counted, nameOf, number, sentence } from "./words.js";

function examples(title, side, iris) {
  const remove = (iri) => button("×", () => mark(iri), { class: "quiet", "aria-label": `Remove ${nameOf(iri)}` });
  const chips = iris.map((iri) => h("li", { class: `chip ${side}` }, thing(iri), remove(iri)));
  return [h("h3", {}, title), chips.length ? h("ul", { class: "chips" }, chips) : h("p", { class: "soft" }, "None yet")];
}

function fit({ missed, wrongly_covered: covered }, total) {
  const named = (iris) => iris.map(nameOf).join(", ");
  const faults = [missed.length && `misses ${named(missed)}`, covered.length && `includes ${named(covered)}`];
  if (faults.some(Boolean)) return h("p", { class: "caution" }, `The closest found: it ${faults.filter(Boolean).join(", and ")}.`);
  const advice = total === 1 ? "One example says little; add another." : `It agrees with ${total === 2 ? "both" : `all ${number(total)}`} examples.`;
  return h("p", { class: "soft" }, advice);
}

function answer(result, solution, listsInstances) {
  const { manchester: expression, sparql, sparql_note: note } = solution;
  const instances = ["Matches as CSV", "instances.csv", () => file("retrieve", "csv", { expression })];
  return card(
    "You seem to mean",
    h("p", { id: "answer" }, sentence(solution.english)),
    solution.length === 1 && expression.endsWith("Thing")
      ? h("p", { class: "caution" }, "The source says nothing that all your examples share. Remove the odd one out.")
      : fit(solution, result.examples.positive.length + result.examples.negative.length),
    solution.rests_on_missing_data &&
      h("p", { class: "caution" }, "It rests on missing data: it also holds wherever the source says nothing."),
    result.doubt && solution === result.solutions[0] && h("p", { id: "doubt", class: "soft" }, result.doubt),
    code("Manchester", expression),
    code("SPARQL", sparql),
    notes([...(note ? [`the query may differ: ${note}`] : []), ...result.warnings]),
    downloads(
      ["Query", "query.rq", () => `${sparql}\n`],
      ["OWL", "answer.owl", () => file("define", "owl", { expression })],
      ...(listsInstances ? [instances] : []),
      ["Task", "task.yaml", () => result.task],
    ),
  );
}

function question({ question: iri, settled }) {
  const reply = (text, kind, ...lists) => button(text, () => mark(iri, ...lists), { class: kind, "data-key": text });
  const reason = settled ? "The likely answers agree; this is only a check." : "Your reply tells the likely answers apart.";
  return (
    iri &&
    h(
      "section",
      { class: "card question" },
      h("div", {}, h("p", { class: "lead" }, "Do you mean ", thing(iri), " too?"), h("p", { class: "soft" }, reason)),
      h(
        "div",
        { class: "actions" },
        reply("Yes", "yes", "like", "asked"),
        reply("No", "no", "not", "asked"),
        reply("Skip", "quiet", "skip"),
      ),
    )
  );
}

function alternatives(solutions, chosen, listsInstances) {
  const errors = (each) => each.missed.length + each.wrongly_covered.length;
  const fits = (each) => errors(each) <= errors(solutions[0]) && (each.instance_count !== null || !listsInstances);

  function row(each) {
    const count = each.instance_count !== null && h("small", {}, counted(each.instance_count, "match", "matches"));
    const pick = () => go({ pick: each === solutions[0] ? "" : each.manchester });
    const attributes = { class: "choice", "aria-pressed": String(each === chosen), "data-key": each.manchester };
    return h("li", {}, button([sentence(each.english), count], pick, attributes));
  }
  const rivals = solutions.filter((each, rank) => !rank || fits(each) || each === chosen);
  const shown = rivals.filter((each, rank) => rank < 6 || each === chosen);
  return shown.length > 1 && card("Alternatives", h("ul", { class: "choices" }, shown.map(row)));
}

function instance(iri, expression, state) {
  function toggle(text, side, kind) {
    const isOn = state[side].includes(iri);
    const attributes = { "aria-pressed": String(isOn), "aria-label": `${text}: ${nameOf(iri)}`, "data-key": side + iri };
    return button(text, () => (isOn ? mark(iri) : mark(iri, side)), { class: `small ${kind}`, ...attributes });
  }
  const actions = [toggle("Like this", "like", "yes"), toggle("Not this", "not", "no"), whyButton(expression, iri)];
  return h("li", {}, thing(iri), h("div", { class: "actions" }, actions));
}

export function findView(info) {
  const [marks, answers, instances] = [h("div"), new Stage(), new Stage()];
  const search = searchBox({
    label: "Search by name",
    placeholder: "Type a name",
    choose: (iri) => mark(iri, "like"),
    hint: "Like this",
    other: ["Not this", (iri) => mark(iri, "not")],
  });

  function showMarks(state) {
    const clear = () => go({ like: [], not: [], asked: [], skip: [], pick: "" });
    show(
      marks,
      examples("Like this", "yes", state.like),
      examples("Not this", "no", state.not),
      state.like.length + state.not.length > 0 && button("Start over", clear, { class: "small quiet restart" }),
    );
  }

  let shown = PAGE;

  function list(expression, state, limit) {
    shown = limit;
    const more = () => list(expression, state, 2 * limit);
    instances.run("retrieve", { expression, limit }, ({ count, count_capped: isCapped, instances: iris }) => {
      const left = count - iris.length;
      const goesOn = (left > 0 || isCapped) && limit < info.limits.max_rows;
      return card(
        h("span", { id: "count" }, atLeast(isCapped), counted(count, "match", "matches")),
        h("ul", { class: "rows" }, iris.map((iri) => instance(iri, expression, state))),
        goesOn && button(isCapped ? "Show more" : `Show more (${number(left)} left)`, more, { class: "more", "data-key": "more" }),
      );
    });
  }

  const [top, side] = [h("div", { class: "top" }), h("div", { class: "side" })];

  function render(result, state) {
    const chosen = result.solutions.find((each) => each.manchester === state.pick) ?? result.solutions[0];
    const nearby = result.instances.map((iri) => instance(iri, result.solutions[0].manchester, state));
    const isListed = info.lists_instances && (chosen.instance_count !== null || chosen !== result.solutions[0]);
    showMarks(state);
    show(top, answer(result, chosen, isListed), question(result));
    show(side, alternatives(result.solutions, chosen, info.lists_instances));
    if (isListed) list(chosen.manchester, state, shown);
    else instances.show(nearby.length > 0 && card("Matches near your examples", h("ul", { class: "rows" }, nearby)));
    announce(`You seem to mean ${chosen.english}`);
    return board;
  }

  const board = h("div", { class: "board" }, top, side, instances.element);
  const steps = ["Search for something you have in mind.", "Add another one or two like it.", "Reject matches that are wrong."];
  const welcome = empty(
    "Point at examples, and get the query",
    "dllearn works out what your examples have in common, and finds everything else that fits.",
    h("ol", { class: "steps" }, steps.map((each) => h("li", {}, each))),
  );

  return {
    element: h("div", { class: "find" }, h("aside", { class: "card" }, search, marks), answers.element),
    pause: () => [answers, instances].forEach((each) => each.pause()),
    update(state) {
      showMarks(state);
      instances.pause();
      if (state.like.length) {
        const marked = { positive: state.like.map(asTerm), negative: state.not.map(asTerm) };
        const body = { examples: marked, asked: state.asked, skipped: state.skip };
        answers.run("question", body, (result) => render(result, state));
      } else {
        shown = PAGE;
        answers.show(state.not.length ? empty("Now one that you do mean", "Mark something as “Like this”.") : welcome);
      }
    },
  };
}
