// Fits the editor into the dashboard's page: its colours, its font and its height.

import { setHeight } from "./server.js";

/** @import { Theme } from "./server.js" */
/** @typedef {ReturnType<typeof useTheme>} Colours */

const LEAST_HEIGHT = 520;

/**
 * Gives the page the colours of a theme, and returns those for the canvas.
 * @param {Theme} theme
 */
export function useTheme(theme) {
  const root = document.documentElement;
  const given = {
    ink: theme.textColor,
    paper: theme.backgroundColor,
    panel: theme.secondaryBackgroundColor,
    accent: theme.primaryColor,
  };
  for (const [name, colour] of Object.entries(given)) root.style.setProperty(`--${name}`, colour);
  const inkValues = (getComputedStyle(document.body).color.match(/[\d.]+/g) ?? []).map(Number);
  const isDark = root.classList.toggle("dark", inkValues[0] + inkValues[1] + inkValues[2] > 384);
  return {
    ...given,
    inkValues,
    accent: isDark ? "#62b0f0" : given.accent,
    muted: isDark ? "#9aa6b2" : "#66727f",
    guide: isDark ? "rgba(98,176,240,.7)" : "rgba(27,111,181,.65)",
    cursor: isDark ? "#ff7ad1" : "#c4128a",
    doubt: getComputedStyle(root).getPropertyValue("--doubt"),
  };
}

/** Uses the font that Streamlit serves to the page around the editor. */
export function borrowFont() {
  for (const { href, cssRules } of parent.document.styleSheets) {
    if (!href) continue;
    for (const { cssText } of cssRules) {
      if (!cssText.startsWith("@font-face") || !cssText.includes("Source Sans")) continue;
      const rule = cssText.replace(/url\("(.*?)"\)/g, (_, address) => `url("${new URL(address, href)}")`);
      document.styleSheets[0].insertRule(rule);
    }
  }
}

/** The editor fills the window from where it begins. */
export function fillWindow() {
  if (!frameElement?.isConnected) return;
  const top = frameElement.getBoundingClientRect().top + (frameElement.closest("section")?.scrollTop ?? 0);
  const height = Math.round(Math.max(LEAST_HEIGHT, parent.innerHeight - top - 12));
  if (height !== innerHeight) setHeight(height);
}

/** Whether the user is typing or choosing something, in the editor or around it. */
export function isUserBusy() {
  const isTyping = [document, parent.document].some((one) =>
    one.activeElement?.matches("input:not([type=checkbox]), textarea"),
  );
  return isTyping || parent.document.querySelector("[role=dialog]") !== null;
}
