// The options for tables.
import { choiceOption, valueOption } from "./command.ts";

export function sheetOption(name: string, describe: string): ReturnType<typeof valueOption<string>> {
  return valueOption(name, describe, "the name or the number of a sheet", (text) => text);
}

export const TABLE_OPTIONS = {
  sheet: sheetOption("sheet", "The sheet of an Excel workbook, by name or number (default: the one with a table)"),
  decimal: choiceOption("decimal", "The decimal mark, where 1,250 or 1.250 may be thousands", [
    "point",
    "comma",
  ] as const),
  log: choiceOption("log", "The values are logarithms to this base", ["e", "10"] as const),
};

export interface TableArguments {
  readonly sheet: string | undefined;
  readonly decimal: "point" | "comma" | undefined;
  readonly log: "e" | "10" | undefined;
}

export function baseOf(log: TableArguments["log"]): "e" | 10 | undefined {
  return log === "10" ? 10 : log;
}
