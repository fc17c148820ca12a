import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatModel, InputError, type Model, parseModel } from "../../src/index.ts";
import { readModel } from "../../src/node/index.ts";
import { file, hasPythonModule, parseText, python, scratchFolder, sequence } from "./samples.ts";

const GRID = "DIMENS\n2 1 3 /\nDXV\n1 2 /\nDYV\n4 /\nDZV\n1 2 3 /\n";
const ROCK = "PERMX\n1 2 3 4 5 6 /\nCOPY\nPERMX PERMY /\nPERMX PERMZ /\n/\n";
const read = (more: string) => parseText("a.grdecl", GRID + ROCK + more);
const write = (model: Model) => new TextDecoder().decode(formatModel(model, "a.grdecl").bytes);

/** 4 x 3 x 2 cells on sloping pillars, with a fault after i = 2. */
function faulted(thickness: (pillar: number) => number) {
  const coord = sequence(20, 0).map((p) => {
    const [x, y] = [10 * (p % 5), 20 * Math.floor(p / 5)];
    return `${x} ${y} 0 ${1.25 * x + 3} ${y + 1} 50`;
  });
  const zcorn = sequence(192, 0).map((n) => {
    const [i, j, k] = [n % 8, Math.floor(n / 8) % 6, Math.floor(n / 48)];
    return (i > 3 ? 2.5 : 0) + ((k + 1) >> 1) * thickness(((i + 1) >> 1) + 5 * ((j + 1) >> 1));
  });
  return `SPECGRID\n4 3 2 1 F /\nCOORD\n${coord.join("\n")} /\nZCORN\n${zcorn.join("\n")} /\n`;
}

const EDITS = `PERMX\n${sequence(24).join(" ")} /\nPORO\n24*0.2 /
COPY\nPERMX PERMY /\n'PERMX' 'PERMZ' /\n/
MULTIPLY\nPERMZ 0.1 2 3 1 2 1 1 /\nPERMY 3 /\nPERMX 2 2* 2 3 2* /\n/
BOX\n1 2 2 3 2 2 /\nPORO\n.1 1* .3 .4 /\nNTG\n4*0.5 /\nADD\nPERMX 100 /\nPERMY 7 4 4 1 3 1 2 /\n/\nENDBOX
MINVALUE\nPERMZ 0.5 /\n/\nMAXVALUE\nPERMY 25 /\n/\nEQUALS\nACTNUM 0 4 4 3 3 1 1 /\n/\n`;

const askOpm = (deck: string, result: string) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "A.DATA"), deck);
  return python(
    `import json, opm.io
from opm.io.ecl_state import EclipseState
state = EclipseState(opm.io.Parser().parse("A.DATA"))
print(json.dumps(${result}))`,
    folder,
  );
};
const withOpm = test.skipIf(!hasPythonModule("opm.io"));
const HEAD = "RUNSPEC\nDIMENS\n4 3 2 /\nGRID\n";

withOpm("edits and boxes give the arrays that OPM gives, and so does the file written from them", () => {
  const deck = HEAD + faulted(() => 4) + EDITS;
  const { model } = parseText("A.DATA", deck);
  const { xx, yy, zz } = model.permeability;
  for (const text of [deck, HEAD + write(model)]) {
    const theirs = askOpm(
      text,
      `[(state.field_props()[n] / (9.869232667e-16 if n[1] == "E" else 1)).tolist() for n in "PERMX PERMY PERMZ PORO NTG".split()]`,
    );
    const ours = [xx, yy, zz, model.porosity, model.netToGross].map((values) =>
      [...(values ?? [])].filter((_, cell) => model.active?.[cell]).map((value) => expect.closeTo(value, 4)),
    );
    expect(theirs).toEqual(ours);
  }
});

withOpm("MINPV removes the cells whose pore volume, from OPM's volumes, is below it", () => {
  const deck = `${HEAD + faulted((p) => 1 + ((7 * p) % 5) ** 2)}PERMX\n24*1 /\nPORO\n24*0.25 /\n`;
  const volumes: number[] = askOpm(deck, "[state.grid().getCellVolume(i) for i in range(24)]");
  const sorted = [...volumes].sort((a, b) => a - b);
  for (const least of [5, 11, 17].map((n) => sorted[n] * 1.0001)) {
    const { active } = parseText("A.DATA", `${deck}MINPV\n${least / 4} /`).model;
    expect([...(active ?? [])]).toEqual(volumes.map((volume) => Number(volume >= least)));
  }
});

test("what lies between SKIP and ENDSKIP is not read", () => {
  expect(read("SKIP\nPERMX\n6*0 /\nINCLUDE\nnone /\nEND\nENDSKIP\nPORO\n6*.1 /")).toEqual(read("PORO\n6*.1 /"));
});

test("MINPV is in barrels in a FIELD deck", () => {
  // The pore volumes are 2, 4, 4, 8, 6 and 12 cubic feet, and a barrel is 5.61.
  expect([...(read("FIELD\nPORO\n6*.5 /\nMINPV\n1 /").model.active ?? [])]).toEqual([0, 0, 0, 1, 1, 1]);
});

test("PINCH bridges thin inactive cells, and those that MINPV removes unless NOGAP is given", () => {
  const bridged = (more: string) => read(more).model.grid.cornerPoint?.bridged?.join("");
  const [hole, small] = ["ACTNUM\n2*1 0 3*1 /\n", "PORO\n2*.5 0 3*.5 /\nMINPV\n.1 /\n"];
  expect([`${hole}PINCH\n2.5 /`, `${small}PINCH\n/`].map(bridged)).toEqual(["001000", "001000"]);
  for (const more of [`${hole}PINCH\n1.5 /`, `${small}PINCH\n1* NOGAP /`, `${small}PINCH\n2* 1 /`, small]) {
    expect(read(more).model.grid.cornerPoint).toBeUndefined();
  }
  const { model } = read(`${hole}PINCH\n2.5 /`);
  expect(parseText("a.grdecl", write(model)).model).toEqual(model);
});

