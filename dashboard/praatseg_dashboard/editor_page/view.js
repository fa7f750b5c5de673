// The part of the recording that is in view.

/** @import { Span } from "./protocol.js" */

const SHORTEST_VIEW = 0.02;
/** Seconds. A wider view has no spectrogram. */
export const LONGEST_DETAIL = 30;
/** Seconds. Boundaries are hard to judge in a view wider than the first, so the editor zooms to the second. */
const [WIDEST_CLOSE_VIEW, CLOSE_VIEW] = [5, 2];

export class View {
  /** @type {Span} The whole recording. */
  domain = [0, 1];
  /** @type {Span} */
  span = [0, 1];

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  get width() {
    return this.span[1] - this.span[0];
  }

  get centre() {
    return (this.span[0] + this.span[1]) / 2;
  }

  get isWhole() {
    return this.width >= this.domain[1] - this.domain[0] - 1e-9;
  }

  /** @param {number | null} time */
  holds(time) {
    return time !== null && time >= this.span[0] && time <= this.span[1];
  }

  /** @param {number} centre */
  show(centre, width = this.width) {
    const [first, last] = this.domain;
    const allowed = Math.min(last - first, Math.max(SHORTEST_VIEW, width));
    const start = Math.max(first, Math.min(last - allowed, centre - allowed / 2));
    this.span = [start, start + allowed];
    this.onChange();
  }

  /**
   * Scrolls only if the time is out of view, or at its very edge.
   * @param {number} time
   */
  reveal(time) {
    if (Math.abs(time - this.centre) > 0.45 * this.width) this.show(time);
  }

  /**
   * Brings a span into view, whole and close enough to judge.
   * @param {number} start
   */
  closeUp(start, end = start) {
    const [centre, needed] = [(start + end) / 2, 1.3 * (end - start)];
    if (this.width > WIDEST_CLOSE_VIEW || this.width < needed)
      this.show(centre, Math.max(CLOSE_VIEW, needed));
    else if (Math.abs(centre - this.centre) + (end - start) / 2 > 0.45 * this.width) this.show(centre);
  }

  /**
   * @param {number} factor
   * @param {number} anchor This time keeps its place on the screen.
   */
  zoomAt(factor, anchor) {
    if (factor < 1 && this.width <= 1.001 * SHORTEST_VIEW) return;
    this.show(anchor + (this.centre - anchor) * factor, this.width * factor);
  }

  /** @param {number} share Of the view's width. */
  scroll(share) {
    this.show(this.centre + share * this.width);
  }
}
