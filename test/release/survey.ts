// What a built package offers to programs, as lists of names. It uses only the entry points and the command.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";

export type Names = Record<string, string[]>;

/** A user's folder, with the stored files in it and the package installed. */
export interface Installation {
  readonly folder: string;
  node(...args: string[]): Promise<string>;
  /** Runs the command, and gives its standard output. It throws unless the command succeeds. */
  permea(line: string): Promise<string>;
}

export function install(root: string): Installation {
  const folder = mkdtempSync(join(tmpdir(), "permea-release-"));
  cpSync("test/release/stored", folder, { recursive: true });
  cpSync("test/release/program.mjs", join(folder, "program.mjs"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve(root), join(folder, "node_modules/permea"), "junction");
  const main = resolve(root, JSON.parse(readFileSync(join(root, "package.json"), "utf8")).bin.permea);
  const node = async (...args: string[]): Promise<string> =>
    (await promisify(execFile)(process.execPath, args, { cwd: folder, maxBuffer: 1 << 26 })).stdout;
  return { folder, node, permea: (line) => node(main, ...line.split(" ")) };
}

export const ENTRY_POINTS = ["permea", "permea/upscale", "permea/geostat", "permea/node"];

/** Each entry point's declared names, with the fields of its records and the words of its unions. */
export function declaredNames({ folder }: Installation): Names {
  const options = { module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: [], strict: true };
  const files = ENTRY_POINTS.map(
    (entry) => ts.resolveModuleName(entry, join(folder, "user.mts"), options, ts.sys).resolvedModule?.resolvedFileName,
  );
  const program = ts.createProgram(
    files.filter((file) => file !== undefined),
    options,
  );
  const checker = program.getTypeChecker();
  const members = (type: ts.Type): string[] => {
    if (type.isUnion()) return type.types.flatMap(members);
    if (type.isStringLiteral()) return [`=${type.value}`];
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || checker.isArrayLikeType(type)) return [];
    return type.getProperties().map(({ name }) => `.${name}`);
  };
  const namesIn = (file = ""): string[] => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    return (module ? checker.getExportsOfModule(module) : []).flatMap((symbol) => [
      symbol.name,
      ...new Set(members(checker.getDeclaredTypeOfSymbol(symbol)).map((member) => symbol.name + member)),
    ]);
  };
  return Object.fromEntries(ENTRY_POINTS.map((entry, n) => [entry, namesIn(files[n])]));
}

/** The path to every value of a JSON document, as in `solves[].iterations`. */
export function keyPaths(value: unknown, path = ""): string[] {
  if (typeof value !== "object" || value === null) return [];
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => keyPaths(item, `${path}[]`)))];
  return Object.entries(value).flatMap(([key, item]) => {
    const own = path ? `${path}.${key}` : key;
    return [own, ...keyPaths(item, own)];
  });
}

/** The keys of each entry point, and of what program.mjs gets from each function. */
export async function libraryKeys({ node }: Installation): Promise<Names> {
  const results: object = JSON.parse(await node("program.mjs"));
  return Object.fromEntries(Object.entries(results).map(([call, result]) => [call, keyPaths(result)]));
}

/**
 * A command's flags, as `--output`, `--output -o`, `--output [string]` and `--output optional`, and its choices, as
 * `--method=flow`. `choicesIn` picks those from a flag's description.
 */
export async function flagsOf(
  { permea }: Installation,
  command: string,
  choicesIn: (description: string) => string[],
): Promise<string[]> {
  const [help] = (await permea(`${command} --help`)).split("\nExamples:");
  const entries = help.split(/\n(?= {2}\S| {6}--|\S)/).map((entry) => entry.replace(/\s+/g, " "));
  return entries.flatMap((entry) => {
    const [, alias, flag, description] = /^ (?:(-\w), )?(--[\w-]+|kind) (.*)/.exec(entry) ?? [];
    if (flag === undefined) return [];
    const traits = [
      alias,
      /\[(string|boolean)\]/.exec(description)?.[0],
      !/\[required\]/.test(description) && "optional",
    ];
    return [
      flag,
      ...traits.filter(Boolean).map((trait) => `${flag} ${trait}`),
      ...choicesIn(description).map((choice) => `${flag}=${choice}`),
    ];
  });
}

/** Runs on the stored files. None needs the output of another. */
export const COMMAND_LINES = [
  "info field.grdecl",
  "convert field.grdecl -o converted.vti",
  "effective field.grdecl",
  "effective field.grdecl --window 1:4,1:4,1:1 --accuracy 0.05",
  "effective field.grdecl --method flow --scheme mixed --boundary periodic",
  "effective field.grdecl --method multigrid",
  "upscale field.grdecl --coarse 2x2x2 -o coarse.grdecl",
  "upscale field.grdecl --coarse 4x3x2 --case wells.yaml --well-indices indices.csv -o fitted.grdecl",
  "upscale field.grdecl --coarse 2x2x2 --method bounds -o bounds.npy",
  "compare field.grdecl --coarse 2x2x2 --methods global,geometric",
  "flow wells.yaml --out wells",
  "flow transient.yaml --out transient",
  "flow modflow/mfsim.nam --out heads",
  "generate --cells 8x8 --length-scale 2 --seed 1 -o generated.npy",
  "generate --cells 8x6 --cell-size 10x10 --parameters variogram.yaml --condition wells.csv --seed 1 -o wells.npy",
  "variogram wells.csv -o fitted.yaml",
  "krige wells.csv --cells 4x3 --cell-size 20x20 -o map.csv",
  "ensemble study.yaml --out runs --threads 1",
  "solvers field.grdecl --solvers default,black-box",
  "reproduce moulton-1998-homogenization --quick",
  "plot field.grdecl -o map.svg",
  "plot report.html",
  "init study -o new.yaml",
];

export async function printedKeys({ permea }: Installation, line: string): Promise<string[]> {
  return keyPaths(JSON.parse(await permea(`${line} --json`)));
}
