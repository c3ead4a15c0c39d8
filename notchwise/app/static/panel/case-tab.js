// The case, section by section, and what stands between it and a run.

import { button, h, prose } from "../dom.js";
import { addCycle, namesOf, reveal } from "../entries.js";
import { disarm } from "../picking.js";
import { changed, fieldAt, isTable, listed, nameAt, problems, store, valueAt } from "../store.js";
import { entryList, fieldRow, tableForm, unknownKeys } from "./form.js";
import { asText } from "./inputs.js";
import { badge, gist } from "./notes.js";

export function caseTab() {
  if (!store.form) return h(".scroll", { key: "case" }, brokenFile());
  store.group ??= firstGroup();
  return [
    h(
      ".scroll",
      { key: "case" },
      store.form.groups.map(section),
      h(".form", {}, unknownKeys(store.form, [])),
    ),
    beforeTheRun(),
  ];
}

function brokenFile() {
  if (store.state.formKey)
    return h(".block", {}, h("p.muted", {}, h("span.spinner"), "Reading the case…"));
  return h(
    ".block",
    {},
    h("p.fault.lines", {}, store.state.faults[0].text),
    button(".small", "Mend it under File", () => changed({ tab: "file" })),
  );
}

function firstGroup() {
  const isNewShape = !store.state.saved && valueAt(["part", "shape"]);
  const faulty = store.form.groups.find(({ keys }) =>
    store.state.faults.some(({ path }) => keys.includes(path[0])),
  );
  return (isNewShape || !faulty ? store.form.groups[0] : faulty).label;
}

function section({ label, keys }) {
  const isOpen = store.group === label;
  const flip = () => {
    disarm();
    changed({ group: isOpen ? "" : label, open: new Set() });
  };
  return h(
    "section.group",
    { key: label, marks: { open: isOpen } },
    button(
      ".fold",
      [h("b", {}, label), h("span", {}, summary(label, keys)), badge(keys.map((key) => [key]))],
      flip,
      {
        "aria-expanded": String(isOpen),
        "data-group": label,
      },
    ),
    isOpen && h(".content", {}, content(keys)),
  );
}

function content(keys) {
  const fields = keys.map((key) => fieldAt([key]));
  const [first] = fields,
    value = valueAt([first.key]);
  if (fields.length === 1 && first.noun) return entryList(first, [first.key], { alone: true });
  if (fields.length === 1 && first.type === "table" && (value === undefined || isTable(value))) {
    return [first.key === "part" && aboutThePart(), tableForm(first, [first.key])];
  }
  const row = (field) =>
    fieldRow(field.key === "fatigue" ? { ...field, required: true } : field, [field.key]);
  return h(".form", {}, keys.includes("step") && usualCycles(), fields.map(row));
}

function aboutThePart() {
  if (!store.part) return store.partError && h("p.fault", {}, store.partError);
  const { bodies, faces, notes } = store.part,
    count = Object.keys(bodies).length;
  return h(
    ".about",
    { key: "about" },
    h("p", {}, `${Object.keys(faces).length} faces`, count > 1 && `, ${count} bodies`),
    count > 1 &&
      h("p.help", {}, "Bodies that touch are bonded, unless a contact or a bolt joins them."),
    notes
      .filter((note) => !store.findings?.some(({ text }) => text === note))
      .map((note) => h("p.fault.hint", {}, prose(note))),
  );
}

function usualCycles() {
  if (!fieldAt(["load"]) || ["step", "block", "history"].some((key) => valueAt([key]))) return null;
  const disabled = !namesOf("load").length;
  return h(
    ".offer",
    { key: "offer" },
    h(
      "p",
      {},
      disabled ? "Add the loads first. " : "",
      "Without steps, all loads act at once. For fatigue, say how they vary:",
    ),
    button(".small", "On and off", () => addCycle(["on", "off"], 0), { disabled }),
    button(".small", "To and fro", () => addCycle(["to", "fro"], -1), { disabled }),
  );
}

function summary(label, keys) {
  const given = keys.filter((key) => valueAt([key]) !== undefined);
  if (label === "Settings") return "";
  if (keys[0] === "part") return store.part ? `${store.part.extent} mm` : "";
  if (keys[0] === "material")
    return asText(valueAt(["material", "name"]) ?? valueAt(["material", "group"]));
  if (keys.includes("fatigue") && keys.length > 1) {
    const cycles = valueAt(["fatigue", "cycles"]);
    if (cycles) return `${cycles.toLocaleString("en")} cycles`;
    if (keys.includes("step") && given.every((key) => key === "step"))
      return "static only, no fatigue";
  }
  if (!given.length && keys.length > 1)
    return `no ${keys.map((key) => fieldAt([key]).label.toLowerCase()).join(", ")}`;
  const names = (key) => listed(valueAt([key])).map((_, index) => nameAt([key, index]));
  return given
    .flatMap((key) => (fieldAt([key]).noun ? names(key) : gist(fieldAt([key]), [key])))
    .filter(Boolean)
    .join(", ");
}

/** Such as "rod › Force". */
function placeOf(path) {
  const words = path.map((step, index) => {
    const upTo = path.slice(0, index + 1);
    if (typeof step === "number")
      return isTable(valueAt(upTo)) && fieldAt(upTo.slice(0, -1))?.noun && nameAt(upTo);
    return !(fieldAt(upTo)?.noun && index < path.length - 1) && (fieldAt(upTo)?.label ?? step);
  });
  return words.filter(Boolean).join(" › ");
}

function beforeTheRun() {
  const found = problems(),
    isClear = found.every((each) => each.hint);
  const isChecked = !store.state.partKey || store.findings?.revision === store.state.revision;
  const ready = isClear && isChecked && !store.partError;
  const heading = store.partError
    ? "The part cannot be read"
    : ready
      ? "Ready to run"
      : isClear
        ? "Checking…"
        : "Before the run";
  const line = ({ path, text, missing, warning, hint }) => {
    const speaksForItself = warning || (missing && text !== "Still to be given") || !path.length;
    const words = speaksForItself
      ? text
      : `${placeOf(path)}: ${text[0].toLowerCase()}${text.slice(1)}`;
    return button(".problem", prose(words), () => reveal(path), {
      marks: { missing: missing || warning, hint },
    });
  };
  return h("footer.todo", { key: "todo" }, h("h4", { marks: { ready } }, heading), found.map(line));
}
