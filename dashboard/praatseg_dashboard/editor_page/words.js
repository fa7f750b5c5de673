// Times, counts and labels as the page words them, and times as users type them.

/** @import { Interval } from "./protocol.js" */

const TIME = /^(?:(?:(\d+):)?(\d+):)?(\d+(?:[.,]\d*)?|[.,]\d+)\s*s?$/;

/**
 * The seconds in "212", "212,5 s", "3:32" or "1:03:32.5"; null for any other text.
 * @param {string} text
 */
export function parseTime(text) {
  const [, hours = "0", minutes = "0", seconds] = TIME.exec(text.trim()) ?? [];
  if (seconds === undefined) return null;
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(",", "."));
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} label */
export const shown = (label) => label.trim() || "(blank)";

/**
 * The labels of a stretch with the boundaries between them, as in "p |0.610| a".
 * @param {Interval[]} intervals
 */
export function stretchText(intervals) {
  const parts = intervals.slice(0, 8).map(([start, , label], index) => {
    return index ? `|${start.toFixed(3)}| ${shown(label)}` : shown(label);
  });
  return parts.join(" ") + (intervals.length > parts.length ? " …" : "");
}
