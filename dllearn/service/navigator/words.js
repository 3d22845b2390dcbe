// Names and numbers for reading.

/** By IRI: all that the service has told so far. */
const labels = new Map();

export function remember(more) {
  for (const [iri, label] of Object.entries(more)) labels.set(iri, label);
}

const HUMP = /(?<=[a-z]{2})(?<!Mac)(?=[A-Z])|(?<=[A-Z][a-z])(?<!Mc|Ph)(?=[A-Z])|(?<=[A-Z0-9]{2})(?=[A-Z][a-z]{2})/;

/** As `split_name` in labels.py. */
function inWords(name) {
  if (/[_ ]/.test(name)) return name.replaceAll("_", " ").trim().replace(/\s+/g, " ") || name;
  const small = (word) => (/^[a-z]/.test(name) && /^[A-Z][a-z0-9]*$/.test(word) ? word.toLowerCase() : word);
  return name.split(HUMP).map(small).join(" ");
}

/** As `readable` in labels.py, so that the page and its downloads show the same name. */
export function nameOf(iri) {
  if (labels.has(iri)) return labels.get(iri);
  if (iri.startsWith("_:") || iri.includes("/.well-known/genid/")) return "something unnamed";
  const endings = [
    /(?:[/#]Category|\.dbpedia\.org\/resource\/[^/:_]+):([^_].*)/,
    /.#([^#]+)$/,
    /.\/([^/]+)$/,
    /.:([^:]+)$/,
  ];
  const last = endings.map((ending) => iri.replace(/\/$/, "").match(ending)?.[1]).find(Boolean) ?? iri;
  try {
    return inWords(decodeURIComponent(last));
  } catch {
    return inWords(last);
  }
}

export const number = (n) => n.toLocaleString("en");
export const counted = (n, one, many = `${one}s`) => `${number(n)} ${n === 1 ? one : many}`;
export const atLeast = (isCapped) => (isCapped ? "at least " : "");
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Never 100% for what falls short of it. */
export const percent = (share) => `${share < 1 ? Math.min(99, Math.round(100 * share)) : 100}%`;

/** A share, with its interval if it is an estimate. */
export const estimated = (share, interval) =>
  interval
    ? `about ${percent(share)} (${Math.floor(100 * interval[0])} to ${Math.ceil(100 * interval[1])}%)`
    : percent(share);
