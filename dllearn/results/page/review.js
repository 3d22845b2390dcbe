// Accepting and rejecting suggestions, and exporting the accepted ones. The Navigator and the report of `enrich` share it.

import { button, h, save, show } from "./dom.js";

const unique = (lines) => [...new Set(lines)];
const all = (items, key) => unique(items.flatMap((each) => each[key] ?? []));
const comments = (notes) => notes.map((each) => `# Note: ${each.replace(/\s+/g, " ")}.\n`).join("");

function ontology(items, notes) {
  const lines = all(items, "owl");
  const isDeclaration = (line) => line.startsWith("Declaration");
  const body = [...lines.filter(isDeclaration), ...lines.filter((each) => !isDeclaration(each))];
  return `${[...all(items, "prefixes"), `${comments(notes)}Ontology(`, ...body, ")"].join("\n")}\n`;
}

function update(items, notes) {
  const step = (verb, triples) =>
    triples.length > 0 && `${verb} DATA {\n${triples.map((each) => `  ${each}\n`).join("")}}`;
  const steps = [step("DELETE", all(items, "delete")), step("INSERT", all(items, "insert"))];
  return `${comments(notes)}${steps.filter(Boolean).join(" ;\n")}\n`;
}

function axiomNotes(items) {
  const defined = items.map((each) => each.defines).filter(Boolean);
  const twice = "two definitions of one class are accepted, which also says that they are equivalent to each other";
  return [...all(items, "note"), ...(unique(defined).length < defined.length ? [twice] : [])];
}

/** The items are those of `review_of` in review.py. `decisions` has true or false by an item's id. */
export class Review {
  #toggles = [];
  exports = h("div", { class: "exports" });

  constructor(items, decisions, onChange) {
    Object.assign(this, { items, decisions, onChange });
    this.refresh();
  }

  decide(items, verdict) {
    for (const { id } of items) verdict === undefined ? this.decisions.delete(id) : this.decisions.set(id, verdict);
    this.refresh();
    this.onChange(this.decisions);
  }

  /** Pressing a button again takes the decision back. */
  choice(item, name) {
    const toggle = (text, verdict, kind) => {
      const choose = () => this.decide([item], this.decisions.get(item.id) === verdict ? undefined : verdict);
      const pressed = String(this.decisions.get(item.id) === verdict);
      const element = button(text, choose, {
        class: `small ${kind}`,
        "aria-label": `${text}: ${name}`,
        "aria-pressed": pressed,
      });
      this.#toggles.push([element, item.id, verdict]);
      return element;
    };
    return h("span", { class: "actions" }, toggle("Accept", true, "yes"), toggle("Reject", false, "no"));
  }

  /** It leaves what was rejected as it is. */
  acceptRest(items, noun) {
    const accept = () =>
      this.decide(
        items.filter(({ id }) => !this.decisions.has(id)),
        true,
      );
    return (
      items.length > 1 &&
      button("Accept the rest", accept, { class: "small", "aria-label": `Accept the rest of the ${noun}` })
    );
  }

  refresh() {
    for (const [element, id, verdict] of this.#toggles)
      element.ariaPressed = String(this.decisions.get(id) === verdict);
    const decided = (verdict) => this.items.filter(({ id }) => this.decisions.get(id) === verdict);
    const [accepted, rejected] = [decided(true), decided(false)];
    const [axioms, changes] = [accepted.filter((each) => each.owl), accepted.filter((each) => !each.owl)];
    const [owlNotes, updateNotes] = [axiomNotes(axioms), all(changes, "note")];
    const offer = (title, name, isFilled, content) =>
      button(title, () => save(name, content()), { class: "small", disabled: !isFilled, "data-key": name });
    const quick = all(changes, "quick");
    const hasTriples = all(changes, "delete").length + all(changes, "insert").length > 0;
    const beside = (title, notes) => [
      notes.slice(0, 3).map((each) => h("p", { class: "caution" }, `${title}: ${each}.`)),
      notes.length > 3 && h("p", { class: "caution" }, `${title}: the file has ${notes.length - 3} more such notes.`),
    ];
    const open = this.items.length - accepted.length - rejected.length;
    show(
      this.exports,
      h(
        "div",
        { class: "offers" },
        h(
          "span",
          { id: "tally", role: "status" },
          `${accepted.length} accepted, ${rejected.length} rejected, ${open} open`,
        ),
        offer("Axioms as OWL", "accepted.ofn", axioms.length, () => ontology(axioms, owlNotes)),
        offer("Changes as SPARQL update", "accepted.ru", hasTriples, () => update(changes, updateNotes)),
        this.items.some((each) => each.quick) &&
          offer("Changes as QuickStatements", "accepted.qs.txt", quick.length, () => `${quick.join("\n")}\n`),
      ),
      beside("Axioms", owlNotes),
      beside("Changes", updateNotes),
    );
  }
}
