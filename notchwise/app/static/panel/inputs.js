// The inputs for single values and vectors.

import { button, h, select } from "../dom.js";
import { drafts, edit, leave, type } from "../editing.js";
import { namesOf } from "../entries.js";
import { arm, describe, disarm, isArmed, isEmpty, picking, placementAt } from "../picking.js";
import { idOf, isTable, store } from "../store.js";

const BARE_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const OWN = "own material";

export function asText(value) {
  if (Array.isArray(value)) return `[${value.map(asText).join(", ")}]`;
  if (!isTable(value)) return String(value ?? "");
  return Object.entries(value)
    .map(([key, each]) => `${key} = ${asText(each)}`)
    .join(", ");
}

/** Anything but a bare number stays text: the server reads its unit, or says what is wrong. */
function parsed(form, text) {
  text = text.trim();
  if (!text) return undefined;
  return form.type !== "text" && BARE_NUMBER.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : text;
}

function textBox(id, form, value, toEdit, attributes = {}) {
  const text = drafts.get(id) ?? asText(value);
  // Steps follow a renamed load, which must not pass through the name of another on its way.
  const onLeaving = form.key === "name";
  const input = h("input", {
    id,
    "data-input": id,
    value: text,
    autocomplete: "off",
    spellcheck: "false",
    type: form.type === "date" ? "date" : "text",
    placeholder: asText(form.default),
    oninput: ({ target }) =>
      type(id, target.value, "edit", { edits: [toEdit(target)], typing: id }, { onLeaving }),
    onblur: () => leave(id),
    onkeydown: (event) => event.key === "Enter" && leave(id),
    onfocus: ({ target }) => {
      if (picking.path) disarm();
      if (form.type === "number") target.select();
    },
    ...attributes,
  });
  const hasOwnUnit = text.trim() && !BARE_NUMBER.test(text.trim());
  return h(".box", {}, input, form.unit && !hasOwnUnit && h("span.unit", {}, form.unit));
}

/** `blank` is what an empty input stands for, where the key must stay. */
export function scalar(form, path, value, blank) {
  const id = idOf(path);
  if (form.type === "switch") return switchInput(form, path, value);
  if (form.type === "choice" || form.names) {
    return choice(form, value, (chosen) => edit({ path, value: chosen ?? blank }), id);
  }
  const toEdit = (input) => ({ path, value: parsed(form, input.value) ?? blank });
  const isListed =
    form.catalogue &&
    !drafts.has(id) &&
    (value === undefined || Object.hasOwn(form.catalogue, value));
  return isListed ? catalogue(form, path, value) : textBox(id, form, value, toEdit);
}

function catalogue(form, path, value) {
  const options = Object.entries(form.catalogue).map(([name, about]) => [
    name,
    `${name} (${about})`,
  ]);
  const choose = (name) => {
    if (name === OWN) store.more.add(idOf(path.slice(0, -1)));
    edit({ path, value: name || undefined });
  };
  return select([["", "Choose…"], ...options, [OWN, "Your own…"]], value ?? "", choose, {
    id: idOf(path),
  });
}

function switchInput(form, path, value) {
  const id = idOf(path);
  if (form.default === null) {
    const yesNo = { choices: [true, false], titles: { true: "yes", false: "no" } };
    return choice(yesNo, value, (chosen) => edit({ path, value: chosen }), id);
  }
  const onchange = ({ target }) =>
    edit({ path, value: target.checked === form.default ? undefined : target.checked });
  return h("input", { id, type: "checkbox", checked: Boolean(value ?? form.default), onchange });
}

function choice(form, value, choose, id) {
  const choices = [...(form.choices ?? namesOf(form.names))];
  if (value !== undefined && !choices.some((each) => String(each) === String(value)))
    choices.push(value);
  const unset = form.required ? "Choose…" : form.default ? `${form.default} (default)` : "–";
  const options = choices.map((each) => [asText(each), form.titles?.[each] ?? asText(each)]);
  const chosen = (text) => choose(choices.find((each) => asText(each) === text));
  return select([["", unset], ...options], asText(value), chosen, { id });
}

export function vector(form, path, value = [], blank) {
  const isNumeric = form.items.every((item) => item.type === "number");
  const toEdit = (input) => {
    const inputs = [...input.closest(".vector").querySelectorAll("input, select")];
    const parts = inputs.map((each, index) => parsed(form.items[index], each.value));
    const filled = parts.map((part) => part ?? (isNumeric ? 0 : ""));
    return { path, value: parts.some((part) => part !== undefined) ? filled : blank };
  };
  const axes =
    isNumeric && { 3: ["x", "y", "z"], 6: ["xx", "yy", "zz", "xy", "yz", "xz"] }[form.items.length];
  const boxes = form.items.map((item, index) => {
    const id = idOf([...path, index]);
    if (form.names) {
      const options = ["", ...namesOf(form.names)].map((name) => [name, name || "–"]);
      return select(options, asText(value[index]), (_, input) => edit(toEdit(input)), { id });
    }
    const label = `${form.label ?? "value"} ${axes?.[index] ?? index + 1}`;
    const box = textBox(id, item, value[index], toEdit, { "aria-label": label });
    box.classList.toggle(
      "invalid",
      store.state.faults.some((fault) => idOf(fault.path) === id),
    );
    if (axes) box.prepend(h("span.axis", {}, axes[index]));
    return box;
  });
  return h(".vector", { marks: { pair: boxes.length === 2 } }, boxes);
}

export function pickButton(path, mode = null) {
  if (!store.part) return null;
  const onclick = () => (isArmed(path) ? disarm() : arm(path, mode));
  return button(".small", isArmed(path) ? "Done" : "Pick", onclick, {
    id: mode ? null : idOf(path),
    marks: { primary: isArmed(path) },
    title: "Click on the part",
  });
}

export function selector(path, value) {
  const picked = isArmed(path) ? picking.picked : placementAt(path)?.picked;
  const words = store.part && picked && !isEmpty(picked) ? describe(picked) : asText(value);
  const none = isArmed(path) ? "Click on the part…" : "Nothing yet";
  return h(
    ".selector",
    { marks: { armed: isArmed(path) } },
    h("span", { marks: { muted: !words }, title: asText(value) }, words || none),
    value !== undefined &&
      button(".icon", "×", () => edit({ path }), { title: "Clear", "aria-label": "Clear" }),
    pickButton(path),
  );
}
