// The form of a table, made from the schema as forms.py describes it.

import { button, h, prose, select } from "../dom.js";
import { drafts, edit } from "../editing.js";
import { addEntry, changeVariant, markOf, namesOf, variantOf } from "../entries.js";
import { disarm } from "../picking.js";
import { changed, idOf, isTable, listed, nameAt, store, toggle, valueAt } from "../store.js";
import { asText, pickButton, scalar, selector, vector } from "./inputs.js";
import { at, badge, gist, messages, under } from "./notes.js";

export function tableForm(form, path) {
  const table = valueAt(path) ?? {},
    id = idOf(path);
  const variant = variantOf(form, table);
  const ofVariants = new Set(form.variants?.flatMap((each) => each.keys));
  const isGiven = ({ key }) => Object.hasOwn(table, key) || under([...path, key]).length > 0;
  const isInUse = ({ key }) => {
    const inside = idOf([...path, key]).slice(0, -1);
    return (
      store.open.has(idOf([...path, key])) ||
      [...drafts.keys()].some((each) => each.startsWith(inside))
    );
  };
  const applies = ({ key, hidden }) =>
    !hidden &&
    (key === "on" ? !variant?.everywhere : !ofVariants.has(key) || variant?.keys.includes(key));
  const isFirst = (field) => field.first || (variant && field.key in variant.start);
  const isHead = (field) => field.key === "on" || (field.key === "name" && isFirst(field));
  const rank = (field) =>
    [
      isHead(field) && field.key === "name",
      isHead(field),
      field.required,
      isFirst(field),
      true,
    ].findIndex(Boolean);
  const fields = form.fields.filter((each) => applies(each) || (isGiven(each) && !each.hidden));
  fields.sort((one, other) => rank(one) - rank(other));
  const folded = fields.filter((each) => !isFirst(each) && !isGiven(each) && !isInUse(each));
  const shown = fields.filter((each) => store.more.has(id) || !folded.includes(each));
  const rows = shown.map((each) => {
    const blank = variant && markOf(variant) === each.key ? variant.start[each.key] : undefined;
    return fieldRow(each, [...path, each.key], blank);
  });
  if (form.variants) rows.splice(shown.filter(isHead).length, 0, variantRow(form, path, variant));
  const label = store.more.has(id) ? "Fewer" : `More (${folded.length})`;
  return h(
    ".form",
    { key: `form ${id}` },
    rows,
    unknownKeys(form, path),
    messages(at(path)),
    folded.length > 0 && button(".link", label, () => toggle(store.more, id), { key: "more" }),
  );
}

export function unknownKeys(form, path) {
  const keys = Object.keys(valueAt(path) ?? {}).filter(
    (key) => !form.fields.some((each) => each.key === key),
  );
  return keys
    .filter((key) => under([...path, key]).length)
    .map((key) =>
      h(
        ".row",
        { key: `unknown ${key}` },
        h("label", {}, key),
        h(
          ".selector",
          {},
          h("span", {}, asText(valueAt([...path, key]))),
          removal([...path, key], key),
        ),
        messages(under([...path, key])),
      ),
    );
}

function variantRow(form, path, variant) {
  const id = idOf([...path, "type"]);
  const options = form.variants.map(({ label }) => [label, label]);
  const choose = (label) =>
    changeVariant(
      form,
      path,
      form.variants.find((each) => each.label === label),
    );
  return h(
    ".row",
    { key: "type" },
    h("label", { for: id }, "Type"),
    select(variant ? options : [["", "Choose…"], ...options], variant?.label ?? "", choose, { id }),
    variant?.help && h("p.help", {}, variant.help),
  );
}

export function fieldRow(field, path, blank) {
  const value = valueAt(path);
  if (field.noun) return entryList(field, path);
  if (field.type === "table" && (value === undefined || isTable(value))) {
    const isPlain = field.required || blank !== undefined;
    if (!isPlain) return card(field, path, field.label);
    return h(
      ".nested",
      { key: idOf(path) },
      h("h4", {}, field.label),
      help(field),
      tableForm(field, path),
    );
  }
  const isWide = ["vector", "list", "map"].includes(field.type);
  const found = field.type === "map" ? at(path) : under(path);
  const invalid = found.some(
    (each) => !each.missing && !each.warning && !(isWide && each.path.length > path.length),
  );
  return h(
    ".row",
    { key: idOf(path), marks: { wide: isWide, invalid } },
    h("label", { for: idOf(field.type === "vector" ? [...path, 0] : path) }, field.label),
    field.position && field.type === "vector" && pickButton(path, "position"),
    control(field, path, value, blank),
    messages(found),
    !(field.key === "name" && typeof path.at(-2) === "number") && help(field),
  );
}

