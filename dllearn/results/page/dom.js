// Building elements. Whatever is no node becomes text, so nothing from the data is ever read as markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) =>
  children.flat(Infinity).filter((child) => child !== false && child !== "" && child != null);

export const h = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces the content. The focus stays on the element of the same `data-key`, or else nearby. */
export function show(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  const wanted = present(children);
  if (wanted.length === parent.childNodes.length && wanted.every((each, at) => each === parent.childNodes[at])) return;
  parent.replaceChildren(...wanted);
  if (!focused || (focused.isConnected && document.activeElement === focused)) return;
  const twin = [...parent.querySelectorAll("[data-key]")].find((each) => each.dataset.key === focused.dataset.key);
  parent.tabIndex = -1;
  (twin ?? parent).focus({ preventScroll: true });
}

export const button = (text, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, text);

/** For a screen reader. */
export function announce(text) {
  document.getElementById("spoken").textContent = text;
}

export function save(name, content) {
  const url = URL.createObjectURL(content instanceof Blob ? content : new Blob([content]));
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
