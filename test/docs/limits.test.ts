import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { formatBytes, LIMIT_TABLE } from "../../src/model/limits.ts";

const count = (most: number) => (most < 1e10 ? most.toLocaleString("en") : most.toExponential().replace("+", ""));

test("the manual's table of limits is the code's; vitest -u rewrites it", async () => {
  const page = fileURLToPath(new URL("../../docs/limits.md", import.meta.url));
  const rows = Object.entries(LIMIT_TABLE).map(
    ([key, [of, what, most]]) => `| ${of} | ${what} | ${key.endsWith("Bytes") ? formatBytes(most) : count(most)} |\n`,
  );
  const table = `| Of | What | At most |\n| --- | --- | --- |\n${rows.join("")}`;
  await expect(readFileSync(page, "utf8").replace(/^(\|.*\n)+/m, table)).toMatchFileSnapshot(page);
});