const help = (field) => field.help && h("p.help", { key: "help" }, prose(field.help));

function control(form, path, value, blank) {
  if (form.type === "selector") return selector(path, value);
  if (form.type === "list") return valueList(form, path);
  if (form.type === "map" && (value === undefined || isTable(value)))
    return map(form, path, value ?? {});
  if (form.type === "vector" && (value === undefined || Array.isArray(value)))
    return vector(form, path, value, blank);
  return scalar(form, path, value, blank);
}

function startOf(form) {
  if (form.type === "vector") return form.items.map(startOf);
  if (form.type === "list") return [startOf(form.item)];
  return (
    form.choices?.[0] ?? (form.names && namesOf(form.names)[0]) ?? (form.type === "number" ? 0 : "")
  );
}

function valueList(form, path) {
  const values = listed(valueAt(path)),
    item = { ...form.item, names: form.names };
  return h(
    ".values",
    {},
    values.map((value, index) =>
      h(
        ".value",
        {},
        control(item, [...path, index], value, startOf(item)),
        removal([...path, index], "this value"),
      ),
    ),
    button(".link", "+ Add", () => edit({ path: [...path, values.length], value: startOf(item) }), {
      key: "add",
    }),
  );
}

/** One row for each load, or for each key that is given. */
function map(form, path, value) {
  const keys = [...new Set([...(form.names ? namesOf(form.names) : []), ...Object.keys(value)])];
  const item = { ...form.item, default: form.names && form.item.type === "number" ? 0 : null };
  const add = (key) =>
    key.trim() &&
    edit({ path: [...path, key.trim()], value: item.type === "number" ? 1 : startOf(item) });
  const adder = form.keys
    ? select([["", "Add…"], ...form.keys.map((key) => [key, key])], "", add, { key: "add" })
    : h("input", {
        key: "add",
        value: "",
        placeholder: "Add a name…",
        onchange: ({ target }) => add(target.value),
      });
  return h(
    ".values",
    {},
    keys.map((key) => fieldRow({ ...item, label: key }, [...path, key])),
    !(form.names && namesOf(form.names).length) && adder,
  );
}

function removal(path, name) {
  const remove = () => {
    disarm();
    store.open.delete(idOf(path));
    edit({ path });
  };
  return button(".icon", "×", remove, { title: `Remove ${name}`, "aria-label": `Remove ${name}` });
}

/** A repeated table. `alone`, it fills its section and needs no heading. */
export function entryList(field, path, { alone = false } = {}) {
  const entries = listed(valueAt(path));
  const add = button(".small", `+ Add ${field.noun}`, () => addEntry(path), {
    key: "add",
    id: idOf(path),
  });
  return h(
    ".entries",
    { key: idOf(path) },
    !alone && h(".heading", { title: field.help }, h("h4", {}, field.label), add),
    entries.map((_, index) => card(field.item, [...path, index], nameAt([...path, index]))),
    messages(at(path)),
    alone && add,
    !entries.length && help(field),
  );
}

function card(form, path, title) {
  const id = idOf(path),
    isOpen = store.open.has(id),
    value = valueAt(path);
  const flip = () => {
    const around = path.map((_, index) => idOf(path.slice(0, index)));
    disarm();
    changed({ open: new Set(isOpen ? around : [...around, id]) });
  };
  return h(
    ".card",
    { key: id, "data-table": path[0], marks: { open: isOpen } },
    h(
      "header",
      {},
      button(".fold", [h("b", {}, title), h("span", {}, gist(form, path))], flip, {
        "aria-expanded": String(isOpen),
      }),
      badge([path]),
      value !== undefined && removal(path, title),
    ),
    isOpen && [help(form), tableForm(form, path)],
  );
}
