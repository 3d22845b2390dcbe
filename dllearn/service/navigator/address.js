// The state, which is in the address's fragment. So a link holds it, and each change is a step that Back undoes.

const LISTS = ["like", "not", "asked", "skip"];
const SINGLE = ["view", "pick", "class", "first", "second"];

export function read() {
  const given = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries([
    ...LISTS.map((key) => [key, [...new Set(given.getAll(key))]]),
    ...SINGLE.map((key) => [key, given.get(key) ?? ""]),
  ]);
}

export function linkTo(changes) {
  const state = { ...read(), ...changes };
  const pairs = [...SINGLE, ...LISTS].flatMap((key) => [state[key]].flat().filter(Boolean).map((each) => [key, each]));
  return `#${new URLSearchParams(pairs).toString().replaceAll("%3A", ":").replaceAll("%2F", "/")}`;
}

export function go(changes) {
  location.hash = linkTo(changes);
}

/** Puts an IRI into these lists, and takes it out of the others. */
export function mark(iri, ...lists) {
  const state = read();
  const without = (key) => state[key].filter((each) => each !== iri);
  const changes = LISTS.map((key) => [key, lists.includes(key) ? [...without(key), iri] : without(key)]);
  go({ ...Object.fromEntries(changes), pick: "" });
}
