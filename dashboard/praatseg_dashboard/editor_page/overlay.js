// Draws the tracks on the spectrogram, as Praat does: formants in red, and pitch in blue on a scale of its own.

import { byId, byIdAs, element } from "./dom.js";
import { write } from "./drawing.js";
import { WIDEST_WITH_TRACKS } from "./tracks.js";

/** @import { Scene } from "./rows.js" */
/** @import { Tracks } from "./tracks.js" */

const [FORMANT, EXCLUDED, PITCH] = ["#f0281e", "#9aa6b2", "#1e6bff"];
/** Hz. Pitch is drawn in semitones over the upper half of the spectrogram, clear of the formants. */
const [LOWEST_PITCH, HIGHEST_PITCH] = [60, 600];

/** @param {number} hertz */
const pitchHeight = (hertz) =>
  0.5 + Math.log(hertz / LOWEST_PITCH) / Math.log(HIGHEST_PITCH / LOWEST_PITCH) / 2;

/**
 * @param {Scene} scene
 * @param {Tracks} tracks
 */
export function drawTracks({ context, picture, editor, colours }, tracks) {
  const { left, top, width, height } = picture.spectrum;
  const { data, isOn, failure } = tracks;
  const corner = { x: left + width - 4, align: /** @type {const} */ ("right"), font: "600 12px" };
  const hint =
    editor.view.width > WIDEST_WITH_TRACKS ? `Zoom in to ${WIDEST_WITH_TRACKS} s to see the tracks` : failure;
  if (isOn && hint) write(context, hint, { ...corner, y: top - 8, colour: colours.doubt, room: width });
  if (!data || !editor.sound) return;

  /**
   * @param {[time: number, hertz: number | null][]} points A null breaks the line.
   * @param {(hertz: number) => number} heightOf As a share of the spectrogram's height.
   * @param {string} colour
   */
  function drawLine(points, heightOf, colour) {
    const path = new Path2D();
    points.forEach(([time, hertz], index) => {
      if (hertz === null) return;
      const [x, y] = [picture.x(time), top + height * (1 - heightOf(hertz))];
      if (points[index - 1]?.[1]) path.lineTo(x, y);
      else path.moveTo(x, y);
    });
    // The pale edge keeps the line visible on a dark band.
    Object.assign(context, {
      lineJoin: "round",
      lineCap: "round",
      lineWidth: 3.5,
      strokeStyle: colours.paper,
    }).stroke(path);
    Object.assign(context, { lineWidth: 2, strokeStyle: colour }).stroke(path);
  }

  const highest = editor.sound.rate / 2;
  context.save();
  drawLine(data.pitch, pitchHeight, PITCH);
  for (const vowel of data.vowels) {
    const { correction, times } = vowel;
    for (const formant of vowel.candidates[
      typeof correction === "number" ? correction : tracks.automatic(vowel)
    ]) {
      drawLine(
        formant.map((hertz, at) => [times[at], hertz]),
        (hertz) => hertz / highest,
        correction === "excluded" ? EXCLUDED : FORMANT,
      );
    }
  }
  context.restore();
  for (const hertz of [100, 200, 400]) {
    write(context, `${hertz} Hz`, {
      ...corner,
      y: top + height * (1 - pitchHeight(hertz)),
      colour: PITCH,
    });
  }
}

/**
 * The button for the tracks and, while a vowel is selected, the choice of its ceiling.
 * @param {Tracks} tracks
 */
export function showTrackControls(tracks) {
  const [vowel, field] = [tracks.selected, byIdAs("ceiling", HTMLSelectElement)];
  byId("tracks").ariaPressed = String(tracks.isOn);
  byId("vowel").hidden = !vowel || tracks.session.editor.isLocked;
  if (!vowel) return;
  const automatic = `Automatic: ${tracks.automatic(vowel)} Hz`;
  if (field.options[0]?.text !== automatic) {
    field.replaceChildren(
      element("option", { value: "null" }, automatic),
      ...Object.keys(vowel.candidates).map((ceiling) =>
        element("option", { value: ceiling }, `${ceiling} Hz`),
      ),
      element("option", { value: '"excluded"' }, "Exclude this vowel"),
    );
    field.onchange = () => tracks.choose(JSON.parse(field.value));
  }
  if (field.value !== JSON.stringify(vowel.correction)) field.value = JSON.stringify(vowel.correction);
}
