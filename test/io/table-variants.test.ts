// The same tables as people, Windows and spreadsheets save them.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { selectPoints } from "../../geostat/index.ts";
import { InputError, parseModel, parsePoints, parseSheet } from "../../src/index.ts";
import { file, parseText, sequence } from "./samples.ts";
import { type Cell, workbook } from "./workbooks.ts";

type Rows = Cell[][];

/** Six wells, which are also the cells of a 3 x 2 grid. */
const K = [1250.5, 20, 0.125, 4, 31000, 6.75];
const HEADER = ["well", "x (m)", "y (m)", "k (mD)"];
const BODY: Rows = K.map((k, n) => [`Grès ${n + 1}`, 1000.5 + 10 * (n % 3), n < 3 ? -5 : 5, k]);
const EXPECTED = BODY.map((row) => row.slice(1));

/** Changes to the cells. Any number of them may be made, in this order. */
const LAYOUTS: Record<string, (rows: Rows) => Rows> = {
  "other words": ([, ...body]) => [["Borehole", "Easting, metres", "Y_UTM_m", "Permeability [millidarcy]"], ...body],
  "names with #": (rows) => rows.map(([name, ...rest], n) => [n % 2 ? `Elm #${n}` : n ? `#${n}` : name, ...rest]),
  "a column of remarks": (rows) => rows.map((row, n) => [...row, ["remark", '6" casing, open; dry', "two\nlines"][n]]),
  "reversed rows": ([header, ...body]) => [header, ...body.toReversed()],
  "an empty row": (rows) => rows.toSpliced(3, 0, []),
  "the header again": (rows) => rows.toSpliced(5, 0, rows[0]),
  totals: (rows) => [...rows, ["Total", undefined, undefined, 32281.375], ["Mean", 1010.5, 0, 5380.2]],
  "a footnote": (rows) => [...rows, [], ["Source: the survey"]],
  "reversed columns": (rows) => rows.map((row) => Array.from(rows[0], (_, n) => row[rows[0].length - 1 - n])),
  "an empty first column": (rows) => rows.map((row) => [undefined, ...row]),
  "group names": (rows) => [["Site", "Measured"], ...rows],
  "titles and details": (rows) => [["Core plugs of 2021"], [], ["Operator", "Acme"], ["Wells", 6], ...rows],
};

const grouped = (separator: string, mark: string) => (value: number) =>
  value.toLocaleString("en-US").replace(/[.,]/g, (found) => (found === "," ? separator : mark));

