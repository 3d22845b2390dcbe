// Why a thing fits an expression: the reasons, and their facts as a small graph.

import { h, svg } from "./dom.js";
import { notes, thing } from "./parts.js";
import { counted, nameOf, sentence } from "./words.js";

const MOST = 14;
const [WIDTH, HEIGHT, ACROSS, DOWN] = [170, 38, 320, 62];
const LINKS = new Map([["http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "is a"]]);

const isLiteral = (term) => term.startsWith('"');
const isNamed = (term) => !/^["_]/.test(term);
const textOf = (term) => (isLiteral(term) ? term.slice(1, term.lastIndexOf('"')) : nameOf(term));
const cut = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

/** A tree from left to right, by the distance from the root. Each leaf has a row of its own. */
function layOut(root, triples) {
  const places = new Map();
  let [rows, visits] = [0, 0];
  function place(node, column) {
    const order = visits++;
    const neighbours = triples.flatMap(([s, , o]) => (s === node ? [o] : o === node ? [s] : []));
    const children = [...new Set(neighbours)].filter((each) => !places.has(each));
    for (const each of children) places.set(each, null);
    const own = children.map((each) => place(each, column + 1));
    const row = own.length ? (own[0] + own.at(-1)) / 2 : rows++;
    places.set(node, { x: column * ACROSS + 2, y: row * DOWN + 14, order });
    return row;
  }
  for (const node of [root, ...triples.map(([s]) => s)]) {
    if (places.has(node)) continue;
    places.set(node, null);
    place(node, 0);
  }
  return places;
}

function edge(from, to, text) {
  const [left, right] = from.x <= to.x ? [from, to] : [to, from];
  const [x1, y1, y2] = [left.x + WIDTH, left.y + HEIGHT / 2, right.y + HEIGHT / 2];
  const isLevel = left.x === right.x;
  const x2 = isLevel ? x1 : right.x;
  const d = isLevel
    ? `M${x1} ${y1}C${x1 + 50} ${y1 - 14} ${x1 + 50} ${y2 + 14} ${x1} ${y2}`
    : `M${x1} ${y1}C${x1 + 24} ${y1} ${x1 + 4} ${y2} ${x1 + 30} ${y2}H${x2}`;
  const [x, y] = isLevel ? [x1 + 70, (y1 + y2) / 2] : [x2 - 68, y2 - 7];
  return [
    svg("path", { d, class: "edge", [left === from ? "marker-end" : "marker-start"]: "url(#arrow)" }),
    svg("text", { x, y, class: "link" }, cut(text, 17), svg("title", {}, text)),
  ];
}

/** On a narrow screen each node has a row of its own, indented under its parent. */
function stacked(places) {
  const order = [...places.values()].sort((one, other) => one.order - other.order);
  order.forEach((place, row) => Object.assign(place, { x: ((place.x - 2) / ACROSS) * 36 + 2, y: row * DOWN + 14 }));
}

function elbow(from, to, text) {
  const [upper, lower] = from.y <= to.y ? [from, to] : [to, from];
  const [x, y] = [upper.x + 18, lower.y + HEIGHT / 2];
  const d = `M${x} ${upper.y + HEIGHT}V${lower.x > x ? `${y}H${lower.x}` : lower.y}`;
  return [
    svg("path", { d, class: "edge", [upper === from ? "marker-end" : "marker-start"]: "url(#arrow)" }),
    svg("text", { x: lower.x + WIDTH / 2, y: lower.y - 5, class: "link" }, cut(text, 24)),
  ];
}

function graph(root, triples) {
  const places = layOut(root, triples);
  const isNarrow = innerWidth < 640;
  if (isNarrow) stacked(places);
  const links = new Map();
  for (const [s, p, o] of triples) {
    const key = JSON.stringify([s, o]);
    links.set(key, [...(links.get(key) ?? []), LINKS.get(p) ?? nameOf(p)]);
  }
  const node = ([term, { x, y }]) =>
    svg(
      "g",
      { class: term === root ? "node root" : "node", "data-thing": term !== root && isNamed(term) && term },
      svg("title", {}, term),
      svg("rect", { x, y, width: WIDTH, height: HEIGHT, rx: isLiteral(term) ? 4 : HEIGHT / 2 }),
      svg("text", { x: x + WIDTH / 2, y: y + HEIGHT / 2 + 4.5 }, cut(textOf(term), 22)),
    );
  const draw = isNarrow ? elbow : edge;
  const edges = [...links].map(([key, texts]) =>
    draw(...JSON.parse(key).map((end) => places.get(end)), texts.join(", ")),
  );
  const [width, height] = ["x", "y"].map((axis) => Math.max(...[...places.values()].map((each) => each[axis])));
  const size = { width: width + WIDTH + (isNarrow ? 4 : 50), height: height + HEIGHT + 14 };
  const arrow = { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6 };
  const spoken = triples.map(([s, p, o]) => `${textOf(s)} ${LINKS.get(p) ?? nameOf(p)} ${textOf(o)}`).join(". ");
  return svg(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}`, role: "img", "aria-label": spoken },
    svg("marker", { ...arrow, orient: "auto-start-reverse" }, svg("path", { d: "M0 0 8 4 0 8z" })),
    edges,
    [...places].map(node),
  );
}

function reasons(list) {
  const item = ({ supports, text, axioms, reasons: below }) =>
    h(
      "li",
      { class: supports ? "holds" : "fails" },
      h("span", { class: "unseen" }, supports ? "For: " : "Against: "),
      sentence(text),
      axioms.length > 0 &&
        h(
          "ul",
          { class: "axioms", "aria-label": "By these axioms" },
          axioms.map((each) => h("li", {}, sentence(each))),
        ),
      reasons(below),
    );
  return list.length > 0 && h("ul", { class: "reasons" }, list.map(item));
}

export function explanation({ message, term, facts, reasons: list, warnings }) {
  const others = [...new Set(facts.flatMap(([s, , o]) => [s, o]))]
    .filter((each) => each !== term && isNamed(each))
    .slice(0, MOST);
  return h(
    "section",
    { class: "why", "aria-label": "Why" },
    h("p", { class: "lead" }, message),
    facts.length > 0 &&
      h(
        "div",
        { class: "graph", tabindex: 0, role: "group", "aria-label": "The facts" },
        graph(term, facts.slice(0, MOST)),
      ),
    facts.length > MOST && h("p", { class: "soft" }, `${counted(facts.length - MOST, "more fact")} not drawn`),
    reasons(list),
    others.length > 0 &&
      h(
        "p",
        { class: "soft" },
        "Facts about ",
        others.map((each, at) => [at ? ", " : "", thing(each)]),
      ),
    notes(warnings),
  );
}
