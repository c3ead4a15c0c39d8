// Starts and cancels the run, and fetches its PDF.

import { h } from "./dom.js";
import { refresh, send } from "./editing.js";
import { reveal } from "./entries.js";
import { disarm } from "./picking.js";
import { call, tell } from "./server.js";
import { changed, store } from "./store.js";

export const report = { printing: false };

export async function startRun() {
  disarm();
  if (await send("run")) changed({ tab: "results" });
  else if (store.state.faults.length) reveal(store.state.faults[0].path);
}

export function cancelRun() {
  call("cancel").then(refresh, tell);
}

export async function downloadPdf() {
  report.printing = true;
  changed();
  const download = store.state.file.replace(/\.toml$/i, ".pdf");
  await call("print_report").then(() => h("a", { href: "report.pdf", download }).click(), tell);
  report.printing = false;
  changed();
}
