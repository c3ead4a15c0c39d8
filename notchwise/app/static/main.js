// The frame of the page: top bar, panel and stage, drawn anew whenever the store changes.

import { button, h, patch, prose } from "./dom.js";
import { keepInStep, travel } from "./editing.js";
import { caseTab } from "./panel/case-tab.js";
import { fileTab } from "./panel/file-tab.js";
import { resultsTab } from "./panel/results-tab.js";
import { disarm, followCase, picking } from "./picking.js";
import { cancelRun, startRun } from "./running.js";
import { receive, showStartPage, startPage } from "./start-page.js";
import { changed, currentResult, idOf, onChange, store } from "./store.js";
import { drawStage } from "./view/stage.js";

const TABS = { case: ["Case", caseTab], results: ["Results", resultsTab], file: ["File", fileTab] };
const element = (id) => document.getElementById(id);
let session;

function topBar() {
  const brand = h(".brand", {}, h("img", { src: "icon.svg", alt: "" }), "Notchwise");
  if (!store.state.session || store.choices) return brand;
  const { file, saved, canUndo, canRedo, run } = store.state;
  return [
    brand,
    button("", "Open…", showStartPage),
    h("span.name", {}, file),
    h(
      "span.status",
      {},
      store.offline ? "not connected" : store.unsaved ? "saving…" : saved ? "saved" : "new",
    ),
    button("", "↶ Undo", () => travel("undo"), { disabled: !canUndo, title: "Ctrl+Z" }),
    button("", "↷ Redo", () => travel("redo"), { disabled: !canRedo, title: "Ctrl+Y" }),
    run.status === "running"
      ? button(".run", "■ Cancel", cancelRun, { key: "cancel" })
      : button(".run.primary", "▶ Run", startRun, { key: "run", title: "Ctrl+Enter" }),
  ];
}

function tabs() {
  const verdict = currentResult()?.verdict;
  const isStale = store.result && !store.result.current && store.state.run.status !== "running";
  const mark = verdict
    ? h(`span.pill.${verdict}`, {}, verdict)
    : isStale && h("span.pill", {}, "out of date");
  const choose = (tab) => () => {
    disarm();
    changed({ tab });
  };
  return h(
    "nav.tabs",
    { key: "tabs", role: "tablist" },
    Object.entries(TABS).map(([tab, [label]]) =>
      button("", [label, tab === "results" && mark], choose(tab), {
        role: "tab",
        "aria-selected": String(store.tab === tab),
      }),
    ),
  );
}

function notices() {
  if (store.offline) {
    const text =
      "The app does not answer, so nothing more is saved. Start `notchwise app` again; your case is in its file.";
    return h(".notice", { key: "notice", role: "alert" }, h("p", {}, prose(text)));
  }
  const close = button(".icon", "×", () => changed({ notice: "" }), { "aria-label": "Close" });
  return (
    store.notice &&
    h(".notice", { key: "notice", role: "alert" }, h("p", {}, prose(store.notice)), close)
  );
}

function moveFocus() {
  const path = store.focus;
  store.focus = null;
  const target = element(idOf(path)) ?? element(idOf([...path, 0]));
  const rows = [...element("panel").querySelectorAll("[data-key]")];
  const row = (length) => rows.find((each) => each.dataset.key === idOf(path.slice(0, length)));
  for (const length of [2, path.length]) row(length)?.scrollIntoView({ block: "nearest" });
  if (!picking.path) target?.focus();
}

function render() {
  if (!store.state) return patch(element("over"), notices());
  if (session !== (store.state.session ?? null)) {
    session = store.state.session ?? null;
    disarm();
    if (!session) showStartPage();
  }
  patch(element("top"), topBar());
  patch(element("over"), [store.choices && startPage(), notices()]);
  if (!session) return;
  document.title = `${store.state.file} – Notchwise`;
  followCase();
  drawStage();
  patch(element("panel"), [tabs(), TABS[store.tab][1]()]);
  if (store.focus) moveFocus();
}

function onKey(event) {
  if (event.key === "Escape") return disarm();
  if (!(event.ctrlKey || event.metaKey) || !store.state?.session || store.choices) return;
  const actions = {
    z: () => travel(event.shiftKey ? "redo" : "undo"),
    y: () => travel("redo"),
    enter: startRun,
    s: () => {},
  };
  const action = actions[event.key.toLowerCase()];
  if (!action || (event.target.matches("textarea") && "zy".includes(event.key))) return;
  event.preventDefault();
  action();
}

addEventListener("keydown", onKey);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  receive(event.dataTransfer.files[0]);
});
onChange(render);
keepInStep();
