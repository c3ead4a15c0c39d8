// Takes in each new state of the case, and fetches whatever its keys say has changed.

import { call, Refusal } from "./server.js";
import { changed, store } from "./store.js";

const CHECK_DELAY = 300;
let checking = null;

/** One call at a time; when it is back, another if the key has moved on. */
function following(keyOf, load) {
  let loaded,
    busy = false;
  return async function follow() {
    const key = keyOf(store.state);
    if (busy || key === loaded) return;
    busy = true;
    const isWanted = () => key === keyOf(store.state);
    try {
      await load(key, isWanted);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    } finally {
      busy = false;
    }
    loaded = isWanted() && !store.offline ? key : undefined;
    if (!isWanted()) follow();
  };
}

const caseOnPart = (state) => state.partKey && `${state.partKey} ${state.revision}`;

const followForm = following(
  (state) => state.formKey && `${state.session} ${state.formKey}`,
  async (key, isWanted) => {
    const form = key ? await call("form") : null;
    if (isWanted()) changed({ form });
  },
);

const followPart = following(
  (state) => state.partKey,
  async (key, isWanted) => {
    changed({ loadingPart: Boolean(key), partError: "" });
    try {
      const part = key && (await call("part"));
      if (key && isWanted()) changed({ part });
    } catch (error) {
      if (isWanted()) changed({ part: null, partError: error.message });
    }
    changed({ loadingPart: false });
  },
);

const followSetup = following(caseOnPart, async (key, isWanted) => {
  const { revision } = store.state;
  const setup = key ? await call("setup") : { placements: [], symbols: [] };
  if (isWanted()) changed({ setup: { ...setup, revision } });
});

const followFindings = following(caseOnPart, async (key, isWanted) => {
  const { revision } = store.state;
  const findings = key ? await call("readiness").catch(() => []) : [];
  if (isWanted()) changed({ findings: Object.assign(findings, { revision }) });
});

const followResult = following(
  (state) => state.resultKey && `${state.resultKey} ${state.revision}`,
  async (key, isWanted) => {
    const result = key && (await call("result"));
    if (isWanted()) changed({ result: result && { ...result, key: store.state.resultKey } });
  },
);

export function adopt(state) {
  const before = store.state;
  if (JSON.stringify(state) === JSON.stringify(before)) return;
  changed({ state });
  if (state.session !== before?.session)
    forgetCase(state.run?.status === "running" ? "results" : "case");
  for (const follow of [followForm, followPart, followSetup, followResult]) follow();
  if (state.revision !== before?.revision || state.partKey !== before?.partKey) {
    clearTimeout(checking);
    checking = setTimeout(followFindings, CHECK_DELAY);
  }
}

function forgetCase(tab) {
  changed({
    form: null,
    part: null,
    findings: null,
    result: null,
    choices: null,
    notice: "",
    setup: { placements: [], symbols: [] },
    tab,
    group: null,
    open: new Set(),
    more: new Set(),
  });
}
