// What the mouse does in the picture, and in the outline of the whole sound.

import { allowedTime, boundaryNear, indexAt } from "./tiers.js";

/** @import { Editor } from "./editor.js" */
/** @import { Picture } from "./picture.js" */

/** The pixels that the mouse may move during a click. */
const SLACK = 3;

/**
 * What lies under the mouse. In the sound, that is a boundary of the active tier.
 * @param {Editor} editor
 * @param {Picture} picture
 * @param {MouseEvent} event
 */
function hitBy(editor, picture, { offsetX, offsetY }) {
  const [time, row] = [picture.timeAt(offsetX), picture.rowAt(offsetY)];
  const tier = row?.tier ?? editor.tier;
  const isInside = editor.view.holds(time);
  const isFixed = Boolean(row?.isCopy || tier?.isPoints);
  let boundary = -1;
  if (tier && !isFixed && isInside) {
    // The middle of even a short segment stays clickable.
    const [start, end] = tier.items[indexAt(tier.items, time)];
    boundary = boundaryNear(tier.items, time, Math.min(picture.grip, (end - start) / 3));
  }
  return { x: offsetX, time, isOnTier: Boolean(row), tier, boundary, isInside, isFixed, hasMoved: false };
}

/**
 * @param {Editor} editor
 * @param {Picture} picture
 * @param {{label: () => void, add: () => void}} commands
 */
export function listenToMouse(editor, picture, commands) {
  const { canvas, map } = picture;
  const { view } = editor;
  /** @type {ReturnType<typeof hitBy> | null} */
  let press = null;

  canvas.onpointerdown = (event) => {
    if (event.button !== 0 || !editor.sound) return;
    canvas.focus({ preventScroll: true });
    const hit = hitBy(editor, picture, event);
    const { tier, time } = hit;
    if (hit.isFixed) return;
    if (!hit.isInside) return editor.select({ tier });
    press = hit;
    canvas.setPointerCapture(event.pointerId);
    if (tier && hit.boundary > 0) editor.selectBoundary(tier, hit.boundary, event.altKey);
    else if (tier && hit.isOnTier) editor.selectInterval(tier, indexAt(tier.items, time), time);
    else editor.select({ cursor: time });
  };
  canvas.onpointermove = (event) => {
    if (!editor.sound) return;
    if (!press) {
      canvas.style.cursor = hitBy(editor, picture, event).boundary > 0 ? "ew-resize" : "";
      return;
    }
    press.hasMoved ||= Math.abs(event.offsetX - press.x) >= SLACK;
    if (!press.hasMoved) return;
    const time = Math.min(view.span[1], Math.max(view.span[0], picture.timeAt(event.offsetX)));
    if (editor.edges.length && editor.cursor !== null) {
      editor.dragged = allowedTime(editor.edges, editor.cursor + time - press.time);
      editor.onChange();
    } else if (press.boundary < 0)
      editor.select({ span: [Math.min(press.time, time), Math.max(press.time, time)] });
  };
  canvas.onpointerup = canvas.onpointercancel = () => {
    if (editor.dragged !== null) editor.moveBoundary(editor.dragged);
    else if (press?.isOnTier && !press.hasMoved && editor.interval !== null) editor.play();
    press = null;
  };
  canvas.ondblclick = (event) => {
    const hit = hitBy(editor, picture, event);
    if (hit.boundary < 0 && hit.isInside && !hit.isFixed) commands[hit.isOnTier ? "label" : "add"]();
  };
  /** @param {WheelEvent} event */
  function turnWheel(event) {
    const isSideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    const isZoom = event.ctrlKey || event.metaKey;
    const hasHiddenTiers = picture.stage.scrollHeight > picture.stage.clientHeight;
    if (!isZoom && !isSideways && hasHiddenTiers) return;
    event.preventDefault();
    const pixels = (event.deltaX + event.deltaY) * (event.deltaMode ? 30 : 1);
    if (isZoom)
      view.zoomAt(Math.exp(Math.max(-40, Math.min(40, pixels)) / 100), picture.timeAt(event.offsetX));
    else view.scroll(pixels / picture.width);
  }
  canvas.addEventListener("wheel", turnWheel, { passive: false });

  map.onpointerdown = map.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    if (event.type === "pointerdown") map.setPointerCapture(event.pointerId);
    const [first, last] = view.domain;
    if (map.hasPointerCapture(event.pointerId))
      view.show(first + (event.offsetX / map.clientWidth) * (last - first));
  };
}
