import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "max-len": ["error", 120] } },
  { ignores: ["rustdoc-header.js", "live/*.js"], languageOptions: { globals: globals.node } },
  { files: ["rustdoc-header.js", "live/*.js"], languageOptions: { globals: globals.browser } },
];
