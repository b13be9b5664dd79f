// The mdBook preprocessor. It typesets the formulas, and points each link at its place in the built book.

import { posix } from "node:path";
import { json } from "node:stream/consumers";

import { typeset } from "./formulas.js";
import { replaceLinks, slug, split } from "./markdown.js";
import { enterRepository, placeInBook, resolve } from "./repository.js";

/** @typedef {{ content: string, source_path: string | null, sub_items: Item[] }} Chapter */
/** @typedef {string | { Chapter?: Chapter }} Item */

/**
 * Markdown is still parsed between inline tags, so punctuation there is written as character references.
 * @param {string} html
 */
function hideFromMarkdown(html) {
  return html.replace(/<[^>]*>|&#?\w+;|([\\`*_[\]|~!${}])/g, (all, mark) => (mark ? `&#${mark.charCodeAt(0)};` : all));
}

/**
 * @param {string} page
 * @param {string} address
 */
function addressInBook(page, address) {
  const target = resolve(page, address);
  if (!target || address.startsWith("#")) return address;
  const relative = posix.relative(posix.dirname(placeInBook(page)), placeInBook(target.path));
  return target.fragment ? `${relative}#${target.fragment}` : relative;
}

/**
 * @param {string} page
 * @param {import("./markdown.js").Piece} piece
 */
function render(page, piece) {
  switch (piece.kind) {
    case "prose":
      return replaceLinks(piece.source, (address) => addressInBook(page, address));
    case "inline-math":
      return hideFromMarkdown(typeset(piece));
    case "display-math":
      return `${piece.indent}<div>${typeset(piece)}</div>\n${piece.indent}`;
    default:
      return piece.source;
  }
}

/**
 * @param {string} page
 * @param {string} markdown
 */
function convert(page, markdown) {
  // A heading with a formula keeps the fragment that it has on GitHub.
  const withFragments = markdown.replace(/^#+ (.*\$`.*)$/gm, (line, heading) => `${line} {#${slug(heading)}}`);
  const root = posix.relative(posix.dirname(page), "docs") || ".";
  const apiLink = `**[Open the API documentation of this version.](${root}/api/eady/index.html)**`;
  const converted = split(withFragments).map((piece) => render(page, piece)).join("");
  const stylesheet = `<link rel="stylesheet" href="${root}/katex/katex.min.css">`;
  const hasApi = process.env.EADY_BOOK_HAS_API === "true";
  return `${stylesheet}\n\n${hasApi ? converted.replace("<!-- link to the API -->", apiLink) : converted}`;
}

/** @param {Item[]} items */
function convertAll(items) {
  for (const item of items) {
    const chapter = typeof item === "string" ? undefined : item.Chapter;
    if (chapter?.source_path) chapter.content = convert(`docs/${chapter.source_path}`, chapter.content);
    convertAll(chapter?.sub_items ?? []);
  }
}

// mdBook first asks whether the renderer is supported, and a plain exit says that it is.
if (process.argv[2] !== "supports") {
  enterRepository();
  const [, book] = /** @type {[unknown, { items: Item[] }]} */ (await json(process.stdin));
  convertAll(book.items);
  process.stdout.write(JSON.stringify(book));
}
