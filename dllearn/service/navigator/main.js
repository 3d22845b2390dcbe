// The page's frame: which view is shown, the theme, and the token.

import { linkTo, read } from "./address.js";
import { get, keepToken } from "./api.js";
import { openCard } from "./card.js";
import { classView } from "./classes.js";
import { compareView } from "./compare.js";
import { h, show } from "./dom.js";
import { findView } from "./find.js";
import { empty, failure } from "./parts.js";

const VIEWS = new Map([
  ["", ["Find", findView]],
  ["class", ["Class", classView]],
  ["compare", ["Compare", compareView]],
]);
const main = document.querySelector("main");

function navigate(info) {
  const made = new Map();
  let current = null;
  function update() {
    const state = read();
    const key = VIEWS.has(state.view) ? state.view : "";
    if (!made.has(key)) made.set(key, VIEWS.get(key)[1](info));
    const tab = ([view, [title]]) =>
      h("a", { href: linkTo({ view }), "aria-current": view === key && "page", "data-key": title }, title);
    show(document.querySelector("nav"), [...VIEWS].map(tab));
    document.querySelector("dialog")?.close();
    if (current !== made.get(key)) {
      current?.pause();
      show(main, (current = made.get(key)).element);
    }
    current.update(state);
  }
  addEventListener("hashchange", update);
  addEventListener("click", ({ target }) => {
    const { thing, why } = target.closest("[data-thing]")?.dataset ?? {};
    if (thing) openCard(thing, current.context?.(), why !== undefined);
  });
  addEventListener("keydown", (event) => {
    if (!["Enter", " "].includes(event.key) || !event.target.matches(".thing")) return;
    event.preventDefault();
    event.target.click();
  });
  update();
  if (!location.hash) main.querySelector("input")?.focus();
}

function askForToken(wasWrong) {
  const input = h("input", { type: "password", required: true, pattern: "[!-~]+", "aria-label": "Token" });
  function onsubmit(event) {
    event.preventDefault();
    keepToken(input.value);
    start(true);
  }
  const form = h("form", { onsubmit }, input, h("button", {}, "Open"));
  show(
    main,
    empty("This service needs a token", wasWrong ? "That was not the right one." : "Its operator has it.", form),
  );
  input.focus();
}

async function start(hasTried) {
  try {
    const info = await get("info");
    document.getElementById("source").textContent = info.sources.join(", ");
    navigate(info);
  } catch (error) {
    if (error.status === 401) askForToken(hasTried);
    else
      show(
        main,
        failure(error, () => start(false)),
      );
  }
}

const root = document.documentElement;
root.dataset.theme = localStorage.getItem("theme") ?? "";
document.getElementById("theme").addEventListener("click", () => {
  const isDark = root.dataset.theme
    ? root.dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  localStorage.setItem("theme", (root.dataset.theme = isDark ? "light" : "dark"));
});
start(false);
