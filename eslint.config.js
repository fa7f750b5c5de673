import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "dist/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-param-reassign": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      // Labels and file names are users' text, which must never become markup or code.
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  // These are plain scripts, so that a saved page can hold them. They share their names, and Plotly's.
  {
    files: ["praatseg/plots/*.js", "dashboard/*/widgets/viewer_page/*.js"],
    languageOptions: { sourceType: "script" },
  },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
