// What a form says about a table beside its inputs: its faults, and its gist while it is closed.

import { h, prose, sentence } from "../dom.js";
import { variantOf } from "../entries.js";
import { describe, placementAt } from "../picking.js";
import { idOf, isTable, problems, startsWith, store, valueAt } from "../store.js";
import { asText } from "./inputs.js";

export const under = (path) => problems().filter((each) => startsWith(each.path, path));
export const at = (path) => under(path).filter((each) => each.path.length === path.length);

export function messages(found) {
  return found.map(({ text, missing, warning, hint }) =>
    h(
      "p.fault",
      { key: text, role: "alert", marks: { missing: missing || warning, hint } },
      prose(sentence(text)),
    ),
  );
}

/** A dot that tells that something inside needs attention. */
export function badge(paths) {
  const found = paths.flatMap(under).filter((each) => !each.hint);
  const mild = found.every((each) => each.missing || each.warning);
  return (
    found.length > 0 && h("span.badge", { marks: { missing: mild }, title: found[0].text }, "!")
  );
}

/** What a closed card says. */
export function gist(form, path) {
  const table = valueAt(path);
  if (!isTable(table)) return table === undefined ? "not given" : "";
  const picked = placementAt([...path, "on"])?.picked;
  const sizes = store.setup.symbols
    .filter((each) => idOf(each.path) === idOf(path))
    .map((each) => each.text);
  const { name, on, base, ...rest } = table;
  const values = Object.entries(rest).map(([key, value]) =>
    isTable(value) || (picked && typeof value === "string")
      ? asText(value)
      : `${key.replaceAll("_", " ")} ${asText(value)}`,
  );
  const what =
    sizes.filter(Boolean).join(", ") || variantOf(form, table)?.label || values.join(", ");
  return [what, picked && store.part && describe(picked)].filter(Boolean).join(" · ");
}
