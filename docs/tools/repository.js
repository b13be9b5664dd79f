// Finds the files of the repository. Every path here is relative to its root and has forward slashes.

import fs from "node:fs";
import { posix } from "node:path";

/** Makes the root the working folder. The scripts run from their copy in target/book-tools. */
export function enterRepository() {
  process.chdir(`${import.meta.dirname}/../..`);
}

export const BOOK = "target/book";

/** @param {string} file */
export function read(file) {
  return fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
}

/** @param {string} path */
export function isFolder(path) {
  return fs.statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/**
 * The entries of a folder, without hidden files and the output of builds.
 * @param {string} folder
 */
export function entries(folder) {
  const names = fs.readdirSync(folder).filter((name) => !/^(\..*|target|node_modules|__pycache__)$/.test(name));
  return names.sort().map((name) => posix.join(folder, name));
}

/**
 * The files below a folder whose names have this ending.
 * @param {string} folder
 * @param {string} ending
 * @returns {string[]}
 */
export function filesUnder(folder, ending) {
  return entries(folder).flatMap((path) => {
    if (isFolder(path)) return filesUnder(path, ending);
    return path.endsWith(ending) ? [path] : [];
  });
}

/** The Markdown files of the book. */
export function pages() {
  return filesUnder("docs", ".md").filter((page) => page !== "docs/SUMMARY.md");
}

/** The Markdown files outside the book. */
export function readmes() {
  return ["README.md", ...filesUnder("crates", ".md")];
}

/** The folders of the packages. */
export function packages() {
  return [".", ...entries("crates")];
}

/**
 * The path and the fragment that a link in `file` names, or nothing if the link leaves the repository.
 * @param {string} file
 * @param {string} link
 */
export function resolve(file, link) {
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(link)) return undefined;
  const [address, fragment = ""] = link.split("#");
  const relative = decodeURIComponent(address.split("?")[0]);
  const path = relative ? posix.join(posix.dirname(file), relative).replace(/\/$/, "") : file;
  return { path, fragment: decodeURIComponent(fragment) };
}

/**
 * The file in the built book that shows a path of the repository.
 * Pages and pictures keep their places, and anything else gets a page under source/.
 * @param {string} path
 */
export function placeInBook(path) {
  if (isFolder(path)) {
    const readme = posix.join(path, "README.md");
    if (readme.startsWith("docs/") && fs.existsSync(readme)) return placeInBook(readme);
    return posix.join("source", path, "index.html");
  }
  // mdBook would take an address that holds ".md" for a link to a page, and cut it there.
  if (!/^docs\/.*\.(md|png|svg|gif)$/.test(path)) return `source/${path.replace(/\.md$/, "_md")}.html`;
  return path.slice("docs/".length).replace(/(^|\/)README\.md$/, "$1index.md").replace(/\.md$/, ".html");
}

/**
 * Prints the faults, and makes the script fail if there are any.
 * @param {string[]} faults
 * @param {string} success
 */
export function report(faults, success) {
  for (const fault of faults) console.error(fault);
  if (faults.length > 0) process.exitCode = 1;
  else console.log(success);
}
