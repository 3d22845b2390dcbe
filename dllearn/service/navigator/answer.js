// How an answer is put into words: its fit, how sure it is, its alternatives, and what can be taken away.

import { amend, go, marking } from "./address.js";
import { file, job } from "./api.js";
import { button, h } from "./dom.js";
import { card, code, downloads, folded, thing } from "./parts.js";
import { arrangement } from "./table.js";
import { counted, number, percent, sentence } from "./words.js";

/** By the least confidence. */
const SURENESS = [
  [0.9, "Very likely", "sure"],
  [0.6, "Likely", "doubtful"],
  [0.3, "Uncertain", "doubtful"],
  [0, "A guess", "doubtful"],
];
const NAMED = 6;

const named = (iris) => [
  iris.slice(0, NAMED).map((each, at) => [at ? ", " : "", thing(each)]),
  iris.length > NAMED && ` and ${number(iris.length - NAMED)} more`,
];
const caution = (...content) => h("p", { class: "caution" }, content);
const link = (text, action) => button(text, action, { class: "link", "data-key": text });

function sureness({ solutions: [best], ranked_by: rankedBy, examples }, state) {
  if (rankedBy === "choice") {
    const back =
      state.pick &&
      examples.positive.length > best.missed.length &&
      link("Let dllearn choose", () => go({ pick: "", page: "" }));
    return [h("span", { id: "confidence", class: "badge chosen" }, "Your choice"), back];
  }
  const [, text, kind] = SURENESS.find(
    ([least]) => best.confidence >= least && (least < 0.5 || examples.positive.length > 1),
  );
  const title = "Its share of the odds among the answers that dllearn has weighed";
  return h("span", { id: "confidence", class: `badge ${kind}`, title }, `${text} (${percent(best.confidence)})`);
}

/** The address remembers what each numbered row of a table held when it was marked. */
function movedRows({ numbered_rows: rows }, state) {
  const before = new Map(state.row.map((each) => each.split(" ").reverse()));
  const entries = (digestOf) => Object.keys(rows).map((iri) => `${digestOf(iri)} ${iri}`);
  const remembered = entries((iri) => before.get(iri) ?? rows[iri]);
  if (String(remembered) !== String(state.row)) amend({ row: remembered });
  const moved = Object.keys(rows).filter((iri) => before.has(iri) && before.get(iri) !== rows[iri]);
  return (
    moved.length > 0 &&
    caution(
      "The table has changed, and its rows are known only by their number. These may not be the ones that you marked: ",
      named(moved),
      ". ",
      link("They are right", () => go({ row: entries((iri) => rows[iri]) })),
    )
  );
}

/** `size` is the element that has the number of matches. */
export function fit(result, state, size) {
  const [{ missed, wrongly_covered: covered, rests_on_missing_data: restsOnAbsence }] = result.solutions;
  const { positive, negative } = result.examples;
  const [total, isChosen] = [positive.length + negative.length, result.ranked_by === "choice"];
  const agrees =
    total === 1
      ? isChosen
        ? "It agrees with your example."
        : "One example says little; add another."
      : `It agrees with ${total === 2 ? "both" : `all ${number(total)}`} examples.`;
  const isVague = !result.conditions.length;
  return [
    h(
      "p",
      { class: "line" },
      size,
      sureness(result, state),
      total > 0 && !missed.length && !covered.length && !isVague && h("span", { class: "soft" }, agrees),
    ),
    isVague &&
      caution(
        state.drop.length
          ? "Your examples share nothing else. Add a condition, or allow a dropped one again."
          : "The source says nothing that all your examples share. Remove the odd one out.",
      ),
    state.pick && !isChosen && caution("Your own answer does not agree with your marks, so dllearn has found another."),
    missed.length > 0 &&
      caution(
        "It misses ",
        named(missed),
        ". ",
        link(`Remove ${missed.length > 1 ? "these examples" : "this example"}`, () => go(marking(missed))),
      ),
    covered.length > 0 &&
      caution(
        "It includes ",
        named(covered),
        ", which you rejected.",
        positive.length === missed.length && " Mark one that you do mean, and dllearn looks for the difference.",
      ),
    result.left_out.length > 0 &&
      caution(
        "Left out, since the source no longer has them: ".replace("them", result.left_out.length > 1 ? "them" : "it"),
        named(result.left_out),
        ". ",
        link("Remove", () => go(marking(result.left_out))),
      ),
    movedRows(result, state),
    restsOnAbsence && caution("It rests on missing data: it also holds wherever the source says nothing."),
    result.doubt &&
      h(
        "p",
        { id: "doubt", class: "soft" },
        "Other answers fit your examples too. Answer the question below, pick an alternative, or change a condition.",
      ),
  ];
}

