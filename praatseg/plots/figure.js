// Draws Plotly figures, for the dashboard and for saved pages.
/* exported themedFigure, drawFigure, fitLabels */

/** @typedef {{hovertext: string[], text?: string[], meta?: {seconds: number[], letter: number}}} Trace */
/**
 * @typedef {object} Layout
 * @property {number} height
 * @property {{range: number[]}} xaxis
 * @property {Record<"l" | "r" | "t" | "b", number>} margin
 * @property {{rows: {tier: number | null, top: number, bottom: number}[]}} meta
 */
/** @typedef {{data: Trace[], layout: Layout}} Figure */
/** @typedef {HTMLElement & Figure & {on: (event: string, listener: (change: object) => void) => void}} Plot */

/** @type {Record<"react" | "restyle" | "relayout", (plot: HTMLElement, ...changes: unknown[]) => Promise<void>>} */
const plotly = Reflect.get(window, "Plotly");

/**
 * A figure in the colours of a light or a dark page.
 * @param {string} json
 * @param {Record<string, string>} swaps The colour that takes the place of each.
 * @returns {Figure}
 */
function themedFigure(json, swaps) {
  /** @param {string} text */
  const swap = (text) => Object.entries(swaps).reduce((s, [from, to]) => s.replaceAll(from, to), text);
  return JSON.parse(json, (key, value) => {
    if (key === "colorscale")
      return value.map((/** @type {[number, string]} */ [at, colour]) => [at, swap(colour)]);
    if (typeof value !== "string") return value;
    // Users' text holds no tags, so only our own markup can match.
    if (key === "text") return value.replace(/<span style="[^"]*">/g, swap);
    return key.endsWith("color") ? swap(value) : value;
  });
}

/**
 * A trace's labels, each cut to the room that it has in a figure this wide. As `_fitted` in tiers.py.
 * @param {Trace} trace
 * @param {Layout} layout
 * @param {number} width
 */
function fittedText({ meta, hovertext }, { xaxis, margin }, width) {
  const step = (xaxis.range[1] - xaxis.range[0]) / (width - margin.l - margin.r);
  return meta?.seconds.map((seconds, at) => {
    const letters = hovertext[at].match(/(&[^;]+;|\P{M})\p{M}*/gu) ?? [];
    const room = Math.round(seconds / step / meta.letter);
    if (letters.length <= room) return hovertext[at];
    return room > 1 ? `${letters.slice(0, room - 1).join("")}…` : room ? (letters[0] ?? " ") : " ";
  });
}

/**
 * @param {HTMLElement} element
 * @param {Figure} figure
 * @param {object} config
 */
function drawFigure(element, { data, layout }, config) {
  for (const trace of data) if (trace.meta) trace.text = fittedText(trace, layout, element.clientWidth);
  element.style.height = `${layout.height}px`;
  return plotly.react(element, data, layout, config);
}

/**
 * For after a zoom, or a change of size.
 * @param {Plot} element
 */
function fitLabels(element) {
  const text = element.data.map((trace) => fittedText(trace, element.layout, element.clientWidth));
  /** @param {number} index */
  const differs = (index) => text[index]?.some((label, at) => label !== element.data[index].text?.[at]);
  const changed = [...text.keys()].filter(differs);
  if (changed.length) plotly.restyle(element, { text: changed.map((index) => text[index]) }, changed);
}
