// What several views show.

import { job } from "./api.js";
import { announce, button, h, save, show } from "./dom.js";
import { nameOf, number, sentence } from "./words.js";

export const PAGE = 25;

/** What opens a thing's card; main.js listens for it. A real button would not wrap with the text around it. */
export const thing = (iri, text = nameOf(iri)) =>
  h(
    "span",
    { role: "button", tabindex: 0, class: "thing", title: iri, "data-thing": iri, "data-key": `thing ${iri}` },
    text,
  );

export const whyButton = (iri, text = "Why?") =>
  h(
    "button",
    {
      type: "button",
      class: "small quiet",
      "aria-label": `${text} ${nameOf(iri)}`,
      "data-thing": iri,
      "data-why": true,
    },
    text,
  );

const PAUSE = 250;

/** A field that calls `then` with its text when the typing pauses, or on Enter. */
export function typing(label, placeholder, then, attributes = {}, { isLabelUnseen = false } = {}) {
  let timer = null;
  function settle() {
    clearTimeout(timer);
    [timer, input.ariaBusy] = [null, null];
    if (input.isConnected) then(input.value.trim());
  }
  function oninput() {
    clearTimeout(timer);
    [timer, input.ariaBusy] = [setTimeout(settle, PAUSE), "true"];
  }
  const onkeydown = (event) => event.key === "Enter" && timer && settle();
  const input = h("input", {
    type: "search",
    placeholder,
    autocomplete: "off",
    spellcheck: "false",
    maxlength: 500,
    oninput,
    onkeydown,
    ...attributes,
  });
  return h("label", { class: "typing" }, h("span", { class: isLabelUnseen && "unseen" }, label), input);
}

export const card = (title, ...content) => h("section", { class: "card" }, h("h2", {}, title), content);

export const empty = (title, text, ...more) => h("div", { class: "empty" }, h("h2", {}, title), h("p", {}, text), more);

export const failure = (error, retry, escape) =>
  h(
    "div",
    { class: "failure", role: "alert" },
    h("p", {}, sentence(error.message)),
    retry ? button("Try again", retry) : escape,
  );

export function notes(warnings, isOpen = false) {
  const items = warnings.map((each) => h("li", {}, sentence(each)));
  if (isOpen) return items.length > 0 && h("ul", { class: "notes" }, items);
  return items.length > 0 && folded(`Notes (${items.length})`, h("ul", { class: "notes" }, items));
}

const opened = new Set();

/** It stays open while the view changes. */
export function folded(title, ...content) {
  const ontoggle = (event) => opened[event.target.open ? "add" : "delete"](title);
  return h("details", { open: opened.has(title), ontoggle }, h("summary", { "data-key": title }, title), content);
}

export function code(title, text) {
  async function copy({ target }) {
    getSelection().selectAllChildren(listing);
    try {
      await navigator.clipboard.writeText(text);
      target.textContent = "Copied";
    } catch {
      target.textContent = "Selected"; // Only a secure page may write to the clipboard.
    }
  }
  const listing = h("pre", { tabindex: 0 }, text);
  return folded(title, h("div", { class: "code" }, listing, button("Copy", copy, { class: "small" })));
}

/** Each offer has a `title`, a file's `name`, a function that gives its `content`, and `notes` on how that differs. */
export function downloads(...offers) {
  const trouble = h("div");
  const offer = ({ title, name, content, isOff }) =>
    button(
      title,
      async ({ target }) => {
        if (target.ariaBusy) return;
        target.ariaBusy = "true";
        show(trouble);
        try {
          save(name, await content());
        } catch (error) {
          show(trouble, failure(error));
        }
        target.ariaBusy = null;
      },
      { class: "small", disabled: Boolean(isOff), "data-key": name },
    );
  const remarks = offers.map(({ title, notes: own = [] }) => {
    const text = own
      .filter(Boolean)
      .map((each) => `${sentence(each)}.`)
      .join(" ");
    return text && h("p", { class: "caution differs" }, h("b", {}, `${title}: `), text);
  });
  return [h("div", { class: "downloads" }, h("span", {}, "Download"), offers.map(offer)), remarks, trouble];
}

/** A list that grows on request. */
export function paged(items, row, size = PAGE) {
  const list = h("ul", { class: "rows" });
  const more = button("", grow, { class: "more" });
  function grow() {
    list.append(...items.slice(list.children.length, list.children.length + size).map(row));
    more.hidden = list.children.length === items.length;
    more.textContent = `Show more (${number(items.length - list.children.length)} left)`;
  }
  grow();
  return [list, more];
}

/** A place that shows the result of one job at a time. The old result stays, dimmed, until the new one is there. */
export class Stage {
  #abort = new AbortController();
  #key = null;
  #result = null;
  #status = h("div");
  #content = h("div", { class: "content" });
  element = h("div", { class: "stage" }, this.#status, this.#content);

  /** An inline one waits in its own place, and not at the foot of the page. */
  constructor({ isInline = false } = {}) {
    this.element.classList.toggle("inline", isInline);
  }

  show(...content) {
    this.#stop();
    this.#key = null;
    show(this.#content, content);
  }

  /** The same request is not sent twice in a row. `escape` is offered where it is refused. */
  async run(route, body, render, { retains = true, escape = null } = {}) {
    const key = JSON.stringify([route, body]);
    const retry = () => this.run(route, body, render);
    this.#stop();
    const { signal } = this.#abort;
    try {
      if (key !== this.#key) {
        const line = h("span", {}, "Working");
        const stop = () => this.show(failure({ message: "Stopped." }, retry));
        this.element.ariaBusy = "true";
        show(this.#status, h("div", { class: "waiting" }, line, button("Stop", stop, { class: "small" })));
        if (!retains || this.#key === null) show(this.#content, h("div", { class: "card skeleton" }));
        this.#result = await job(route, body, { signal, onProgress: (text) => (line.textContent = text) });
        this.#key = key;
        this.#stop();
      }
      show(this.#content, render(this.#result));
    } catch (error) {
      if (signal.aborted && error.name === "AbortError") return;
      this.show(failure(error, error.status === 422 ? null : retry, escape));
      announce(error.message);
    }
  }

  pause() {
    this.#stop();
  }

  #stop() {
    this.#abort.abort();
    this.#abort = new AbortController();
    this.element.ariaBusy = null;
    show(this.#status);
  }
}
