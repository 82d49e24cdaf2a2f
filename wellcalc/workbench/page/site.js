// The screen of a whole site: the summary of its tests, and one fit to them all.

import { h } from "./dom.js";
import { button, choice, hint, resultSheet } from "./parts.js";
import { finished, show, work } from "./store.js";

/** @type {Record<string, { name: string, verb: string, about: string }>} */
const PARTS = {
  summary: {
    name: "summary",
    verb: "Summarise",
    about: "Each test is fitted alone, and set beside its straight lines.",
  },
  "joint fit": {
    name: "joint_fit",
    verb: "Fit all the tests",
    about: "One set of properties is fitted to all the tests, and written into the scenario.",
  },
};

const view = { part: "summary" };

export function siteScreen() {
  const { name, verb, about } = PARTS[view.part];
  const result = finished(`${name}:`);
  return h(
    "div.stage",
    {},
    h(
      "div.toolbar",
      {},
      choice("Part", Object.keys(PARTS), view.part, (part) => show(view, { part })),
      h("span.gap"),
      button(verb, () => work(name), { class: "primary" }),
    ),
    result ? resultSheet(result, `The ${view.part}`) : h("div.nothing", {}, hint(about)),
  );
}
