// A form for a table of the scenario. The server derives its fields from the keys.

import { h, withValue } from "./dom.js";
import { button, capital, findingOn, remark, select, textIn } from "./parts.js";
import { edit, show, store } from "./store.js";

/** @typedef {(Finding | null | undefined)[]} Findings */

const OWN_UNIT = /[a-df-z]/i; // a letter, but for the e of 1e-5

/** @type {Record<string, boolean>} By key, the forms that show all their fields. */
const unfolded = {};

/** @param {Form} form @param {string} name */
const keyOf = (form, name) => (form.key ? `${form.key}.${name}` : name);

/**
 * A labelled box whose text becomes an edit.
 * @param {{ key: string, label: string, text: string, commit: (text: string, from: object) => unknown }} about
 * @param {Partial<Field>} field
 * @param {Findings} findings
 */
export function box({ key, label, text, commit }, field, findings = []) {
  const finding = findingOn(key, findings);
  const value = textIn(key, text);
  const change = (/** @type {string} */ typed) => commit(typed, { field: key, typed });
  const examples = field.is_file ? store.state.files : field.examples ?? [];
  const props = { name: key, title: field.help, "aria-invalid": finding?.severity === "error" ? "true" : null };
  const choices = [...new Set(["", ...field.choices ?? [], value])];
  const control = field.choices?.length
    ? select(label, choices.map((name) => [name, name]), value, change, props)
    : h(field.is_long ? "textarea" : "input", {
      ...props,
      list: examples.length ? `examples of ${key}` : null,
      placeholder: field.pattern || null,
      autocomplete: "off",
      spellcheck: String(Boolean(field.is_long)),
      onchange: withValue(change),
      value,
    });
  return h(
    "div.field",
    { key },
    h(
      "label",
      { class: !field.unit && "wide" },
      h("span", {}, label),
      control,
      h("span.unit", {}, OWN_UNIT.test(value) ? "" : field.unit),
    ),
    examples.length > 0 && h("datalist", { id: `examples of ${key}` }, examples.map((value) => h("option", { value }))),
    field.help && !finding && h("p.help", {}, field.help),
    remark(finding),
  );
}

/**
 * Its usual fields, those that have a value or a finding, and the rest on request; or else `only` some.
 * @param {Outline} outline @param {Form | undefined} form @param {Findings} findings @param {string[]=} only
 */
export function fieldsOf(outline, form, findings, only) {
  if (!form) return null;
  const all = outline.fields[form.kind];
  const isShown = (/** @type {Field} */ { name }) =>
    only?.includes(name) ??
      (form.usual.includes(name) || name in form.values || findingOn(keyOf(form, name), findings));
  const further = only ? [] : all.filter((field) => !isShown(field));
  const isUnfolded = unfolded[form.key] ?? false;
  const boxFor = (/** @type {Field} */ field) => {
    const { name } = field;
    const label = capital(field.label);
    /** @type {(text: string, from: object) => unknown} */
    const commit = (text, from) => edit("fill_in", `the ${label.toLowerCase()}`, { form: form.key, name, text }, from);
    return box({ key: keyOf(form, name), label, text: form.values[name] ?? "", commit }, field, findings);
  };
  return h(
    "div.fields",
    {},
    // Each field keeps its place, shown or not, so that the focus stays in it.
    all.map((field) => (isShown(field) || (isUnfolded && !only)) && boxFor(field)),
    h(
      "div.under",
      {},
      further.length > 0 &&
        button(isUnfolded ? "Fewer" : `${further.length} more`, show(unfolded, { [form.key]: !isUnfolded }), {
          class: "link",
          "aria-expanded": String(isUnfolded),
        }),
      form.removable && !only &&
        button("Remove", () => edit("remove_entry", `removing ${form.title}`, { form: form.key }), { class: "link" }),
    ),
  );
}

/** @param {Form} form @param {Outline} outline @param {Findings} findings */
export const hasFinding = (form, outline, findings) =>
  outline.fields[form.kind].some(({ name }) => findingOn(keyOf(form, name), findings));

/** @param {Outline} outline @param {string | null} key */
export const formCalled = (outline, key) => outline.forms.find((form) => form.key === key);
