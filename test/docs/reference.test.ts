import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { caseSchema } from "../../src/flow/problem/case/schema.ts";
import { run } from "../cli/run.ts";
import { PAGES, prose, ROOT, read } from "./pages.ts";

const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);
const manifest = JSON.parse(read("package.json"));

/** What stands before the first second-level heading, under "", and what stands under each. */
function sections(page: string) {
  const [opening, ...rest] = prose(page).split(/^## /m);
  return Object.fromEntries([["", opening], ...rest.map((text) => [text.split("\n")[0], text])]);
}

/** As GitHub makes them. */
const anchors = (page: string) =>
  matches(prose(page), /^#+ (.*)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replace(/ /g, "-"),
  );

test("every relative link and anchor resolves", () => {
  const broken = ["README.md", ...PAGES].flatMap((page) =>
    matches(prose(page), /\]\((?!https?:)([^)\s]+)\)/g)
      .filter((link) => {
        const [path, anchor] = link.split("#");
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchors(target).includes(anchor));
      })
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the README's table lists every page", () => {
  expect(matches(sections("README.md").Manual, /\]\((docs\/[^)]+)\)/g).sort()).toEqual([...PAGES].sort());
});

test("the files and folders that the architecture names exist", () => {
  const paths = matches(prose("docs/architecture.md"), /`((?:src|cli|upscale|reproduce|datasets|test)\/[\w./-]*)`/g);
  expect(paths.length).toBeGreaterThan(0);
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test("the command page has every command and option of the help, and no others", { timeout: 60_000 }, () => {
  const { "": common, ...commands } = sections("docs/commands.md");
  expect(Object.keys(commands).sort()).toEqual(
    matches(run(["--help"]).stdout, /^ {2}permea ([\w-]+).* {2}\S/gm).sort(),
  );
  const optionsIn = (text: string) => matches(text, /--(?:no-)?([a-z][a-z\d-]*)/g);
  const offered = new Set<string>();
  for (const [command, text] of Object.entries(commands)) {
    const options = matches(run([command, "--help"]).stdout, /^ {2}(?:-\w, | {4})--([\w-]+)/gm);
    expect(options, command).toContain("json");
    expect(optionsIn(common + text), command).toEqual(expect.arrayContaining(options));
    for (const option of options) offered.add(option);
  }
  expect(optionsIn(prose("docs/commands.md")).filter((option) => !offered.has(option))).toEqual([]);
});

test("the flow page has every key of a case", () => {
  const named = matches(sections("docs/flow.md")["The case"], /`(\w+)`/g);
  expect(Object.keys(caseSchema.shape).filter((key) => !named.includes(key))).toEqual([]);
});

test.each(Object.keys(manifest.exports).filter((entry) => !entry.endsWith(".json")))(
  "the library page has every export of the entry point %s",
  (entry) => {
    const source = read(manifest.exports[entry].replace("dist/", "").replace(/js$/, "ts"));
    expect(source.match(/^export (?!(type )?\{|\* from "\.\/multigrid\.ts").*/gm)).toBeNull();
    const exported = matches(source, /\{([^}]*)\}/g).flatMap((list) => matches(list, /(\w+)\s*(?:,|$)/g));
    const named = matches(sections("docs/api.md")[entry.replace(".", "permea")], /`(\w+)[`(]/g);
    expect(exported.length).toBeGreaterThan(0);
    expect(exported.filter((name) => !named.includes(name))).toEqual([]);
  },
);

test("the bibliography has every work that the code or the manual cites", () => {
  const works = [...read("docs/bibliography.md").matchAll(/^- \[?([^(]+) \((\d{4})\)/gm)];
  const sources = ["src", "geostat", "upscale", "reproduce", "cli", "bench", "examples", "test", "datasets"].flatMap(
    (folder) =>
      readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
        .filter((name) => /\.(ts|yaml)$/.test(name))
        .map((name) => join(folder, name)),
  );
  const citation = /\b(\p{Lu}\p{Ll}\p{L}+)(?:'s| et al\.| and others)? \(?((?:19|20)[0-9]{2})(?=[),;: ]|\.(?!\d))/gu;
  // The page of papers holds full citations, in which a journal or a place stands before the year.
  const pages = PAGES.filter((page) => !/papers|bibliography/.test(page));
  const cited = [...sources, ...pages].flatMap((file) => [...read(file).matchAll(citation)]);
  const unknown = cited.filter(([, name, year]) => !works.some((work) => work[1].includes(name) && work[2] === year));
  expect(cited.length).toBeGreaterThan(works.length);
  expect(unknown.map(([text]) => text)).toEqual([]);
});

test("the citation file has the package's version and licence", () => {
  expect(parse(read("CITATION.cff"))).toMatchObject({ version: manifest.version, license: manifest.license });
});
