// Checks what can be checked before the book is built: formulas, links to files, includes and lists of pages.

import { createHash } from "node:crypto";
import fs from "node:fs";
import { posix } from "node:path";

import { typeset } from "./formulas.js";
import { docComments, lineBreaks, links, split } from "./markdown.js";
import { enterRepository, filesUnder, packages, pages, read, readmes, report, resolve } from "./repository.js";

/**
 * @param {string} file
 * @param {string} markdown
 */
function* formulaFaults(file, markdown) {
  const lines = markdown.split("\n");
  for (const piece of split(markdown)) {
    if (piece.kind === "prose") {
      for (const dollar of piece.source.matchAll(/(?<!\\)\$+/g)) {
        const line = piece.line + lineBreaks(piece.source.slice(0, dollar.index));
        yield `${file}:${line}: stray dollar sign; write a formula as $\`x\`$ or in a math block`;
      }
    }
    if (!piece.kind.endsWith("-math")) continue;
    if (/^\s*\|/.test(lines[piece.line - 1]) && piece.content.includes("|")) {
      yield `${file}:${piece.line}: a bar in a formula ends the table's cell; write \\lvert and \\rvert`;
    }
    try {
      typeset(piece);
    } catch (error) {
      yield `${file}:${piece.line}: broken formula: ${error instanceof Error ? error.message : error}`;
    }
  }
}

/** @param {string} file */
function* linkFaults(file) {
  for (const { address, line } of links(read(file))) {
    const target = resolve(file, address);
    if (!target) continue;
    if (address.startsWith("/") || /^(\.\.|target)(\/|$)/.test(target.path)) {
      yield `${file}:${line}: ${address} is not a relative link to a file of the repository`;
    } else if (!fs.existsSync(target.path)) {
      yield `${file}:${line}: ${address} does not exist`;
    }
  }
}

/**
 * mdBook includes nothing, and does not say so, when an anchor is missing.
 * @param {string} page
 */
function* includeFaults(page) {
  const markdown = read(page);
  for (const match of markdown.matchAll(/(?<!\\)\{\{\s*#(?:rustdoc_)?include\s+([^:}\s]+)(?::([^}\s]*))?\s*\}\}/g)) {
    const [, relative, anchor] = match;
    const place = `${page}:${1 + lineBreaks(markdown.slice(0, match.index))}`;
    const file = posix.join(posix.dirname(page), relative);
    if (!fs.existsSync(file)) {
      yield `${place}: the included file ${relative} does not exist`;
    } else if (anchor && /^[\d:]+$/.test(anchor)) {
      yield `${place}: include ${relative} by an anchor, because line numbers go stale unnoticed`;
    } else if (anchor) {
      const marks = [...read(file).matchAll(/(ANCHOR(?:_END)?):\s*([\w-]+)/g)].filter((mark) => mark[2] === anchor);
      if (marks.map((mark) => mark[1]).join() !== "ANCHOR,ANCHOR_END") {
        yield `${place}: ${file} needs one "ANCHOR: ${anchor}" and, after it, one "ANCHOR_END: ${anchor}"`;
      }
    }
  }
}

function* summaryFaults() {
  const summary = "docs/SUMMARY.md";
  const listed = links(read(summary)).map(({ address }) => resolve(summary, address)?.path);
  for (const page of pages()) {
    if (!listed.includes(page)) yield `${page}: the page is missing from ${summary}`;
  }
}

function* doctestFaults() {
  const library = read("src/lib.rs");
  for (const page of ["README.md", ...pages()]) {
    const languages = split(read(page)).flatMap((piece) => (piece.kind === "block" ? [piece.language ?? ""] : []));
    const hasRust = languages.some((language) => /^(rust\b|$)/.test(language) && !/\bignore\b/.test(language));
    if (hasRust && !library.includes(`#[doc = include_str!("../${page}")]`)) {
      yield `${page}: its Rust code never runs; add the page to \`mod manual\` in src/lib.rs`;
    }
  }
}

/** docs.rs must load the KaTeX that the formulas were checked with. */
function* rustdocHeaderFaults() {
  const file = "docs/tools/rustdoc-header.html";
  const header = read(file);
  const katex = `${import.meta.dirname}/node_modules/katex`;
  const { version } = JSON.parse(read(`${katex}/package.json`));
  for (const name of ["katex.min.css", "katex.min.js"]) {
    const hash = createHash("sha384").update(fs.readFileSync(`${katex}/dist/${name}`)).digest("base64");
    const expected = `katex@${version}/dist/${name}" integrity="sha384-${hash}"`;
    if (!header.includes(expected)) yield `${file}: it must load ${expected}`;
  }
  for (const folder of packages().filter((folder) => fs.existsSync(`${folder}/src/lib.rs`))) {
    const manifest = posix.join(folder, "Cargo.toml");
    if (/^doc = false$/m.test(read(manifest))) continue;
    const name = /"--html-in-header", "([^"]+)"/.exec(read(manifest))?.[1];
    const path = posix.join(folder, name ?? "");
    if (!name || !fs.existsSync(path) || read(path) !== header) {
      yield `${manifest}: [package.metadata.docs.rs] must name a link to ${file}, as the other crates do`;
    }
  }
}

enterRepository();
const markdownFiles = ["docs/SUMMARY.md", ...pages(), ...readmes()];
const rustFiles = ["src", "examples", "crates"].flatMap((folder) => filesUnder(folder, ".rs"));
report(
  [
    ...markdownFiles.flatMap((file) => [...formulaFaults(file, read(file)), ...linkFaults(file)]),
    ...rustFiles.flatMap((file) => [...formulaFaults(file, docComments(read(file)))]),
    ...pages().flatMap((page) => [...includeFaults(page)]),
    ...summaryFaults(),
    ...doctestFaults(),
    ...rustdocHeaderFaults(),
  ],
  `Checked ${markdownFiles.length} Markdown files and the doc comments of ${rustFiles.length} Rust files.`,
);
