// One axis of a plot: between values and pixels.

const PADDING = 0.05; // of the range, at each end
const MOST_DECADES = 12;

export class Axis {
  /** @param {boolean} isLog @param {Pair} range In decades on a log axis. @param {Pair} pixels Of the range's ends. */
  constructor(isLog, range, pixels) {
    this.isLog = isLog;
    this.range = range;
    this.pixels = pixels;
  }

  /** NaN for what the axis cannot show. @param {number | null} value */
  pixel(value) {
    const [from, to] = this.range, [first, last] = this.pixels;
    return first + (last - first) * (scaled(value, this.isLog) - from) / (to - from);
  }

  /** @param {number} pixel */
  place(pixel) {
    const [from, to] = this.range, [first, last] = this.pixels;
    return from + (to - from) * (pixel - first) / (last - first);
  }

  /** @param {number} pixel */
  value(pixel) {
    return this.isLog ? 10 ** this.place(pixel) : this.place(pixel);
  }

  /** The range, magnified about a pixel. @param {number} factor @param {number} pixel @returns {Pair} */
  zoomed(factor, pixel = (this.pixels[0] + this.pixels[1]) / 2) {
    const centre = this.place(pixel);
    return [centre + (this.range[0] - centre) / factor, centre + (this.range[1] - centre) / factor];
  }

  /** The range, moved by some pixels. @param {number} pixels @returns {Pair} */
  panned(pixels) {
    return [this.place(this.pixels[0] + pixels), this.place(this.pixels[1] + pixels)];
  }
}

/** @param {number | null} value @param {boolean} isLog */
const scaled = (value, isLog) => (value === null || (isLog && value <= 0) ? NaN : isLog ? Math.log10(value) : value);

/** A range that holds these values. @param {Numbers} values @param {boolean} isLog @param {number} decades At most. @returns {Pair} */
export function rangeOf(values, isLog, decades = MOST_DECADES) {
  const places = values.map((value) => scaled(value, isLog)).filter(Number.isFinite);
  if (!places.length) return [0, 1];
  const high = places.reduce((a, b) => Math.max(a, b));
  const low = Math.max(places.reduce((a, b) => Math.min(a, b)), isLog ? high - decades : -Infinity);
  const padding = PADDING * (high - low || Math.abs(high) || 1);
  return [low - padding, high + padding];
}
