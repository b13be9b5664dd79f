// Typesets a formula with KaTeX.

import katex from "katex";

// GitHub refuses these commands, or they would carry over from one formula to another.
const UNPORTABLE = /\\(operatorname|tag|label|[gex]?def|(?:re)?newcommand)(?![a-zA-Z])/;

/**
 * The formula as one line of HTML. It throws an error if the formula is broken.
 * @param {import("./markdown.js").Piece} formula
 */
export function typeset({ kind, content }) {
  const unportable = UNPORTABLE.exec(content);
  if (unportable) throw new Error(`${unportable[0]} does not work on GitHub, in the book and in rustdoc alike`);
  const html = katex.renderToString(content, { displayMode: kind === "display-math", strict: "error" });
  return html.replaceAll("\n", " ");
}
