// The screen on which a test is described: its files, its forms, and a sketch of the section.

import { h } from "./dom.js";
import { filesSection } from "./files.js";
import { fieldsOf, hasFinding } from "./forms.js";
import { button, findingCard, findings, hint, section } from "./parts.js";
import { showRecordOf } from "./record.js";
import { sheet, sheetView } from "./sheet.js";
import { ask, edit, show, store } from "./store.js";

const MAIN = ["", "units", "aquifer", "layer", "well", "test", "observation", "boundary"];
const ELSEWHERE = /^(classic\.|decision$|excavation$|project$|report$)/; // these have screens of their own
const MOST_OPEN = 3; // entries of one list

/** @type {Record<string, boolean>} By key, the forms that the user has opened or closed. */
const opened = {};
/** How many forms there were at the last drawing. */
let known = 0;

/** @param {Outline} outline @param {Form} form @param {boolean} isUsuallyOpen @param {import("./forms.js").Findings} found */
function card(outline, form, isUsuallyOpen, found) {
  opened[form.key] ??= isUsuallyOpen || (form.removable && outline.forms.length <= known + 2); // it was just added
  const isOpen = hasFinding(form, outline, found) || opened[form.key];
  const brief = Object.entries(form.values).filter(([name]) => name !== "name").map(([name, text]) =>
    `${name.replaceAll("_", " ")} ${text}`
  );
  return h(
    "section.card",
    { "aria-label": form.title },
    h(
      "button.fold",
      { type: "button", "aria-expanded": String(isOpen), onclick: show(opened, { [form.key]: !isOpen }) },
      h("h3", {}, form.title),
      !isOpen && h("span.brief", {}, brief.join(" · ")),
    ),
    isOpen && fieldsOf(outline, form, found),
    isOpen && form.kind === "units" &&
      h("p.banner.grave", {}, "A change of unit converts nothing: each bare number then counts in the new one."),
  );
}

/** @param {Outline} outline */
export function describeScreen(outline) {
  const test = { test: store.test };
  const readiness = ask("readiness", test);
  const found = readiness.error ? [readiness.error] : readiness.data?.findings ?? [];
  const hasLayers = outline.forms.some((form) => form.kind === "layer");
  const forms = outline.forms.filter((form) =>
    !(hasLayers && /^aqui/.test(form.kind) && !Object.keys(form.values).length)
  );
  const main = MAIN.map((kind) => {
    const ofKind = forms.filter((form) => form.kind === kind);
    return h(
      "div",
      {},
      ofKind.map((form) => card(outline, form, ofKind.length <= MOST_OPEN && kind !== "units", found)),
    );
  });
  known = outline.forms.length;
  const others = forms.filter((form) => !MAIN.includes(form.kind) && !ELSEWHERE.test(form.kind));
  const add = (/** @type {string} */ table) =>
    button(`Add ${table}`, () => edit("add_entry", `adding the ${table}`, { table }));
  return [
    h(
      "div.column.forms",
      {},
      filesSection(outline),
      section("The test", main, h("div.row", {}, outline.lists.map(add))),
      section("Further tables", others.map((form) => card(outline, form, false, found))),
    ),
    sheet.file ? h("div.stage", {}, sheetView(outline, sheet.file)) : h(
      "div.column.sketch",
      {},
      section("Section", sketch(ask("sketch", test).data)),
      section("What is next", nextStep(outline, readiness.error, found)),
    ),
  ];
}

function goToMarkedField() {
  const field = /** @type {HTMLElement | null} */ (document.querySelector(".forms [aria-invalid]"));
  field?.scrollIntoView({ block: "center" });
  field?.focus();
}

/** @param {Views["sketch"] | undefined} drawn */
const sketch = (drawn) =>
  h(
    "figure",
    {},
    drawn && [h("img", { src: drawn.picture, alt: "A section through the wells" }), h("figcaption", {}, drawn.caption)],
  );

/** @param {Outline} outline @param {Finding | undefined} error @param {Finding[]} found */
function nextStep(outline, error, found) {
  const hasReadings = outline.tests.some((test) => test.name === store.test && test.records.length);
  if (!hasReadings && !store.state.error) return hint("Add a file of readings, and say what it holds.");
  if (error) {
    return [
      findingCard(error),
      h(
        "div.row",
        {},
        error.marks.length > 0 && button("Go to its field", goToMarkedField, { class: "primary" }),
        h("a.button", { href: "#record", onclick: () => showRecordOf(outline, error) }, "Look at the record"),
      ),
    ];
  }
  return [
    hint("The test is described well enough to match."),
    h(
      "div.row",
      {},
      h("a.button", { href: "#record" }, "Check the record"),
      h("a.button.primary", { href: "#match" }, "Match the curve"),
    ),
    findings(found),
  ];
}
