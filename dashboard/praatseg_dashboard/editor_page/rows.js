// Draws the tiers, each in its row under the sound.

import { BAND, FAINT, fill, write, writeLabel } from "./drawing.js";
import { boundaryNear, indexAt } from "./tiers.js";

/** @import { Context } from "./drawing.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Colours } from "./frame.js" */
/** @import { Picture } from "./picture.js" */
/** @import { Tier } from "./protocol.js" */
/** @typedef {{tier: Tier, top: number, height: number, isCopy: boolean}} TierRow */
/** @typedef {{context: Context, picture: Picture, editor: Editor, colours: Colours}} Scene */

const IN_DOUBT = "rgba(224,150,0,.2)";

/**
 * @param {Scene} scene
 * @param {TierRow} row
 */
export function drawName({ context, picture, editor, colours }, { tier, top, height, isCopy }) {
  const words = isCopy ? ["in the", "copy"] : tier.key[0].split(" ");
  const lines = words.length > 1 ? [words.slice(0, -1).join(" "), ...words.slice(-1)] : words;
  const isActive = tier === editor.tier;
  const colour = isCopy ? colours.doubt : isActive ? colours.accent : colours.ink;
  const { left } = picture.wave;
  lines.forEach((line, at) => {
    const y = top + height / 2 - 1 + 14 * (at - (lines.length - 1) / 2);
    const style = { x: left - 8, y, colour, font: `${isActive ? 700 : 400} 13px`, room: left - 9 };
    write(context, line.length > 13 ? `${line.slice(0, 12)}…` : line, { ...style, align: "right" });
  });
}

/**
 * @param {Scene} scene
 * @param {TierRow} row
 */
export function drawTier(scene, row) {
  const { context, picture, editor, colours } = scene;
  const { tier, top, height, isCopy } = row;
  const { items } = tier;
  const { left, width, top: soundTop } = picture.wave;
  const soundHeight = picture.soundBottom - soundTop;
  fill(context, BAND, left, top, width, height - 3);
  if (!items.length) return;
  const [first, last] = editor.view.span.map((time) => indexAt(items, time));
  const isActive = tier === editor.tier;
  const isCrowded = last - first > width / 3;
  const holdsDoubts = editor.speakers.some((speaker) => speaker.doubts === tier.key[0]);
  const moving = editor.edges.find((edge) => edge.tier === tier)?.index;
  const draft = isActive ? editor.draft : null;
  /** @type {(time: number, index: number) => number} */
  const xOf = (time, index) => picture.x(index === moving ? (editor.dragged ?? time) : time);
  let drawn = -Infinity;
  for (let index = first; index <= last; index++) {
    const [x, right] = [xOf(items[index][0], index), xOf(items[index][1], index + 1)];
    const label = (draft?.interval[0] === items[index][0] ? draft.text : items[index][2]).trim();
    if (isCopy || (holdsDoubts && label)) fill(context, IN_DOUBT, x, top, Math.max(2, right - x), height - 3);
    if (isCopy) fill(context, colours.muted, right - 0.75, top, 1.5, height - 3);
    if (label && !isCrowded) {
      const [from, to] = tier.isPoints
        ? [x - 30, x + 30]
        : [Math.max(x, left), Math.min(right, left + width)];
      const y = top + height / 2 + (tier.isPoints ? 4 : -1);
      if (to - from > 4)
        writeLabel(context, label, { x: (from + to) / 2, y, room: to - from - 3, colour: colours.ink });
    }
    if ((index === 0 && !tier.isPoints && !isCopy) || x - drawn < 1) continue;
    drawn = x;
    if (isCrowded) fill(context, FAINT, x, top, 1, height - 3);
    else
      fill(
        context,
        isActive ? colours.accent : colours.muted,
        x - 0.75,
        top,
        1.5,
        tier.isPoints ? 10 : height - 3,
      );
    if (isActive && !isCrowded) fill(context, colours.guide, x - 0.5, soundTop, 1, soundHeight);
  }
  drawDoubtful(scene, row, isCrowded);
  if (moving !== undefined) {
    const x = xOf(items[moving][0], moving);
    fill(context, colours.cursor, x - 1.75, top, 3.5, height - 3);
    if (isActive) context.fillRect(x - 0.75, soundTop, 1.5, soundHeight);
  }
}

/**
 * Doubtful boundaries are orange. On the active tier each has a triangle, which is hollow once it was visited.
 * @param {Scene} scene
 * @param {TierRow} row
 * @param {boolean} isCrowded
 */
function drawDoubtful({ context, picture, editor, colours }, { tier, top, height }, isCrowded) {
  let drawn = -Infinity;
  for (const time of tier.doubtful) {
    const x = picture.x(time);
    if (!editor.view.holds(time) || Math.abs(x - drawn) < 9 || boundaryNear(tier.items, time) < 0) continue;
    drawn = x;
    if (!isCrowded) fill(context, colours.doubt, x - 1, top, 2, height - 3);
    if (tier !== editor.tier) continue;
    if (!isCrowded)
      fill(context, colours.doubt, x - 0.6, picture.wave.top, 1.2, picture.soundBottom - picture.wave.top);
    context.fillStyle = context.strokeStyle = colours.doubt;
    const triangle = new Path2D(`M${x - 4.5} 1.5h9l-4.5 9z`);
    if (editor.seen.has(time)) context.stroke(triangle);
    else context.fill(triangle);
  }
}
