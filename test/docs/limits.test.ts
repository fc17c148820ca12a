import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { formatBytes, LIMIT_TABLE } from "../../src/model/limits.ts";

const count = (most: number) => (most < 1e10 ? most.toLocaleString("en") : most.toExponential().replace("+", ""));

test("the manual's table of limits is the code's; vitest -u rewrites it", async () => {
  const page = fileURLToPath(new URL("../../docs/limits.md", import.meta.url));
  const rows = [
    ["Of", "What", "At most"],
    ...Object.entries(LIMIT_TABLE).map(([key, [of, what, most]]) => [
      of,
      what,
      key.endsWith("Bytes") ? formatBytes(most) : count(most),
    ]),
  ];
  // Padded as the formatter pads a table.
  const widths = rows[0].map((_, n) => Math.max(...rows.map((row) => row[n].length)));
  const table = rows
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map((row) => `| ${row.map((text, n) => text.padEnd(widths[n])).join(" | ")} |\n`)
    .join("");
  await expect(readFileSync(page, "utf8").replace(/^(\|.*\n)+/m, table)).toMatchFileSnapshot(page);
});