function delimited(separator: string, format: (value: number) => string = String, quoteAll = false) {
  const field = (cell: Cell): string => {
    const text = typeof cell === "number" ? format(cell) : (cell ?? "");
    return quoteAll || text.includes(separator.trim() || separator) || /["\n]/.test(text)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  };
  return (rows: Rows): string => {
    const width = Math.max(...rows.map((row) => row.length));
    return rows.map((row) => `${Array.from({ length: width }, (_, n) => field(row[n])).join(separator)}\n`).join("");
  };
}

const DIALECTS: Record<string, (rows: Rows) => string> = {
  commas: delimited(","),
  "spaces after commas": delimited(", "),
  "quoted fields": delimited(",", String, true),
  tabs: delimited("\t"),
  "semicolons and decimal commas": delimited(";", grouped("", ",")),
  "thousands commas": delimited(",", grouped(",", ".")),
  "thousands points": delimited(";", grouped(".", ",")),
  "thousands spaces": delimited("\t", grouped("\u00a0", ",")),
  exponents: delimited(",", (value) => value.toExponential().toUpperCase()),
  "Excel's hint": (rows) => `sep=;\n${delimited(";")(rows)}`,
  comments: (rows) => `# Exported 2021-03-01\n${delimited(",")(rows)}# The end\n`,
};

const ENCODINGS: Record<string, (text: string) => Uint8Array> = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 from Windows": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "Latin-1 from an old Macintosh": (text) => Buffer.from(text.replaceAll("\n", "\r").slice(0, -1), "latin1"),
};

function expectSample(sample: { name: string; bytes: Uint8Array }) {
  const { x, y = [], values, unit, lengthUnit } = selectPoints(parsePoints(sample));
  const rows = Array.from(x, (_, n) => [x[n], y[n], values[n]]).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
  expect([rows, unit, lengthUnit]).toEqual([EXPECTED, "mD", "m"]);
  const { model } = parseModel([sample], { cells: [3, 2] });
  expect([[...model.permeability.xx], model.unit]).toEqual([K, "mD"]);
}

const keyOf = (table: object) => fc.constantFrom(...Object.keys(table));
const layouts = fc.subarray(Object.keys(LAYOUTS));
const arranged = (changes: string[]): Rows => changes.reduce((rows, name) => LAYOUTS[name](rows), [HEADER, ...BODY]);
const saved = fc.tuple(layouts, keyOf(DIALECTS), keyOf(ENCODINGS));
const bytesOf = ([changes, dialect, encoding]: [string[], string, string]) =>
  ENCODINGS[encoding](DIALECTS[dialect](arranged(changes)));

describe("a table gives the same points and the same cells", { timeout: 60_000 }, () => {
  test("in any layout, dialect and encoding", () => {
    const property = fc.property(saved, (form) => expectSample({ name: "a.csv", bytes: bytesOf(form) }));
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test("in any layout in a workbook", async () => {
    const property = fc.asyncProperty(layouts, async (changes) =>
      expectSample(await parseSheet({ name: "a.xlsx", bytes: workbook({ Wells: arranged(changes) }) })),
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  const numbers = EXPECTED.map((row) => row.join("  ")).join("\n");
  test.each([
    ["with a row of units", delimited(";")([["well", "x", "y", "k"], ["-", "m", "[m]", "(mD)"], ...BODY])],
    ["between blanks, with a row of units", `x y k\n(m) (m) (mD)\n${numbers}`],
    ["between blanks, with units in a comment", `x y k\n# m m mD\n${numbers.replace("\n", " # the first\n")}`],
    ["under NumPy's header", `# x_m, y_m, k_mD\n${numbers}`],
    [
      "in Markdown",
      `\`\`\`\n|${HEADER.join("|")}|\n|---|--:|--:|--:|\n${BODY.map((row) => `| ${row.join(" | ")} |`).join("\n")}`,
    ],
    ["in Geo-EAS", `Wells\n3\nEasting  metres\nNorthing  metres\nPerm  md\n${numbers}`],
    [
      "with typographic signs",
      delimited(",")([HEADER, ...BODY])
        .replaceAll("-", "−")
        .replace("20,", "２０,")
        .replace("(mD)", "（mD）"),
    ],
  ])("%s", (_, text) => expectSample(file("a", text)));
});

describe("damaged tables", { timeout: 60_000 }, () => {
  const NOISE = [...'\n\r\t ,;|"#-.e0%(', "\0", "\xa0", "\xff"].map((character) => character.charCodeAt(0));
  const edit = fc.tuple(fc.constantFrom("cut", "set", "insert", "delete", "swap"), fc.nat(), fc.constantFrom(...NOISE));

  function damage(bytes: number[], [kind, place, byte]: [string, number, number]): number[] {
    const at = place % (bytes.length + 1);
    if (kind === "cut") return bytes.slice(0, at);
    if (kind === "swap") return [...bytes.slice(at), ...bytes.slice(0, at)];
    return bytes.toSpliced(at, Number(kind !== "insert"), ...(kind === "delete" ? [] : [byte]));
  }

  /** The result, or undefined if the input is refused in a message that names the file. */
  function unlessRefused<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect((error as Error).message).toContain("a.csv");
      return undefined;
    }
  }

  test("give a message that names the file, or finite results with every row accounted for", () => {
    const property = fc.property(saved, fc.array(edit, { minLength: 1, maxLength: 4 }), (form, edits) => {
      const sample = { name: "a.csv", bytes: Uint8Array.from(edits.reduce(damage, [...bytesOf(form)])) };
      const model = unlessRefused(() => parseModel([sample], { cells: [3, 2] }).model);
      expect(model?.permeability.xx.every(Number.isFinite) ?? true).toBe(true);
      const points = unlessRefused(() => selectPoints(parsePoints(sample)));
      if (!points) return;
      const used = Array.from(points.x).filter((_, n) => !Number.isNaN(points.values[n]));
      expect([used.length, used.every(Number.isFinite)]).toEqual([points.reading.rows, true]);
    });
    fc.assert(property, { seed: 2, numRuns: 800 });
  });

  test("lose no row to a stray mark without saying so", () => {
    const lines = [HEADER, ...BODY].map((row) => row.join());
    const stray = fc.tuple(fc.integer({ min: 1, max: 6 }), fc.nat(25), fc.constantFrom(..."\"#,;%|' "));
    const property = fc.property(fc.array(stray, { minLength: 1, maxLength: 2 }), (strays) => {
      const marked = [...lines];
      for (const [line, at, mark] of strays) marked[line] = marked[line].slice(0, at) + mark + marked[line].slice(at);
      const table = unlessRefused(() => parsePoints(file("a.csv", marked.join("\n"))));
      if (table?.warnings.length === 0) expect(table.lines).toHaveLength(6);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});

describe("rows that may not be data", () => {
  const linesOf = (text: string) => [...parsePoints(file("a.csv", text)).lines];

  test.each([
    ["a name that is switched off", "well,x,k\nA-1,1,2\n#B-4,3,4\nC,5,6", [2, 4], /line 3: left out as a comment/],
    ["a # before a coordinate", "x,k\n1,2\n#3,4\n5,6", [2, 4], /line 3: left out as a comment/],
    ["#2 among 1 and 3", "well,x,k\n1,1,2\n#2,3,4\n3,5,6", [2, 4], /line 3: left out as a comment/],
    ["a total in a column of numbers", "x,k\n1,2\n3,4\nSum,6", [2, 3], /line 4: left out as a total/],
    ["subtotals", "well,x,k\nA,1,2\nNorth total,1,2\nB,3,4\nSouth total,3,4", [2, 4], /lines 3, 5: left out/],
    ["a well called Max", "well,x,k\nA,1,2\nMax,3,4\nC,5,6", [2, 3, 4], /line 3: read as data/],
    ["a block of statistics", "well,x,k\nA,1,2\nAverage k,1,2\nSt. Dev.,0,0\nn,1,1", [2], /lines 3, 4, 5: left out/],
    ["means with no label", "x,k\n1,2\n3,4\n9,7\n4.33,4.33", [2, 3, 4, 5], /the last row holds the means/],
    ["sums with no label", "x,k\n1,2\n3,4\n5,7\n9,13", [2, 3, 4, 5], /line 5: the last row holds the sums/],
    ["points that may be thousands", "x;k\n1.250;340\n800;2.100", [2, 3], /"1.250".*--decimal comma/],
  ])("%s: a warning", (_, text, lines, warning) => {
    expect([linesOf(text), parsePoints(file("a.csv", text)).warnings]).toEqual([
      lines,
      [expect.stringMatching(warning)],
    ]);
  });

  test.each([
    ["wells all named by #", "well,x,k\n#1,1,2\n#2,3,4\n#3,5,6"],
    ["wells called N and P10", "well,x,k\nA,1,2\nP10,3,4\nN,5,6"],
    ["a remark that is a statistic's name", "x,k,quality\n1,2,good\n3,4,total loss\n5,6,average"],
    ["R's row names", '"x" "k"\n"1" 1 2\n"2" 3 4\n"3" 5 6'],
    ["a table from a deck", "-- Sw krw\n0.2 0 -- connate\n0.5 0.1\n0.8 0.6 /\n/"],
    ["dates with no header", "# A logger\n2024-01-01,5.5\n2024-01-02,6\n2024-01-03,7"],
    ["a category called mean", "x,k,kind\n1,2,mean\n3,4,single\n5,6,mean"],
    ["a first row without values", "well,x,k\nA,NA,NA\nB,3,4\nC,5,6"],
    ["rows that stop before a remark", "x,k,remark\n1,2\n3,4,dry\n5,6"],
    ["rows numbered from 1, then named", "no,well,x,k\n1,A,1,2\n2,B,3,4\n3,C,5,6"],
    ["inch marks", 'well,x,k\n6" A,1,2\nB,3,4\n8" C,5,6'],
  ])("%s: all are read, in silence", (_, text) => {
    expect([linesOf(text), parsePoints(file("a.csv", text)).warnings]).toEqual([[2, 3, 4], []]);
  });
});

describe("two readings", () => {
  test("of a number are both named, with the option that decides", () => {
    const sample = file("a.csv", 'x,k\n"1,250",3');
    expect(() => parsePoints(sample)).toThrow(/line 2: .*--decimal comma for 1.25 or --decimal point for 1250/);
    const x = (["comma", "point"] as const).map((decimal) => parsePoints(sample, { decimal }).columns[0][0]);
    expect(x).toEqual([1.25, 1250]);
    expect([...parseText("a", "1.250\n2,5", { cells: [2], decimal: "comma" }).model.permeability.xx]).toEqual([
      1250, 2.5,
    ]);
  });

  test.each([
    ["x_utm,x_local,y,k\n1,2,3,4", {}, /"x_utm" and "x_local" may each be x.*--coordinates/],
    ["x,y,depth,elevation,k\n1,1,1,9,4\n1,1,2,8,5", {}, /z may be "depth" or "elevation"/],
    ["x,y,k,k\n1,2,3,4", { variable: "k" }, /column 3 or 4/],
    ["lat,lon,k\n60,10,1", { coordinates: ["lat", "lon"] }, /a longitude and a latitude, in that order/],
    ["x,y,k (lugeon)\n1,2,3", { unit: "m/d" }, /"lugeon", which cannot be converted to m\/d/],
    ["x,y,K (M D)\n1,2,3", { unit: "mD" }, /"M D", which cannot be converted/],
    ["x (m),y (chains),k\n1,2,3", {}, /"chains", which cannot be converted to m/],
    ["x,k,unit\n1,2,mD\n2,3,m/d", {}, /line 3 is in "m\/d", which cannot be converted to mD/],
    ["x,y,zinc\n1,2,3\n4,5,<2", { variable: "zinc" }, /line 3: "<2" is not a number/],
    ['well,x,k\n"A,1,2\nB,3,4\n"C",5,6', {}, /line 2: a quotation mark is not closed/],
  ] as const)("%j is refused", (text, options, message) => {
    expect(() => selectPoints(parsePoints(file("a.csv", text)), options)).toThrow(message);
  });

  test.each([
    ["x,y,depth,k\n1,1,30,4\n2,1,45,5", /"depth" is not taken for z/],
    ["x,y,K,perm\n1,1,4,9\n2,1,5,9", /took "K" for the values, not "perm"/],
    ["x,up,k\n1,1,4\n2,1,5", /lie on a line. If y is "up"/],
    ["x,y,porosity\n1,1,4\n2,1,5", /took "porosity" for the values/],
    ["x,y,k\n10.01,60.02,4\n10.03,60.01,5", /look like degrees/],
  ])("%j keeps the likelier, with a warning", (text, warning) => {
    const { z, values, warnings } = selectPoints(parsePoints(file("a.csv", text)));
    expect([z, values, warnings]).toEqual([undefined, Float64Array.of(4, 5), [expect.stringMatching(warning)]]);
  });
});

// From the definitions: a darcy is 0.9869233 µm², and a US gallon 3.785411784 litres.
test.each([
  ["k (µm²)", "mD", 1013.25],
  ["k (×10⁻³ um2)", "mD", 1.01325],
  ["k [1e-15 m^2]", "mD", 1.01325],
  ["k (m D)", "D", 1e-3],
  ["Ks_cm_per_day", "m/d", 0.01],
  ["K_fpd", "m/d", 0.3048],
  ["k_nD", "mD", 1e-6],
  ["K (cm/day)", "m/d", 0.01],
  ["K gpd/ft2", "m/d", 0.003785411784 / 0.3048 ** 2],
  ["K (10-6 m/s)", "m/d", 0.0864],
  ["log10(K [m/s])", "m/d", 864_000],
  ["K (log10 m/s)", "m/d", 864_000],
] as const)("1 under %s is converted to %s", (title, unit, value) => {
  const options = { unit, log: title.includes("log") ? (10 as const) : undefined };
  expect(selectPoints(parsePoints(file("a.csv", `x,${title}\n0,1`)), options).values[0] / value).toBeCloseTo(1, 9);
});

test("a column of units converts each row, while one of rock units is left alone", () => {
  const select = (first: string) => selectPoints(parsePoints(file("a.csv", `x,k,Unit\n0,5,${first}\n1,2,D`)));
  expect(select("md")).toMatchObject({ values: Float64Array.of(5, 2000), unit: "mD" });
  expect(select("C").values).toEqual(Float64Array.of(5, 2));
});

describe("cells", () => {
  test.each(["i,j,k", "x,y,z", "Xlocation,Ylocation,elevation", "col,row,layer", "i_index,j_index,k_index"])(
    "under %s are placed in any order",
    (titles) => {
      const rows = sequence(24, 0).map((n) =>
        [(n % 4) + 1, (Math.floor(n / 4) % 3) + 1, Math.floor(n / 12) + 1, n].join(),
      );
      const property = fc.property(fc.shuffledSubarray(rows, { minLength: 24 }), fc.boolean(), (shuffled, chosen) => {
        const options = { cells: [4, 3, 2], variable: chosen ? "perm" : undefined };
        const { model } = parseText("a.csv", [`${titles},perm`, ...shuffled].join("\n"), options);
        expect([...model.permeability.xx]).toEqual(sequence(24, 0));
      });
      fc.assert(property, { seed: 4, numRuns: 10 });
    },
  );

  test("whose positions are those of another grid are refused", () => {
    const text = delimited(",")([["well", "Easting", "Northing", "k"], ...BODY]);
    expect(() => parseText("a.csv", text, { cells: [2, 3] })).toThrow(
      /"Easting" has 3 different values.*2 cells along x/,
    );
  });

  test("that are moved, beside a list that is not, get a warning", () => {
    const files = [file("k.csv", "x,k\n2,5\n1,6"), file("poro.txt", "poro\n0.1\n0.2")];
    const { warnings } = parseModel(files, { cells: [2], cellSize: [1] });
    expect(warnings).toEqual([expect.stringMatching(/k.csv: the rows were put in.*poro.txt is read as it stands/)]);
  });
});

test("tables past the limits are refused before their columns are allocated", () => {
  const read = (text: string) => () => parsePoints(file("a.csv", text));
  expect(read("1,".repeat(16_385))).toThrow(/16385 columns, and the limit is 16384/);
  expect(read(`${"A title\n".repeat(51)}x,k\n1,2`)).toThrow(/at most 50 lines of text/);
  expect(read(`x,k${",note".repeat(5000)}\n${"1,2\n".repeat(100_000)}`)).toThrow(
    /most rows lack most of the 5002 columns/,
  );
});
