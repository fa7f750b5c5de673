import assert from "node:assert/strict";
import { test } from "node:test";

import { CHART, howToType, turned } from "../../dashboard/praatseg_dashboard/editor_page/ipa.js";

test("every symbol of the chart can be typed with ASCII keys and the down arrow", () => {
  const symbols = Object.values(CHART).flat();
  assert.ok(symbols.length >= 166);
  for (const symbol of symbols) {
    const typed = [];
    for (const key of howToType(symbol)) {
      assert.match(key, /^[!-~↓]$/, `${symbol} needs the key ${key}`);
      typed.push(key === "↓" ? turned(typed.pop(), 1) : key);
    }
    assert.equal(typed.join(""), symbol);
  }
});

test("the up arrow goes back, and neither arrow changes a letter without relatives", () => {
  assert.deepEqual(
    [turned("ʃ", -1), turned("s", -1), turned("k", 1), turned("", 1)],
    ["s", "ʂ", undefined, undefined],
  );
});
