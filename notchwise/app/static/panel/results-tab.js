// The run as it goes, and its result: verdict, what to do, hot spots and checks.

import { button, h, prose, select, sentence } from "../dom.js";
import { edit } from "../editing.js";
import { addEntry, reveal } from "../entries.js";
import { nothing } from "../picking.js";
import { cancelRun, downloadPdf, report, startRun } from "../running.js";
import { changed, currentResult, store, toggle } from "../store.js";
import { choosePart, shown, showSpot } from "../view/result-view.js";
import { showFaces } from "../view/setup-view.js";

const FIRST_ROWS = 6;
const FIRST_STEPS = 2;

/** By doubt, the remedy that was applied to it since a run. */
let applied = { run: null };

export function resultsTab() {
  const { run } = store.state,
    result = currentResult();
  if (run.status === "running") return h(".scroll", { key: "running" }, progress(run));
  return h(
    ".scroll",
    { key: "results" },
    run.status === "failed" &&
      h(
        ".block",
        { key: "failed" },
        h("h3", {}, "The run stopped"),
        h("p.fault.lines", {}, prose(run.error.replace(`${store.state.file}: `, ""))),
        run.remedies.length > 0 && advice({ text: "", whole: run.error, remedies: run.remedies }),
        button("", "Back to the case", () => changed({ tab: "case" })),
      ),
    run.status === "cancelled" &&
      h(".block", { key: "cancelled" }, h("p", {}, "The run was cancelled.")),
    result ? outcome(result) : run.status !== "failed" && withoutResult(),
  );
}

function progress({ seconds, stages }) {
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  return h(
    ".block",
    {},
    h(".heading", {}, h("h3", {}, `Running, ${clock}`), button(".small", "Cancel", cancelRun)),
    h(
      "p.help",
      {},
      "The mesh is refined until the peak stress has converged. The run goes on if you close this tab.",
    ),
    h(
      "ol.stages",
      {},
      milestones(stages).map((stage) => h("li", {}, stage)),
    ),
  );
}

/** The figures so far, then what goes on now. Stages read "part: text (so far: figure)". */
function milestones(stages) {
  const texts = ["starting", ...stages].map((stage) => stage.replace(/ \(so far: .*\)$/, ""));
  const kept = texts.filter(
    (text, index) => /\d (MPa|%)|utilisation/.test(text) || index === texts.length - 1,
  );
  return kept
    .slice(-14)
    .map((text) => (store.state.kind === "part" ? text.replace(/^.*?: /, "") : text));
}

function withoutResult() {
  const { result, state } = store;
  if (state.resultKey && (result?.key !== state.resultKey || result.current))
    return h(".block", {}, h("h3", {}, h("span.spinner"), "Reading the result"));
  return [
    h(
      ".block",
      { key: "none" },
      h("h3", {}, result ? "The case has changed" : "No result yet"),
      h(
        "p",
        {},
        result
          ? "The last result no longer holds, so it is not shown."
          : "Set up the case, then run it.",
      ),
      button(".primary", result ? "Run again" : "Run", startRun),
    ),
    result?.doubts.length > 0 &&
      h(
        ".block",
        { key: "doubts" },
        h("h3", {}, "Doubts of the last run"),
        result.doubts.map(advice),
      ),
  ];
}

function outcome(result) {
  const part = result.parts[shown.part];
  const partNames = result.parts.map(({ name }, index) => [index, name]);
  return [
    h(
      `.verdict.${result.verdict}`,
      { key: "verdict" },
      h(
        ".heading",
        {},
        h("h2", {}, result.verdict),
        h("a.button", { href: "report.html", target: "_blank", rel: "noopener" }, "Report"),
        result.pdf &&
          button("", report.printing ? "Printing…" : "PDF", downloadPdf, {
            disabled: report.printing,
          }),
      ),
      h("p", {}, result.statement),
      h(
        "dl",
        {},
        result.tiles.map(({ label, value, details }) => [
          h("dt", {}, label),
          h("dd", {}, h("b", {}, value), h("small", {}, details.join("; "))),
        ]),
      ),
    ),
    result.steps.length > 0 &&
      h(
        ".block",
        { key: "steps" },
        h("h3", {}, "What to do"),
        shortened("steps", result.steps.map(advice), FIRST_STEPS),
      ),
    part &&
      h(
        ".block",
        { key: "spots" },
        h("h3", {}, "Hot spots"),
        partNames.length > 1 &&
          select(partNames, shown.part, (index) => choosePart(Number(index)), {
            "aria-label": "Part",
          }),
        shortened(
          "spots",
          part.spots.map((spot, index) =>
            button(
              ".spot",
              [h("span.number", {}, String(index + 1)), usage(spot)],
              () => showSpot(spot),
              {
                marks: { chosen: shown.spot === spot.index },
                disabled: !part.meshed,
              },
            ),
          ),
        ),
      ),
    result.checks.length > 0 &&
      h(
        ".block",
        { key: "checks" },
        h("h3", {}, "Checks"),
        shortened(
          "checks",
          result.checks.map((check) => h(".spot", {}, usage(check))),
        ),
      ),
    result.warnings.length > 0 &&
      h(
        ".block",
        { key: "warnings" },
        h("h3", {}, "Read before you sign"),
        shortened("warnings", result.warnings.map(advice)),
      ),
  ];
}

function shortened(id, rows, count = FIRST_ROWS) {
  if (rows.length <= count + 1) return rows;
  const all = store.more.has(id);
  return [
    rows.slice(0, all ? Infinity : count),
    button(".link", all ? "Fewer" : `All ${rows.length}`, () => toggle(store.more, id)),
  ];
}

function usage({ label, flag, doubtful, utilisation, text }) {
  const share = Math.min(Number(utilisation), 1);
  return [
    h("span.label", {}, label, flag && h("em", { marks: { doubtful } }, flag)),
    h(
      "span.usage",
      { marks: { over: Number(utilisation) > 1, doubtful, aside: flag && !doubtful } },
      h("b", {}, text),
      h("span.bar", {}, h("span", { style: { width: `${100 * share}%` } })),
    ),
  ];
}

function advice({ text, whole, remedies }) {
  const done =
    !currentResult() && applied.run === store.state.run.count && applied.labels.get(whole);
  return h(
    ".advice",
    {},
    text &&
      h("p", { marks: { muted: done }, title: whole !== text && whole }, prose(sentence(text))),
    done
      ? h("p.done", {}, `✓ ${done}`)
      : remedies.map((remedy) => button(".small.remedy", remedy.label, () => apply(remedy, whole))),
  );
}

async function apply({ label, edits, show, adds, faces }, doubt) {
  const picked = faces.length > 0 && store.part ? { ...nothing(), faces } : null;
  if (adds) return addEntry([adds], picked);
  if (picked) return showFaces(picked);
  if (edits.length && !(await edit(...edits))) return;
  if (applied.run !== store.state.run.count)
    applied = { run: store.state.run.count, labels: new Map() };
  if (edits.length) applied.labels.set(doubt, label);
  if (show) reveal(show);
  else changed();
}
