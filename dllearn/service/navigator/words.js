// Names and numbers for reading.

/** By IRI: all that the service has told so far. */
const labels = new Map();

export function remember(more) {
  for (const [iri, label] of Object.entries(more)) labels.set(iri, label);
}

export function nameOf(iri) {
  if (labels.has(iri)) return labels.get(iri);
  if (iri.startsWith("_:")) return "something unnamed";
  const last = iri.replace(/[/#]+$/, "").replace(/^.*[/#]/, "").replace(/^Category:/, "").replaceAll("_", " ");
  try {
    return decodeURIComponent(last);
  } catch {
    return last;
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
  interval ? `about ${percent(share)} (${Math.floor(100 * interval[0])} to ${Math.ceil(100 * interval[1])}%)` : percent(share);
