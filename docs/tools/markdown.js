// Splits Markdown into prose, code and formulas, so that each can be checked or replaced in place.

/**
 * @typedef {object} Piece
 * @property {"prose" | "span" | "inline-math" | "block" | "display-math"} kind
 * @property {string} source The text as it was written. The sources of all the pieces add up to the document.
 * @property {string} content The text without its fences or backticks.
 * @property {number} line The line on which it starts, counted from 1.
 * @property {string} [language] The words after the opening fence of a block.
 * @property {string} [indent] The spaces and quotation marks before the opening fence of a block.
 */

const BLOCK = /^([ >]*)(`{3,}|~{3,})([^`\n]*)\n([^]*?)^[ >]*\2[`~]* *$/gm;
// A code span may run over several lines, but not over a blank one.
const SPAN = /\$`((?:[^`\n]|\n(?! *\n))+)`\$|(?<![`\\])(`+)(?!`)((?:.|\n(?! *\n))+?)(?<!`)\2(?!`)/g;
const LINK = /(\]\(|^ *\[[^\]^][^\]]*\]: +|<(?:img|a) [^>]*?(?:src|href)=")([^\s()"]+)/gm;

/**
 * Cuts a text at the matches of a pattern.
 * @param {string} text
 * @param {RegExp} pattern
 * @param {(match: RegExpExecArray) => Omit<Piece, "line" | "source">} inside
 * @param {(gap: string) => Omit<Piece, "line">[]} between
 */
function cut(text, pattern, inside, between) {
  const pieces = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    pieces.push(...between(text.slice(end, match.index)), { ...inside(match), source: match[0] });
    end = match.index + match[0].length;
  }
  return [...pieces, ...between(text.slice(end))];
}

/** @param {string} text */
function splitProse(text) {
  return cut(
    text,
    SPAN,
    ([, formula, , code]) => (formula ? { kind: "inline-math", content: formula } : { kind: "span", content: code }),
    (gap) => [{ kind: "prose", source: gap, content: gap }],
  );
}

/**
 * @param {string} markdown
 * @returns {Piece[]}
 */
export function split(markdown) {
  const pieces = cut(
    markdown,
    BLOCK,
    ([, indent, , language, body]) => ({
      kind: language.trim() === "math" ? "display-math" : "block",
      content: body.replace(new RegExp(`^[ >]{0,${indent.length}}`, "gm"), ""),
      language: language.trim(),
      indent,
    }),
    splitProse,
  );
  let nextLine = 1;
  return pieces.map((piece) => {
    const line = nextLine;
    nextLine += lineBreaks(piece.source);
    return { ...piece, line };
  });
}

/** @param {string} text */
export function lineBreaks(text) {
  return text.split("\n").length - 1;
}

/**
 * The addresses of the links and images in a document.
 * @param {string} markdown
 */
export function links(markdown) {
  const prose = split(markdown).filter((piece) => piece.kind === "prose");
  return prose.flatMap(({ source, line }) =>
    [...source.matchAll(LINK)].map((match) => ({
      address: match[2],
      line: line + lineBreaks(source.slice(0, match.index)),
    })),
  );
}

/**
 * Changes the addresses of the links and images in a piece of prose.
 * @param {string} prose
 * @param {(address: string) => string} change
 */
export function replaceLinks(prose, change) {
  return prose.replace(LINK, (_, opening, address) => opening + change(address));
}

/**
 * The fragment that GitHub gives to a heading.
 * @param {string} heading
 */
export function slug(heading) {
  return heading.trim().toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
}

/**
 * The doc comments of a Rust file as Markdown. Other lines become blank, so that line numbers still hold.
 * @param {string} rust
 */
export function docComments(rust) {
  return rust.split("\n").map((line) => /^\s*\/\/(?:!|\/(?!\/)) ?(.*)/.exec(line)?.[1] ?? "").join("\n");
}
