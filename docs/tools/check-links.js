// Checks the built book: every link, fragment and picture must be there, and nothing may come from the network.

import fs from "node:fs";

import { links } from "./markdown.js";
import { BOOK, enterRepository, pages, placeInBook, read, readmes, report, resolve } from "./repository.js";

/** @type {Map<string, Set<string>>} */
const fragmentsOfPage = new Map();

/** @param {string} page */
function fragments(page) {
  const known = fragmentsOfPage.get(page);
  if (known) return known;
  const found = new Set([...read(page).matchAll(/<[^<>]* id="([^"]*)"/g)].map((match) => match[1]));
  fragmentsOfPage.set(page, found);
  return found;
}

/**
 * @param {string} path A file of the built book.
 * @param {string} fragment
 */
function exists(path, fragment) {
  if (!path.startsWith(`${BOOK}/`) || !fs.existsSync(path)) return false;
  // GitHub writes a range of lines as L10-L20.
  const parts = /^L\d+-L\d+$/.test(fragment) ? fragment.split("-") : [fragment];
  return !fragment || parts.every((part) => fragments(path).has(part));
}

/** @param {string} page */
function* pageFaults(page) {
  const built = `${BOOK}/${placeInBook(page)}`;
  const html = read(built);
  for (const [, tag, address] of html.matchAll(/<(\w+)[^<>]* (?:href|src)="([^"]*)"/g)) {
    const target = resolve(built, address);
    if (!target && tag !== "a") yield `${page}: ${address} would be loaded from the network`;
    if (target && !exists(target.path, target.fragment)) yield `${page}: the link to ${address} is broken`;
  }
}

/** @param {string} readme */
function* readmeFaults(readme) {
  for (const { address, line } of links(read(readme))) {
    const target = resolve(readme, address);
    if (target && !exists(`${BOOK}/${placeInBook(target.path)}`, target.fragment)) {
      yield `${readme}:${line}: the link to ${address} is broken`;
    }
  }
}

enterRepository();
report(
  [...pages().flatMap((page) => [...pageFaults(page)]), ...readmes().flatMap((readme) => [...readmeFaults(readme)])],
  `Checked the links of ${pages().length} pages and ${readmes().length} READMEs.`,
);