/** In the learner's order, so that picking one does not move it. */
export function alternatives({ solutions, ranked_by: rankedBy }, listsInstances) {
  const [chosen] = solutions;
  const errors = (each) => each.missed.length + each.wrongly_covered.length;
  const fits = (each) => errors(each) <= errors(chosen) && (each.instance_count !== null || !listsInstances);

  function row(each) {
    const figures = [
      each.instance_count !== null && counted(each.instance_count, "match", "matches"),
      each.confidence >= 0.005 && `${percent(each.confidence)} likely`,
    ];
    const attributes = { class: "choice", "aria-pressed": String(each === chosen), "data-key": each.manchester };
    const pick = () => go({ pick: each.manchester, page: "" });
    return h(
      "li",
      {},
      button([sentence(each.english), h("small", {}, figures.filter(Boolean).join(" · "))], pick, attributes),
    );
  }
  const rivals = solutions.filter((each) => each === chosen || fits(each));
  if (rankedBy === "choice") rivals.sort((one, other) => (other.confidence ?? 2) - (one.confidence ?? 2));
  const shown = rivals.filter((each, rank) => rank < 6 || each === chosen);
  const list = (some) => h("ul", { class: "choices" }, some.map(row));
  const others = rivals.filter((each) => !shown.includes(each));
  return (
    shown.length > 1 &&
    card("Alternatives", list(shown), others.length > 0 && folded("More alternatives", list(others)))
  );
}

/** `listed` is the table's present page, once that is there. */
export function takeaways(result, state, listed, info) {
  const [{ manchester: expression }] = result.solutions;
  const { sparql, sparql_note: note } = listed ?? result.solutions[0];
  const table = arrangement(expression, state);
  const hasColumns = result.can_list && state.column.length > 0;
  const own = [
    listed?.unnamed > 0 && `the query also finds ${counted(listed.unnamed, "blank node")}, which the table leaves out`,
    hasColumns && "the query has a row for each combination of values, and IRIs in place of names",
    result.can_list && state.filter && `the query does not apply the table's filter “${state.filter}”`,
    result.can_list && "sort" in table && "the query does not sort its rows as the table does",
  ].filter(Boolean);

  async function query() {
    const text =
      hasColumns && !listed ? (await job("table", { expression, columns: state.column, limit: 1 }, {})).sparql : sparql;
    return `${own.map((each) => `# Note: ${each.replace(/\s+/g, " ")}.\n`).join("")}${text}\n`;
  }
  const most = info.limits.max_rows;
  const isTooMany = listed && (listed.count_capped || listed.count > most);
  const csv = {
    title: "Matches as CSV",
    name: "instances.csv",
    content: () => file("table", "csv", table),
    notes: isTooMany ? [`there are too many to download; this service lists at most ${number(most)}`] : [],
    isOff: isTooMany,
  };
  return [
    code("Manchester", expression),
    code("SPARQL", sparql),
    downloads(
      { title: "Query", name: "query.rq", content: query, notes: [note, ...own] },
      {
        title: "OWL",
        name: "answer.owl",
        content: () => file("define", "owl", { expression }),
        notes: [result.owl_note],
      },
      ...(result.can_list ? [csv] : []),
      { title: "Task", name: "task.yaml", content: () => result.task, notes: [result.task_note] },
    ),
  ];
}
