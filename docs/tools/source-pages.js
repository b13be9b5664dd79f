// Writes a page for each source file or folder that the book links to, so that the built book stands alone.

import fs from "node:fs";
import { posix } from "node:path";

import { slug } from "./markdown.js";
import { BOOK, entries, isFolder, placeInBook, read } from "./repository.js";

/** @type {Record<string, string | undefined>} */
const LANGUAGES = { ".rs": "rust", ".toml": "ini", ".py": "python", ".js": "javascript", ".c": "c", ".md": "markdown" };

const STYLE = `
body { margin: 1.5em; font-family: sans-serif; }
h1 { font-size: 1.2em; }
.listing { display: flex; gap: 1em; }
.listing pre, .listing code.hljs { margin: 0; padding: 0; font: 14px/20px monospace; background: none; }
.numbers { text-align: right; user-select: none; }
.numbers a { color: gray; text-decoration: none; }
:target { background: yellow; }`;

/** @param {string} text */
function escape(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
}

/**
 * The text beside its line numbers. Lines and Markdown headings have the fragments that GitHub gives them.
 * @param {string} file
 */
function listing(file) {
  const text = read(file).trimEnd();
  if (text.includes("\0")) return "<p>This file is not text.</p>";
  const numbers = text.split("\n").map((line, index) => {
    const number = `<a id="L${index + 1}" href="#L${index + 1}">${index + 1}</a>`;
    const heading = file.endsWith(".md") ? /^#+ (.*)/.exec(line) : null;
    return heading ? `<span id="${slug(heading[1])}">${number}</span>` : number;
  });
  const code = `<code class="language-${LANGUAGES[posix.extname(file)] ?? "plaintext"}">${escape(text)}</code>`;
  return `<div class="listing"><pre class="numbers">${numbers.join("\n")}</pre><pre>${code}</pre></div>`;
}

/** @param {string} folder */
function index(folder) {
  const items = entries(folder).map((path) => {
    const address = posix.relative(posix.dirname(placeInBook(folder)), placeInBook(path));
    return `<li><a href="${escape(address)}">${escape(posix.basename(path))}</a></li>`;
  });
  return `<ul>${items.join("")}</ul>`;
}

/**
 * Writes the page of a file, or the pages of a folder and of all that it holds.
 * @param {string} path
 */
export function writeSourcePages(path) {
  const place = placeInBook(path);
  const page = `${BOOK}/${place}`;
  if (!place.startsWith("source/") || fs.existsSync(page)) return;
  const root = posix.relative(posix.dirname(page), BOOK);
  const html = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escape(path)} - eady</title>
<link rel="stylesheet" href="${root}/highlight.css">
<style>${STYLE}</style>
<h1><a href="${root}/index.html">eady</a> / ${escape(path)}</h1>
${isFolder(path) ? index(path) : listing(path)}
<script src="${root}/highlight.js"></script>
<script>hljs.initHighlighting()</script>
</html>
`;
  fs.mkdirSync(posix.dirname(page), { recursive: true });
  fs.writeFileSync(page, html);
  if (isFolder(path)) entries(path).forEach(writeSourcePages);
}
