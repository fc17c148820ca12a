// The same grids as people, Windows and other programs save them.
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError, parseModel } from "../../src/index.ts";
import { readModel } from "../../src/node/index.ts";
import { hasPythonModule, python, scratchFolder } from "./samples.ts";

const K = [1250.5, 0.004, 3500, 1.5, 2.25, 7];
const [SOUTH, NORTH] = [K.slice(0, 3).join(" "), K.slice(3).join(" ")];
const DIS =
  "BEGIN DIMENSIONS\nNLAY 1\nNROW 2\nNCOL 3\nEND DIMENSIONS\nBEGIN GRIDDATA\nDELR\nCONSTANT 12.5\nDELC\nCONSTANT 12.5\nTOP\nCONSTANT 0\nBOTM\nCONSTANT -1\nEND GRIDDATA\n";
const SAMPLES = {
  raster: {
    "a.asc": `ncols 3\nnrows 2\nxllcorner 412000.5\nyllcorner 10\ncellsize 12.5\nNODATA_value -9999\n${NORTH}\n${SOUTH}\n`,
  },
  GSLIB: {
    "a.gslib": `Grès du site\n2 3 2 1 5.5 5.5 0.5 12.5 12.5 1\nperm\nporo\n${K.map((k) => `${k} 0.25\n`).join("")}`,
  },
  SGeMS: { "a.sgems": `grid (3x2x1)\n1\nperm\n${K.join("\n")}\n` },
  list: { "a.dat": `${K.join("\n")}\n` },
  matrix: { "a.txt": `${SOUTH}\n${NORTH}\n` },
  MODFLOW: {
    "a.dis": DIS,
    "a.npf": `BEGIN GRIDDATA\nICELLTYPE\nCONSTANT 0\nK\nINTERNAL FACTOR 1\n${SOUTH}\n${NORTH}\nEND GRIDDATA\n`,
  },
  VTK: {
    "a.vti":
      '<?xml version="1.0"?>\n<VTKFile type="ImageData">\n<ImageData WholeExtent="0 3 0 2 0 1" Spacing="12.5 12.5 1">\n' +
      `<Piece Extent="0 3 0 2 0 1">\n<CellData>\n<DataArray type="Float64" Name="perm" format="ascii">\n${SOUTH}\n${NORTH}\n` +
      "</DataArray>\n</CellData>\n</Piece>\n</ImageData>\n</VTKFile>\n",
  },
};

const decimals = (write: (value: number) => string) => (text: string) =>
  text.replace(/(?<!version=")\b\d+\.\d+/g, (number) => write(Number(number)));
const rows = (change: (row: string) => string) => (text: string) => text.replace(/^[\d. ]+$/gm, change);
const CHANGES: Record<string, (text: string) => string | Uint8Array> = {
  "Windows line ends and a byte-order mark": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "old Macintosh line ends": (text) => text.replaceAll("\n", "\r"),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  gzip: (text) => gzipSync(text),
  "no last line end": (text) => text.trimEnd(),
  "DOS's end mark": (text) => `${text}\x1a`,
  "blank lines": (text) => `${text.replaceAll("\n", "\n\n")}  \n`,
  "a blank first line": (text) => `\n${text}`,
  "indents and trailing blanks": (text) => text.replace(/^.+$/gm, "   $& \t"),
  tabs: (text) => text.replaceAll(" ", "\t"),
  "a spreadsheet's empty cells": (text) => text.replaceAll(" ", "\t").replaceAll("\n", "\t\t\n"),
  "no-break spaces": rows((row) => row.replaceAll(" ", "\u00a0")),
  "commas between values": rows((row) => row.replaceAll(" ", ", ")),
  "a CSV file": (text) => text.replaceAll(" ", ","),
  "semicolons and decimal commas": (text) =>
    decimals((value) => String(value).replace(".", ","))(text).replaceAll(" ", ";"),
  "decimal commas": decimals((value) => String(value).replace(".", ",")),
  exponents: decimals((value) => value.toExponential().toUpperCase()),
  "Fortran's exponents": decimals((value) => value.toExponential().replace("e", "D")),
  "plus signs and no leading zero": decimals((value) => `+${String(value).replace(/^0/, "")}`),
  "thousands commas": (text) => text.replace("1250.5", "1,250.5").replace("3500", "3,500"),
  capitals: (text) => text.toUpperCase(),
  "small letters": (text) => text.toLowerCase(),
  "a comment above": (text) => `# Exported on Monday\n${text}`,
};

/** What the format's own rules forbid, or leave in doubt. The message must name the cause. */
const REFUSED: Record<string, Record<string, RegExp>> = {
  raster: { "thousands commas": /line 8: "1,250.5" is not a number/ },
  list: {
    "semicolons and decimal commas": /if the commas are decimal marks/,
    "decimal commas": /if the commas are decimal marks/,
    "thousands commas": /if the commas are decimal marks/,
  },
  MODFLOW: {
    "semicolons and decimal commas": /no BEGIN block is found/,
    "decimal commas": /write decimals with a point/,
    "thousands commas": /write decimals with a point/,
  },
  VTK: {
    "commas between values": /"perm" holds "1250.5,"/,
    "a CSV file": /XML is damaged/,
    "semicolons and decimal commas": /XML is damaged/,
    "decimal commas": /Spacing is "12,5 12,5 1"/,
    "Fortran's exponents": /Spacing is "1.25D/,
    "thousands commas": /"perm" holds "1,250.5"/,
    capitals: /XML is damaged/,
    "small letters": /type "imagedata" are not read/,
    "a comment above": /XML is damaged/,
  },
};

const read = (sample: Record<string, string>, change: (typeof CHANGES)[string] = String) =>
  parseModel(
    Object.entries(sample).map(([name, text]) => ({ name, bytes: Buffer.from(change(text)) })),
    { cells: [3, 2] },
  ).model;

describe.each(Object.entries(SAMPLES))("%s", (format, sample) => {
  test("is read as it stands", () => expect([...read(sample).permeability.xx]).toEqual(K));

  test.each(Object.entries(CHANGES))("with %s", (name, change) => {
    const message = REFUSED[format]?.[name];
    if (!message) return expect(read(sample, change)).toEqual(read(sample));
    expect(() => read(sample, change)).toThrow(InputError);
    expect(() => read(sample, change)).toThrow(message);
  });
});

test.skipIf(!hasPythonModule("numpy"))("NumPy's ways to save an archive or a list give one model", async () => {
  const folder = scratchFolder();
  const names = python(
    `import numpy as np, json, os, zipfile
k = np.array(${JSON.stringify(K)}).reshape(2, 3)
np.savez("unnamed.npz", k)
np.savez_compressed("packed.npz", K=np.asfortranarray(k).astype(">f8"), note="a word", seed=3, more={"a": 1})
np.savez("layer.npz", permeability=k[None], x=np.arange(3.0), y=np.arange(2.0))
np.save("k.npy", k); np.savetxt("plain.txt", k); np.savetxt("headed.csv", k, delimiter=",", header="made by savetxt")
with zipfile.ZipFile("finder.npz", "w") as archive:
    archive.write("k.npy", "run/k.npy"); archive.writestr("run/", ""); archive.writestr("__MACOSX/run/._k.npy", "fork")
print(json.dumps(os.listdir(".")))`,
    folder,
  );
  expect(names).toHaveLength(7);
  for (const name of names) {
    expect([...(await readModel(`${folder}/${name}`, { cells: [3, 2] })).model.permeability.xx], name).toEqual(K);
  }
});
