import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path/posix";
import { expect, test, vi } from "vitest";
import { meshOf } from "../src/mesh/mesh.ts";
import { effectivePermeability } from "../upscale/index.ts";
import { asCornerPoints } from "./corner-points.ts";
import { randomModel } from "./media.ts";

vi.mock("../src/mesh/mesh.ts", { spy: true });

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
const [table] = read("docs/architecture.md").split("\n## ");
const layers = [...table.matchAll(/^\| `([\w/]+?)\/?` /gm)].map(([, folder]) => folder);
const layerOf = (path) => layers.findIndex((folder) => path.startsWith(`${folder}/`));
const sources = layers.flatMap((folder) =>
  readdirSync(new URL(`../${folder}`, import.meta.url), { recursive: true })
    .filter((name) => /(?<!generated)\.ts$/.test(name))
    .map((name) => join(folder, name.replaceAll("\\", "/"))),
);

test("imports point down the manual's table of layers", () => {
  const upwards = sources.flatMap((path) =>
    [...read(path).matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, target]) => normalize(join(dirname(path), target)))
      .filter((target) => layerOf(target) >= 0 && layerOf(target) < layerOf(path))
      .map((target) => `${path} imports ${target}`),
  );
  expect(sources.length).toBeGreaterThan(300);
  expect(upwards).toEqual([]);
});

test("only src/mesh asks which kind a grid is", () => {
  expect(sources.filter((path) => !path.startsWith("src/mesh/") && /\.cornerPoint\b/.test(read(path)))).toEqual([]);
});

test("the effective permeability of a box builds no mesh", async () => {
  const box = randomModel({ cells: [5, 4, 3], seed: 1, holes: 0.1 });
  for (const method of ["bounds", "flow", "multigrid"]) await effectivePermeability(box, { method });
  expect(meshOf).not.toHaveBeenCalled();
  await effectivePermeability(asCornerPoints(box), { method: "flow" });
  expect(meshOf).toHaveBeenCalled();
});
