// Completes the output of mdBook with KaTeX's files, the linked source files and the rustdoc.

import fs from "node:fs";
import { posix } from "node:path";

import { links } from "./markdown.js";
import { BOOK, enterRepository, filesUnder, pages, read, readmes, resolve } from "./repository.js";
import { writeSourcePages } from "./source-pages.js";

/** mdBook copies every file of docs/ that is not Markdown, including those that build the book. */
function removeTools() {
  for (const name of ["book.toml", "build", "tools"]) {
    const path = `${BOOK}/${name}`;
    const files = name === "tools" ? fs.readdirSync(path).map((file) => `${path}/${file}`) : [path];
    for (const file of files.filter((file) => !file.endsWith(".css"))) fs.rmSync(file, { recursive: true });
  }
}

function copyKatex() {
  for (const file of ["LICENSE", "dist/katex.min.css", "dist/katex.min.js", "dist/fonts"]) {
    const source = `${import.meta.dirname}/node_modules/katex/${file}`;
    fs.cpSync(source, `${BOOK}/katex/${posix.basename(file)}`, { recursive: true });
  }
}

/** The header was written for docs.rs, so its addresses are changed to those of the book's own KaTeX. */
function copyRustdoc() {
  fs.cpSync("target/doc", `${BOOK}/api`, { recursive: true });
  const remote = /"https:[^"]*\/katex@[^"]*\/dist\/([^"]+)" integrity="[^"]*" crossorigin="anonymous"/g;
  for (const page of filesUnder(`${BOOK}/api`, ".html")) {
    const root = posix.relative(posix.dirname(page), BOOK);
    fs.writeFileSync(page, read(page).replace(remote, `"${root}/katex/$1"`));
  }
}

enterRepository();
removeTools();
copyKatex();
// The READMEs count too, because the fragments of their links are checked against these pages.
for (const file of [...pages(), ...readmes()]) {
  for (const { address } of links(read(file))) {
    const target = resolve(file, address);
    if (target) writeSourcePages(target.path);
  }
}
if (process.env.EADY_BOOK_HAS_API === "true") copyRustdoc();
