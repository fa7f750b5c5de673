// Strokes that the parts of the picture share.

/** @typedef {CanvasRenderingContext2D} Context */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */

export const [BAND, FAINT] = ["rgba(128,138,150,.1)", "rgba(128,138,150,.4)"];
export const TEXT_FONT = '"Source Sans", "Segoe UI", "Noto Sans", sans-serif';
const LABEL_FONT = '"Charis SIL", "Segoe UI", "Noto Sans", "Lucida Grande", sans-serif';
const graphemes = new Intl.Segmenter();

/** @param {HTMLCanvasElement} canvas */
export const contextOf = (canvas) => /** @type {Context} */ (canvas.getContext("2d"));

/**
 * An empty canvas of this size in CSS pixels, as sharp as the screen allows.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function cleared(canvas, width, height) {
  const size = [width, height].map((pixels) => Math.max(1, Math.round(pixels * devicePixelRatio)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const context = contextOf(canvas);
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.textBaseline = "middle";
  return context;
}

/**
 * @param {Context} context
 * @param {string} colour
 * @param {[left: number, top: number, width: number, height: number]} rectangle
 */
export function fill(context, colour, ...rectangle) {
  context.fillStyle = colour;
  context.fillRect(...rectangle);
}

/**
 * @param {Context} context
 * @param {string} text
 * @param {{x: number, y: number, colour: string, align: CanvasTextAlign, font?: string, room?: number}} style
 */
export function write(context, text, { x, y, colour, align, font = "12px", room }) {
  Object.assign(context, { fillStyle: colour, textAlign: align, font: `${font} ${TEXT_FONT}` });
  context.fillText(text, x, y, room);
}

/**
 * A label too long for its room is made smaller, then narrower, then cut short. It is never left out.
 * @param {Context} context
 * @param {string} label
 * @param {{x: number, y: number, room: number, colour: string}} style
 */
export function writeLabel(context, label, { x, y, room, colour }) {
  let text = label.replace(/\s+/g, " ").slice(0, 400);
  Object.assign(context, { fillStyle: colour, textAlign: "center", font: `16px ${LABEL_FONT}` });
  if (context.measureText(text).width > room) context.font = `13px ${LABEL_FONT}`;
  const share = (1.3 * room) / context.measureText(text).width;
  if (share < 1) {
    const letters = [...graphemes.segment(text)].map((part) => part.segment);
    const kept = Math.max(1, Math.floor(share * letters.length) - 1);
    if (letters.length > 3) text = letters.slice(0, kept).join("") + "…";
  }
  context.fillText(text, x, y, Math.max(room, 4));
}

/**
 * @param {Context} context
 * @param {Float32Array[]} extremes The lowest and the highest value in each column.
 * @param {Box} box
 * @param {string} colour
 */
export function drawWave(context, [lows, highs], box, colour) {
  const peak = 1.05 * Math.max(0.02, ...highs, ...lows.map(Math.abs));
  /** @param {number} value */
  const y = (value) => box.top + (box.height / 2) * (1 - value / peak);
  const step = box.width / lows.length;
  context.beginPath();
  highs.forEach((high, at) => context.lineTo(box.left + (at + 0.5) * step, y(high) - 0.45));
  for (let at = lows.length; at--;) context.lineTo(box.left + (at + 0.5) * step, y(lows[at]) + 0.45);
  context.fillStyle = colour;
  context.fill();
}