test("multipliers of both faces, of faults and of both sections multiply, and the last of a section counts", () => {
  const { model } = read(`MULTX\n6*2 /\nMULTX-\n1 3 4*1 /\nFAULTS\n'F1' 2 2 1 1 2 3 'X-' /\nf2 1 2 1 1 1 1 K /\n/
    MULTFLT\nF1 9 /\nF1 0.5 /\n'f*' 0.25 /\n/\nEDIT\nMULTFLT\nF2 0.5 /\n/\nEQUALS\nMULTX 5 1 1 1 1 3 3 /\n/`);
  expect(model.multipliers?.map((values) => [...values])).toEqual([
    [6, 2, 1, 2, 5, 2],
    [1, 1, 1, 1, 1, 1],
    [0.125, 0.125, 1, 1, 1, 1],
  ]);
});

test.each([
  ["AQUNUM", "AQUNUM\n1 1 1 1 9 9 .2 5 /\n/"],
  ["PERMX in PROPS", "PROPS\nMULTIPLY\nPERMX 2 /\n/"],
  ["MULTPV", "MULTPV\n6*2 /"],
  ["CARFIN", "CARFIN\nL 1 1 1 1 1 1 2 2 2 /\nPERMX\n8*9 /\nENDFIN"],
  ["MULTX in SCHEDULE", "SCHEDULE\nMULTX\n6*0 /"],
])("%s is named in a warning and changes nothing", (name, text) => {
  const { model, warnings } = read(text);
  expect(model).toEqual(read("").model);
  expect(warnings).toEqual([expect.stringContaining(`${name} is not honoured`)]);
});

test("blocks at different depths stay joined by index when written", () => {
  const { model } = read("TOPS\n10 20 /");
  expect(model.grid.cornerPoint?.logical).toBe(true);
  expect([...(model.grid.cornerPoint?.zcorn.subarray(-4) ?? [])]).toEqual([16, 16, 26, 26]);
  expect(write(model)).not.toContain("ZCORN");
  expect(parseText("a.grdecl", write(model)).model).toEqual(model);
  expect(formatModel(model, "a.npy").warnings.join()).toMatch(/the corner-point geometry/);
});

test("porosities that can only be percentages are read so, with a warning", () => {
  const { model, warnings } = read("PORO\n0 5*25 /");
  expect([model.porosity?.[1], warnings.join()]).toEqual([0.25, expect.stringMatching(/percentage/)]);
});

test("includes are found from the deck, through aliases, gzip, another case and Windows separators", async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, "Inc"));
  writeFileSync(
    join(folder, "A.DATA"),
    "PATHS\n'G' 'inc' /\n/\nINCLUDE\n'$G\\GRID.inc' /\nINCLUDE\n./Inc/b.inc/\nPORO\n1 /",
  );
  writeFileSync(join(folder, "Inc/grid.INC.gz"), gzipSync(GRID));
  writeFileSync(join(folder, "Inc/b.inc"), "INCLUDE\n Inc/c.inc\n/\nEND");
  writeFileSync(join(folder, "Inc/c.inc"), Buffer.from(`\ufeff${ROCK}`, "utf16le"));
  expect((await readModel(join(folder, "A.DATA"))).model).toEqual(read("").model);
});

test.each([
  [(name: string) => file(name, "INCLUDE\nb /"), /cycle: a.grdecl > b > b/],
  [(name: string) => file(name, `INCLUDE\n${name}b /`), /50 files deep/],
  [(name: string) => file(name, name.length > 40 ? "" : `INCLUDE\n${name}b /\n`.repeat(2)), /10000 in all/],
  [() => undefined, /line 1: INCLUDE cannot find "b"/],
])("endless or missing includes are refused (%#)", (include, message) => {
  expect(() => parseText("a.grdecl", "INCLUDE\nb /", { include })).toThrow(message);
});

test("any faulted model comes back exactly, from lines under 132 columns", () => {
  const values = (length: number) =>
    fc.array(
      fc.nat(40).map((n) => n / 7),
      { minLength: length, maxLength: length },
    );
  fc.assert(
    fc.property(values(20), values(24), (heights, factors) => {
      const arrays = ["PERMX", "NTG", "MULTY"].map((keyword) => `${keyword}\n${factors.join(" ")} /\n`).join("");
      const map = "GRIDUNIT\nFEET /\nMAPAXES\n1 9 1 2 7 2 /\n";
      const { model } = parseText("a.grdecl", map + faulted((p) => heights[p]) + arrays);
      const text = write(model);
      expect(parseText("a.grdecl", text).model).toEqual(model);
      expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThan(132);
    }),
    { numRuns: 30, seed: 1 },
  );
});

test("a deck with a byte changed gives a model or an error that names the file", () => {
  const text = `${faulted(() => 4)}${EDITS}FAULTS\nF 2 2 1 3 1 2 X /\n/\nMULTFLT\nF .1 /\n/\nPINCH\n/\nMINPV\n9 /\n`;
  fc.assert(
    fc.property(fc.nat(700), fc.constantFrom(..."/*'x-9 \n", ""), (back, stray) => {
      const at = text.length - 1 - back;
      try {
        parseModel([file("a.grdecl", text.slice(0, at) + stray + text.slice(at + 1))]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toContain("a.grdecl");
      }
    }),
    { numRuns: 300, seed: 1 },
  );
});
