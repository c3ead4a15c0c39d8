// Calls to the server; see calls.py.

import { changed, store } from "./store.js";

/** The server has answered, and says why it will not do as asked. */
export class Refusal extends Error {}

export function call(name, given = {}, options = {}) {
  return post(`call/${name}`, JSON.stringify(given), options);
}

export function upload(file) {
  return post(`upload?name=${encodeURIComponent(file.name)}`, file);
}

async function post(address, body, options) {
  const response = await fetch(address, { method: "POST", body, ...options }).catch(() => null);
  const offline = !response || response.status === 403;
  if (offline !== store.offline) changed({ offline });
  if (offline) throw new Refusal("");
  if (!response.ok) throw new Refusal(await response.text());
  const { value, error } = await response.json();
  if (error !== undefined) throw new Refusal(error);
  return value;
}

/** For `catch`: shows a refusal, and lets any other error through. */
export function tell(error) {
  if (!(error instanceof Refusal)) throw error;
  changed({ notice: error.message });
}
