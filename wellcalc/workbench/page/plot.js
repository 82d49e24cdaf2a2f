// A plot that takes the pointer and the keys. Plotly draws the axes and the readings. What must follow the hand at
// once is painted on a canvas above them, and Plotly catches up when the hand rests.

import { Axis } from "./axis.js";
import { layoutOf, MARGIN, stripHeight } from "./look.js";
import { redraw } from "./store.js";

/** @typedef {{ x: number, y: number }} Spot In pixels. */
/** @typedef {{ from: Spot, to: Spot, isClick: boolean }} Gesture */
/** @typedef {{ x: Axis, y: Axis }} Frame */
/**
 * @typedef {object} Picture
 * @property {string} subject A zoom holds while this stays the same.
 * @property {import("./look.js").AxisLook} x
 * @property {import("./look.js").AxisLook} y
 * @property {import("./look.js").AxisLook=} strip Of residuals, below.
 * @property {unknown[]} source The traces are made again only if one of these is another.
 * @property {() => object[]} traces
 * @property {(pen: CanvasRenderingContext2D, frame: Frame) => void} paint
 * @property {string} cursor
 * @property {(gesture: Gesture, frame: Frame) => void=} onDrag
 * @property {(gesture: Gesture, frame: Frame) => void=} onDrop
 * @property {(across: number, up: number) => void=} onArrow Without it, the arrows pan.
 * @property {boolean=} zoomsTimeOnly
 */

const REST = 90; // ms
const CLICK = 4; // pixels that a click may stray
const ZOOM_STEP = 1.5, PAN_STEP = 80;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Plot {
  /** @type {Picture | null} */ #picture = null;
  /** @type {Frame | null} */ #frame = null;
  /** @type {{ x: Pair, y?: Pair } | null} */ zoom = null;
  /** @type {Gesture | null} */ gesture = null;
  /** @type {unknown[]} */ #drawn = [];
  #lastMove = 0;
  #lastAxes = -Infinity;
  #timer = 0;
  #axes = document.createElement("div");
  #canvas = document.createElement("canvas");
  element = document.createElement("div");

  /** @param {string} label */
  constructor(label) {
    const { element } = this;
    Object.assign(element, { className: "plot", tabIndex: 0, role: "application", ariaLabel: label });
    element.append(this.#axes, this.#canvas);
    element.onpointerdown = (event) => this.#press(event);
    element.onkeydown = (event) => this.#key(event);
    element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => this.#draw()).observe(element);
  }

  /** @param {Picture} picture */
  show(picture) {
    if (picture.subject !== this.#picture?.subject) this.zoom = null;
    this.#picture = picture;
    queueMicrotask(() => this.#draw()); // once the page round it has its layout
    return this.element;
  }

  /** The hand is on a slider. */
  keepUp() {
    this.#lastMove = performance.now();
  }

  /** @param {{ x: Pair, y?: Pair } | null} zoom */
  zoomTo(zoom) {
    const isSound = (/** @type {Pair} */ [from, to]) =>
      Math.abs(to - from) > 1e-9 * Math.abs(to) && Math.abs(to - from) < 1e12;
    if (zoom && !isSound(zoom.x)) return;
    this.zoom = zoom && (this.#picture?.zoomsTimeOnly ? { x: zoom.x } : zoom);
    redraw();
  }

  #draw() {
    const picture = this.#picture;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!picture || !width) return;
    const bottom = height - MARGIN.b - (picture.strip ? stripHeight(height) : 0);
    const x = new Axis(picture.x.isLog, this.zoom?.x ?? picture.x.range, [MARGIN.l, width - MARGIN.r]);
    const y = new Axis(picture.y.isLog, this.zoom?.y ?? picture.y.range, [bottom, MARGIN.t]);
    this.#frame = { x, y };
    this.element.style.cursor = picture.cursor;
    this.#paint(picture, this.#frame, width, height);

    const view = JSON.stringify([picture.subject, x, y, picture.x.label, picture.y.label]);
    const drawn = [view, ...picture.source];
    if (drawn.every((part, index) => part === this.#drawn[index])) return;
    clearTimeout(this.#timer);
    // A zoom cannot wait for the hand to rest, but need not have new axes in every frame.
    const isZoomed = view !== this.#drawn[0];
    const wait = (isZoomed ? this.#lastAxes : this.#lastMove) + REST - performance.now();
    if (wait > 0) {
      this.#timer = setTimeout(() => this.#draw(), wait);
      return;
    }
    this.#drawn = drawn;
    this.#lastAxes = performance.now();
    const layout = layoutOf({ ...picture.x, range: x.range }, { ...picture.y, range: y.range }, picture.strip, height);
    Plotly.react(this.#axes, picture.traces(), { ...layout, width, height }, { staticPlot: true });
  }

  /** @param {Picture} picture @param {Frame} frame @param {number} width @param {number} height */
  #paint(picture, frame, width, height) {
    const [left, right] = frame.x.pixels, [bottom, top] = frame.y.pixels;
    const canvas = this.#canvas,
      size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
    picture.paint(pen, frame);
  }

  /** @param {MouseEvent} event @returns {Spot} */
  #spot(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  /** With Shift, or the middle button, a drag pans. @param {PointerEvent} event */
  #press(event) {
    const { element } = this, frame = this.#frame, from = this.#spot(event);
    if (!frame || event.button > 1) return;
    const pans = event.shiftKey || event.button === 1;
    this.gesture = pans ? null : { from, to: from, isClick: true };
    element.setPointerCapture(event.pointerId);
    element.onpointermove = (event) => {
      const to = this.#spot(event);
      if (pans) this.zoomTo({ x: frame.x.panned(from.x - to.x), y: frame.y.panned(from.y - to.y) });
      if (!this.gesture) return;
      this.gesture = { from, to, isClick: this.gesture.isClick && Math.hypot(to.x - from.x, to.y - from.y) < CLICK };
      this.keepUp();
      if (!this.gesture.isClick) this.#picture?.onDrag?.(this.gesture, frame);
      redraw();
    };
    element.onpointerup = element.onpointercancel = () => {
      const { gesture } = this;
      this.gesture =
        element.onpointermove =
        element.onpointerup =
        element.onpointercancel =
          null;
      if (gesture) this.#picture?.onDrop?.(gesture, frame);
      redraw();
    };
  }

  /** @param {number} factor @param {Spot=} about */
  #magnify(factor, about) {
    if (!this.#frame) return;
    const { x, y } = this.#frame;
    this.zoomTo({ x: x.zoomed(factor, about?.x), y: y.zoomed(factor, about?.y) });
    x.range = this.zoom?.x ?? x.range; // for a further turn of the wheel within this frame
    y.range = this.zoom?.y ?? y.range;
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const notches = event.deltaMode ? Math.sign(event.deltaY) : event.deltaY / 100;
    if (!this.gesture) this.#magnify(ZOOM_STEP ** -Math.max(-2, Math.min(notches, 2)), this.#spot(event));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const frame = this.#frame, onArrow = this.#picture?.onArrow;
    if (!frame || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const [across, up] = ARROWS[/** @type {keyof ARROWS} */ (event.key)];
      if (onArrow && !event.shiftKey) onArrow(across, up);
      else this.zoomTo({ x: frame.x.panned(across * PAN_STEP), y: frame.y.panned(-up * PAN_STEP) });
    } else if ("+=-".includes(event.key)) this.#magnify(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (event.key === "0") this.zoomTo(null);
    else return;
    event.preventDefault();
  }
}
