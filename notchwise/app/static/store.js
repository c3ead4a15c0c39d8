// All that the page shows. Whoever changes it calls `changed`.

export const store = {
  /** As the server gives them; see calls.py. */
  state: null,
  form: null,
  part: null,
  setup: { placements: [], symbols: [] },
  findings: null,
  result: null,
  choices: null,

  partError: "",
  loadingPart: false,
  notice: "",
  offline: false,
  /** What is typed or sent, but not saved yet. */
  unsaved: 0,

  tab: "case",
  group: null,
  /** By `idOf`: the cards that are open, and the tables that show all their keys. */
  open: new Set(),
  more: new Set(),
  /** The path of the field that is to get the focus once it is drawn. */
  focus: null,
};

const listeners = [];
let waiting = false;

export function onChange(listener) {
  listeners.push(listener);
}

export function changed(changes = {}) {
  Object.assign(store, changes);
  if (waiting) return;
  waiting = true;
  queueMicrotask(() => {
    waiting = false;
    for (const listener of listeners) listener();
  });
}

export function toggle(set, item) {
  if (!set.delete(item)) set.add(item);
  changed();
}

export const idOf = (path) => JSON.stringify(path);
export const startsWith = (path, start) => start.every((step, index) => step === path[index]);
export const isTable = (value) => value?.constructor === Object;

/** A single entry stands for a list of one. */
export const listed = (value) => (value === undefined ? [] : [value].flat());

export function valueAt(path) {
  const into = (node, step) => {
    if (typeof step === "number") return listed(node)[step];
    return isTable(node) && Object.hasOwn(node, step) ? node[step] : undefined;
  };
  return path.reduce(into, store.state.data);
}

export function fieldAt(path) {
  const into = (form, step) => form?.item ?? form?.fields?.find((field) => field.key === step);
  return path.reduce(into, store.form);
}

/** Such as "rod", or "support 2" for an entry without a name. */
export function nameAt(path) {
  const name = valueAt([...path, "name"]);
  return String(name || `${fieldAt(path.slice(0, -1))?.noun ?? path.at(-2)} ${path.at(-1) + 1}`);
}

/** Faults of the case, selectors that find nothing, and what the check before the run found. */
export function problems() {
  const lost = store.setup.placements.filter((each) => each.error);
  return [
    ...store.state.faults,
    ...lost.map(({ path, error }) => ({ path, text: error })),
    ...(store.findings ?? []).map((finding) => ({ ...finding, warning: true })),
  ];
}

/** The result, if it is that of the case as it stands on the screen. */
export function currentResult() {
  const fresh = store.result?.current && store.result.key === store.state.resultKey;
  return fresh && !store.unsaved && store.state.run.status !== "running" ? store.result : null;
}
