// Calling the service.

import { remember } from "./words.js";

export class Problem extends Error {
  constructor({ status, detail }) {
    super(detail);
    this.status = status;
  }
}

const RETRIES = 3;

/** An IRI as a term. Without the brackets, one of an unusual scheme would be taken for a CURIE. */
export const asTerm = (iri) => `<${iri}>`;

export const keepToken = (token) => sessionStorage.setItem("token", token);

async function send(path, { body, signal, accept = "*/*", onProgress }) {
  const headers = { Accept: accept };
  if (body) headers["Content-Type"] = "application/json";
  if (sessionStorage.getItem("token")) headers.Authorization = `Bearer ${sessionStorage.getItem("token")}`;
  const request = { method: body ? "POST" : "GET", headers, signal, body: body && JSON.stringify(body) };
  for (let attempt = 0; ; attempt++) {
    const response = await fetch(`api/${path}`, request).catch(unreachable);
    if (response.ok) return response;
    if (response.status !== 429 || attempt === RETRIES) {
      const plain = { status: response.status, detail: `the service answered with status ${response.status}` };
      throw new Problem(await response.json().catch(() => plain));
    }
    onProgress?.("The service is busy; waiting for a turn");
    await new Promise((done) => setTimeout(done, 1000 * (Number(response.headers.get("Retry-After")) || 1)));
  }
}

function unreachable(error) {
  throw error.name === "AbortError" ? error : new Problem({ status: 0, detail: "the service cannot be reached" });
}

export const get = async (path, parameters = {}, signal) =>
  (await send(`${path}?${new URLSearchParams(parameters)}`, { signal })).json();

export const file = async (path, format, body) => (await send(`${path}?format=${format}`, { body })).blob();

/** The result of a job. Aborting the signal cancels it. */
export async function job(path, body, { signal, onProgress }) {
  const response = await send(path, { body, signal, onProgress, accept: "text/event-stream" });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", chunk; !(chunk = await reader.read().catch(unreachable)).done;) {
    const events = (rest + chunk.value).split("\n\n");
    rest = events.pop();
    for (const [, name, text] of events.map((each) => each.match(/^event: (\w+)\ndata: (.*)$/s) ?? [])) {
      const data = name && JSON.parse(text);
      if (name === "error") throw new Problem(data);
      if (name === "progress") onProgress?.(data.message);
      if (name === "result") {
        remember(data.labels ?? {});
        return data;
      }
    }
  }
  throw new Problem({ status: 0, detail: "the job ended without an answer" });
}
