// The folder's files: adding some, and saying what each one is to the test.

import { h } from "./dom.js";
import { button, hint, menu, section } from "./parts.js";
import { sheet } from "./sheet.js";
import { ask, edit, redraw, show, store, upload } from "./store.js";

const MOST_FILES = 6; // that are listed unasked

/** @type {{ isWhole: boolean, added: string[] }} */
const list = { isWhole: false, added: [] };

/** @param {Iterable<File>} files */
export async function addFiles(files) {
  for (const file of files) {
    const name = await upload(file);
    if (name) list.added.push(name);
  }
  redraw();
}

/** @param {Event} event */
function addChosen(event) {
  const input = /** @type {HTMLInputElement} */ (event.target);
  addFiles([...input.files ?? []]);
  input.value = "";
}

/** @param {string} file @param {string[]} uses @param {boolean} isUsed */
function fileRow(file, uses, isUsed) {
  const isShown = sheet.file === file;
  const use = (/** @type {string} */ use) => edit("use_file", `using ${file}`, { file, use, test: store.test });
  return h(
    "li",
    { key: file },
    button(file, show(sheet, { file: isShown ? "" : file }), {
      class: "link",
      title: "Show its table",
      "aria-pressed": String(isShown),
    }),
    menu(`Use ${file} as`, isUsed ? "✓ In use" : "Use as…", uses.map((name) => [name, name]), use),
  );
}

/** @param {Outline} outline */
export function filesSection(outline) {
  const all = store.state.files;
  const first = [...list.added, ...outline.used_files].filter((file) => all.includes(file));
  const ordered = [...new Set([...list.added, ...(first.length > MOST_FILES ? first : []), ...all])];
  const brief = [...new Set([...first, ...all])].slice(0, Math.max(MOST_FILES, list.added.length));
  const files = ordered.filter((file) => list.isWhole || brief.includes(file));
  const uses = ask("uses", { test: store.test }).data?.uses ?? [];
  return section(
    store.test ? `Files, for the test “${store.test}”` : "Files",
    h(
      "div.card.files",
      {},
      h("ul", {}, files.map((file) => fileRow(file, uses, outline.used_files.includes(file)))),
      h(
        "div.row",
        {},
        h("label.button", {}, "Add files…", h("input.unseen", { type: "file", multiple: true, onchange: addChosen })),
        all.length > files.length
          ? button(`Show all ${all.length}`, show(list, { isWhole: true }), { class: "link" })
          : hint("or drop logger files and sheets here"),
      ),
    ),
  );
}
