// Programs and files of release 9f85c3c keep working: anything may be added, and nothing taken away.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import released from "./released.json" with { type: "json" };
import { declaredNames, flagsOf, install, libraryKeys, type Names, printedKeys } from "./survey.ts";

const current = install(".");
afterAll(() => rmSync(current.folder, { recursive: true }));

const read = (name: string): string => readFileSync(join(current.folder, name), "utf8");
const json = async (line: string) => JSON.parse(await current.permea(`${line} --json`));
const missing = (wanted: readonly string[], found: readonly string[] = []): string[] =>
  wanted.filter((name) => !found.includes(name));
const missingFrom = (wanted: Names, found: Names): string[] =>
  Object.entries(wanted).flatMap(([key, names]) => missing(names, found[key]).map((name) => `${key}: ${name}`));

describe("the library", () => {
  test("declares every released name, with its fields and choices", () => {
    expect(missingFrom(released.declarations, declaredNames(current))).toEqual([]);
  });

  test("runs a released program, with every export and every key of its results", async () => {
    expect(missingFrom(released.library, await libraryKeys(current))).toEqual([]);
  });
});

describe("the command", () => {
  test.each(Object.entries(released.flags))("%s has its flags, aliases and choices", async (command, flags) => {
    const words = (description: string): string[] => description.match(/[\w/-]+/g) ?? [];
    expect(missing(flags, await flagsOf(current, command, words))).toEqual([]);
  });

  test.each(Object.entries(released.json))("%s prints its JSON keys", async (line, keys) => {
    expect(missing(keys, await printedKeys(current, line))).toEqual([]);
  });
});

describe("what the release stored", () => {
  test("a reservoir case moves its injector's rate", async () => {
    const { budget } = await json("flow case.yaml --out case");
    expect(budget.in).toBeCloseTo(200, 3);
    expect(budget.out).toBeCloseTo(200, 3);
  });

  test("an aquifer case takes in its recharge", async () => {
    const { budget } = await json("flow aquifer.yaml --out aquifer");
    expect(budget.in).toBeCloseTo(0.0005 * 1500 * 1000, 2);
  });

  test("a variogram file gives a field all its parameters", async () => {
    const { version: _, lengthScale, ...stored } = parse(read("variogram.yaml"));
    const used = await json("generate --cells 8x8 --parameters variogram.yaml --seed 1 -o field.npy");
    expect(used).toMatchObject(stored);
    expect([used.lengthScale].flat()[0]).toBe(lengthScale);
  });

  test("a study extends its ensemble folder, and keeps every stored value", async () => {
    const table = (): Record<string, string>[] => {
      const [titles, ...rows] = read("ensemble/results.csv")
        .trim()
        .split("\n")
        .map((line) => line.split(","));
      return rows.map((row) => Object.fromEntries(titles.map((title, n) => [title, row[n]])));
    };
    const stored = table();
    writeFileSync(join(current.folder, "more.yaml"), read("study.yaml").replace("realizations: 2", "realizations: 3"));
    expect(await json("ensemble more.yaml --out ensemble --threads 1")).toMatchObject({ reused: 2, completed: 3 });
    expect(table()).toMatchObject([...stored, { realization: "3" }]);
  });

  test("a report lists its figures, and draws a chart and a map", async () => {
    const { figures } = await json("plot report.html");
    const names = ["bracket", "ellipse-xy", "ellipse-xz", "ellipse-yz", "maps", "histogram", "maps-2", "convergence"];
    expect(figures.map(({ name }: { name: string }) => name)).toEqual(names);
    await current.permea("plot report.html --figure bracket -o bracket.svg");
    expect(read("bracket.svg")).toContain("Kxx");
    await current.permea("plot report.html --figure maps --property Porosity --slice z=2 -o porosity.svg");
    expect(read("porosity.svg")).toContain("Porosity");
  });
});
