// Sends changes of the case one after the other, and holds what is typed until it is saved.

import { adopt } from "./loading.js";
import { call, tell } from "./server.js";
import { changed, store } from "./store.js";

const TYPING_PAUSE = 250;
const POLL_INTERVAL = 700;

/** By input: its text as typed, which it shows for as long as it has the focus. */
export const drafts = new Map();
const waiting = new Map();
let queue = Promise.resolve(),
  sent = 0,
  timer = null;

const count = () => changed({ unsaved: sent + waiting.size });

/** Resolves to whether the server did it. */
export function send(name, given = {}) {
  flush();
  return enqueue(name, given);
}

export const edit = (...edits) => send("edit", { edits });

function enqueue(name, given) {
  sent += 1;
  count();
  changed({ notice: "" });
  const done = queue.then(async () => {
    try {
      adopt(await call(name, { revision: store.state.revision, ...given }));
      return true;
    } catch (error) {
      tell(error);
      await refresh();
      return false;
    } finally {
      sent -= 1;
      count();
    }
  });
  queue = done.catch(() => {});
  return done;
}

/** Saves after a pause; or, `onLeaving`, not before the input is left. */
export function type(id, text, name, given, { onLeaving = false } = {}) {
  drafts.set(id, text);
  waiting.set(id, [name, given]);
  count();
  clearTimeout(timer);
  if (!onLeaving) timer = setTimeout(flush, TYPING_PAUSE);
}

export async function leave(id) {
  if (!drafts.has(id)) return;
  flush();
  await queue;
  const isBack = document.activeElement?.dataset.input === id;
  if (!waiting.has(id) && !isBack && !store.offline) drafts.delete(id);
  changed();
}

function flush() {
  const calls = [...waiting.values()];
  waiting.clear();
  for (const [name, given] of calls) enqueue(name, given);
}

/** Undo or redo. */
export function travel(direction) {
  send(direction);
  queue.then(() => {
    drafts.clear();
    changed();
  });
}

export async function refresh() {
  const before = store.state;
  const state = await call("state").catch(tell);
  if (!state || store.state !== before) return;
  if (state.revision !== before?.revision && !waiting.size) drafts.clear();
  adopt(state);
}

/** Learns of a run's progress, and of changes that an editor makes. */
export function keepInStep() {
  const poll = async () => {
    if (!store.unsaved) await (queue = queue.then(refresh));
    setTimeout(poll, store.offline ? 5 * POLL_INTERVAL : POLL_INTERVAL);
  };
  poll();
  addEventListener("pagehide", () => {
    // An answer may be under way, so the revision is not known; the server then allows for that.
    for (const [name, given] of waiting.values()) {
      call(name, { ...given, revision: store.state.session }, { keepalive: true });
    }
  });
}
