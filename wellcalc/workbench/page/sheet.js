// A file's raw table, in which one points at the columns and rows that hold the readings.

import { h } from "./dom.js";
import { formCalled } from "./forms.js";
import { button, findingCard, hint, select } from "./parts.js";
import { ask, edit, show, store } from "./store.js";

/** The file that is on view beside the forms. */
export const sheet = { file: "" };

/** @type {{ of: string, name: string, first: number, column: number, row: number }} What is looked and pointed at. */
const view = { of: "", name: "", first: 1, column: 0, row: 0 };

/** @param {Outline} outline @param {string} file @param {RecordName=} record Whose readings it holds, if that is known. */
export function sheetView(outline, file, record) {
  const records = outline.tests.find((test) => test.name === store.test)?.records ?? [];
  const owner = record ?? records.findLast(({ form }) => formCalled(outline, form)?.values.file === file);
  const stated = formCalled(outline, owner?.form ?? null)?.values ?? {};
  if (view.of !== file) Object.assign(view, { of: file, name: stated.sheet ?? "", first: 1, column: 0, row: 0 });
  const { data, error } = ask("cells", { file }, { sheet: view.name, first: view.first });
  const point = (/** @type {string} */ label, /** @type {string} */ part, /** @type {number} */ number) =>
    button(label, () => {
      const where = { part, number, last: data?.last, sheet: data && data.sheets.length > 1 ? data.sheet : "" };
      edit("point_at", `choosing the ${label.toLowerCase()}`, { test: store.test, series: owner?.series, ...where });
    });
  const turn = (/** @type {string} */ label, /** @type {number} */ first, /** @type {boolean} */ disabled) =>
    button(label, show(view, { first: Math.max(first, 1) }), { disabled });
  return [
    h(
      "div.toolbar",
      {},
      h("h3", {}, file),
      data && data.sheets.length > 1 &&
        select(
          "Sheet",
          data.sheets.map((name) => [name, name]),
          data.sheet,
          (name) => show(view, { name, first: 1 })(),
        ),
      h("span.gap"),
      data && data.last > data.page && [
        turn("Earlier", view.first - data.page, view.first === 1),
        turn("Later", view.first + data.page, view.first + data.page > data.last),
        turn("End", data.last - data.page + 1, view.first + data.page > data.last),
      ],
      !record && button("Close", show(sheet, { file: "" })),
    ),
    h(
      "div.toolbar",
      {},
      !owner ? hint("Say what this file is used as. You can then point at its columns and rows.") : view.column
        ? [
          `Column ${view.column} holds the`,
          point("Times", "time_column", view.column),
          point("Readings", "column", view.column),
        ]
        : view.row
        ? [
          `Line ${view.row} is the`,
          point("First reading", "first", view.row),
          point("Last reading", "last", view.row),
        ]
        : hint(
          `wellcalc finds the readings of ${owner.name} itself. To overrule it, click a column's or a line's number.`,
        ),
    ),
    error ? findingCard(error) : data && grid(data, stated, Boolean(owner)),
  ];
}

/** @param {Cells} data @param {Record<string, string>} stated @param {boolean} canPoint */
function grid(data, stated, canPoint) {
  const columns = Array.from(
    { length: Math.max(0, ...data.rows.map((row) => row.cells.length)) },
    (_, index) => index + 1,
  );
  const [first = 1, last = Infinity] = stated.rows?.split(",").map(Number) ?? [];
  /** @type {(column: number) => string} */
  const role = (
    column,
  ) => (stated.column === String(column) ? "readings" : stated.time_column === String(column) ? "times" : "");
  /** @type {(label: string, column: number, row: number) => import("./dom.js").Tag} */
  const pick = (label, column, row) =>
    button(label, show(view, { column, row }), {
      disabled: !canPoint,
      "aria-label": column ? `Column ${column}` : `Line ${row}`,
      "aria-pressed": String(column === view.column && row === view.row),
    });
  const head = columns.map((column) => h("th", {}, pick(`${column} ${role(column)}`, column, 0)));
  const rows = data.rows.map(({ number, cells }) =>
    h(
      "tr",
      { class: (number < first || number > last) && "outside" },
      h("th", {}, pick(String(number), 0, number)),
      columns.map((column) => h("td", { class: role(column) && "chosen" }, cells[column - 1])),
    )
  );
  return h("div.scroll.sheet", {}, h("table", {}, h("thead", {}, h("tr", {}, h("td"), head)), h("tbody", {}, rows)));
}
