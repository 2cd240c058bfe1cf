import js from "@eslint/js";
import html from "eslint-plugin-html";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["**/{bin,obj,target,artifacts}/"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.{ts,tsx}"] })),
  // A node's /our.js defines `our`.
  { files: ["**/*.{js,html}"], languageOptions: { globals: { ...globals.browser, our: "readonly" } } },
  { files: ["**/*.html"], plugins: { html } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
