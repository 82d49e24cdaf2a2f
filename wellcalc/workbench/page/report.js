// The screen of the report: its title block, its preview, and the file for Word.

import { h } from "./dom.js";
import { fieldsOf, formCalled } from "./forms.js";
import { button, command, hint, outOfDate, screen, section } from "./parts.js";
import { finished, show, store, work } from "./store.js";

const view = { joint: false };

/** @param {Outline} outline */
export function reportScreen(outline) {
  const preview = finished("preview"), word = finished("word_report");
  const isSite = outline.tests.length > 1;
  const options = { test: store.test, joint: isSite && view.joint };
  return screen([
    preview && !preview.isCurrent && outOfDate(),
    preview
      ? h("iframe", { key: preview.number, title: "The report", sandbox: "", src: `report.html?${preview.number}` })
      : h("div.nothing", {}, hint("The whole analysis as one document. With a design time, it has the decision too.")),
  ], [
    section(
      "Report",
      h(
        "div.row",
        {},
        button("Preview", () => work("preview", options)),
        button("Save for Word", () => work("word_report", options), { class: "primary" }),
      ),
      isSite && h(
        "label.tick",
        {},
        h("input", { type: "checkbox", onchange: show(view, { joint: !view.joint }), checked: view.joint }),
        "Fit the site's tests together",
      ),
      hint("Either saves the scenario first, since the report gives that file's checksum."),
      word?.isCurrent && h(
        "div.saved",
        { role: "status" },
        h("p", {}, "✓ Saved in the scenario's folder as ", h("a", { href: "report.docx" }, word.file)),
        command(word.command),
      ),
    ),
    section("Title block", fieldsOf(outline, formCalled(outline, "project"), [])),
    section("Contents", fieldsOf(outline, formCalled(outline, "report"), [])),
  ]);
}
