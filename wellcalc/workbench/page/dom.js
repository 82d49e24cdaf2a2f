// The page as a tree of plain objects, and the least change that brings the document into line with it.
// Text only ever becomes text nodes, and changing elements in place keeps the focus and whatever is being typed.

/** @typedef {Record<string, unknown>} Props */
/** @typedef {{ tag: string, props: Props, children: Child[] }} Tag */
/** @typedef {Tag | HTMLElement | string} Child */
/** @typedef {{ length: number, [index: number]: Content }} Contents An array, spelt so that it may hold others. */
/** @typedef {Child | Contents | false | null | undefined} Content */

const LIVE = ["value", "checked"]; // the user changes these too

/** @type {WeakMap<Node, Tag>} */
const shown = new WeakMap();

/**
 * @param {string} name A tag, with any classes: "button.primary".
 * @param {Props} props Attributes and handlers. An element with another `key` is made anew.
 * @param {Content[]} content
 * @returns {Tag}
 */
export function h(name, props = {}, ...content) {
  const [tag, ...classes] = name.split(".");
  const className = [...classes, props.class].filter(Boolean).join(" ");
  return { tag, props: { ...props, class: className || null }, children: flat(content) };
}

/** What is absent leaves an empty text, so that its siblings keep their places. @type {(content: Content[]) => Child[]} */
const flat = (content) =>
  content.flatMap((item) => (Array.isArray(item) ? flat(item) : [/** @type {Child} */ (item || "")]));

/** @param {Element} parent @param {Child[]} children */
export function patch(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node = nodeFor(child, old);
    if (!old) parent.append(node);
    else if (node !== old) parent.replaceChild(node, old);
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

/** @param {Child} child @param {Node | undefined} old @returns {Node} */
function nodeFor(child, old) {
  if (child instanceof HTMLElement) return child;
  if (typeof child === "string") {
    if (!(old instanceof Text)) return new Text(child);
    if (old.data !== child) old.data = child;
    return old;
  }
  const before = old && shown.get(old);
  const isSame = before?.tag === child.tag && before.props.key === child.props.key;
  const element = isSame ? /** @type {HTMLElement} */ (old) : document.createElement(child.tag);
  patch(element, child.children);
  setProps(element, isSame ? before.props : {}, child.props);
  shown.set(element, child);
  return element;
}

/** @param {HTMLElement} element @param {Props} before @param {Props} after */
function setProps(element, before, after) {
  const isChoice = element.matches("select") || after.type === "checkbox"; // which always shows what holds
  for (const name of Object.keys({ ...before, ...after })) {
    const value = after[name];
    const isLive = LIVE.includes(name);
    if (name === "key" || (value === before[name] && !(isLive && isChoice))) continue;
    if (name.startsWith("on")) Reflect.set(element, name, value ?? null);
    else if (isLive) Reflect.get(element, name) === value || Reflect.set(element, name, value ?? "");
    else if (value === null || value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
}

/** A handler that is given its control's value. @param {(value: string) => unknown} use */
export const withValue = (use) => (/** @type {Event} */ event) =>
  use(/** @type {HTMLInputElement} */ (event.target).value);
