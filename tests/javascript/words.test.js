import assert from "node:assert/strict";
import { test } from "node:test";

import { parseTime, stretchText } from "../../dashboard/praatseg_dashboard/editor_page/words.js";

test("a time is read as people write it", () => {
  const times = { 212: 212, " 212,5 s": 212.5, "3:32": 212, "1:03:32.5": 3812.5, ".5s": 0.5, 0: 0 };
  for (const [text, seconds] of Object.entries(times)) assert.equal(parseTime(text), seconds);
  for (const text of ["", "s", "a:", "ma55", "-3", "1:2:3:4"]) assert.equal(parseTime(text), null);
});

test("a stretch shows its labels and the boundaries between them", () => {
  assert.equal(
    stretchText([
      [0, 0.61, "p"],
      [0.61, 1, " "],
    ]),
    "p |0.610| (blank)",
  );
});
