// The state, which is in the address's fragment. So a link holds it, and each change is a step that Back undoes.

const MARKS = ["like", "not", "asked", "skip"];
const LISTS = [...MARKS, "keep", "drop", "column", "row", "accept", "reject"];
const SINGLE = ["view", "pick", "class", "first", "second", "sort", "filter", "page"];

export function read() {
  const given = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries([
    ...LISTS.map((key) => [key, [...new Set(given.getAll(key))]]),
    ...SINGLE.map((key) => [key, given.get(key) ?? ""]),
  ]);
}

export function linkTo(changes) {
  const state = { ...read(), ...changes };
  const pairs = [...SINGLE, ...LISTS].flatMap((key) =>
    [state[key]]
      .flat()
      .filter(Boolean)
      .map((each) => [key, each]),
  );
  return `#${new URLSearchParams(pairs).toString().replaceAll("%3A", ":").replaceAll("%2F", "/")}`;
}

export function go(changes) {
  location.hash = linkTo(changes);
}

/** As `go`, but it is no step for Back to undo. */
export function amend(changes) {
  location.replace(linkTo(changes));
}

/** The changes that put some IRIs into these lists, and take them out of the others. */
export function marking(iris, ...lists) {
  const state = read();
  const without = (key) => state[key].filter((each) => !iris.includes(each));
  return Object.fromEntries(MARKS.map((key) => [key, lists.includes(key) ? [...without(key), ...iris] : without(key)]));
}

export const mark = (iri, ...lists) => go(marking([iri], ...lists));

export const UNEDITED = { keep: [], drop: [], pick: "" };
export const startOver = () =>
  go({ ...UNEDITED, like: [], not: [], asked: [], skip: [], column: [], sort: "", filter: "", page: "" });
