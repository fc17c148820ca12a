// Writes released.json from a built copy of a release. The files in stored/ are inputs that the same release read or wrote.
//   npx esbuild test/release/record.ts --bundle --format=esm --packages=external | node --input-type=module - FOLDER
import { rmSync, writeFileSync } from "node:fs";
import { COMMAND_LINES, declaredNames, flagsOf, install, libraryKeys, type Names, printedKeys } from "./survey.ts";

/** The words of a list such as "a (default), b or c" that begins a description, or follows a colon. */
function listedChoices(description: string): string[] {
  const plain = description.replace(/ \(default[^)]*\)|"/g, "");
  const list = /(?:^|: )((?:[\w/-]+, )+[\w/-]+(?: or [\w/-]+)?|[a-z]+ or [a-z]+) ?[[\];]/.exec(plain);
  return list ? list[1].split(/, | or /) : [];
}

const release = install(process.argv[2]);
const [flags, json]: Names[] = [{}, {}];
for (const line of COMMAND_LINES) {
  const [command] = line.split(" ");
  flags[command] ??= await flagsOf(release, command, listedChoices);
  json[line] = await printedKeys(release, line);
}
const released = { declarations: declaredNames(release), library: await libraryKeys(release), flags, json };
const lists = (names: Names): string =>
  Object.entries(names)
    .map(([key, list]) => `    ${JSON.stringify(key)}: ${JSON.stringify(list)}`)
    .join(",\n");
const sections = Object.entries(released).map(([section, names]) => `  "${section}": {\n${lists(names)}\n  }`);
writeFileSync("test/release/released.json", `{\n${sections.join(",\n")}\n}\n`);
rmSync(release.folder, { recursive: true });
