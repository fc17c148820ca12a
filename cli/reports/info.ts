import { basename } from "node:path";
import type { Inventory } from "../../src/io/inventory.ts";
import type { Model } from "../../src/model/model.ts";
import { allProperties } from "../../src/plot/model-map.ts";
import type { Findings, Table } from "../../src/plot/report.ts";
import { rockAnswers, rockSections } from "./rock.ts";

export function infoFindings(
  files: readonly string[],
  { permeability, variables }: Inventory,
  model?: Model,
): Findings {
  const table: Table = {
    kind: "table",
    columns: ["Variable", "Count", "Missing", "Min", "Max", "Mean"],
    rows: variables.map(({ name, count, missing, min, max, mean }) => [name, count, missing, min, max, mean]),
  };
  const listed = variables.length > 0 ? [{ title: "Variables, as in the files", blocks: [table] }] : [];
  const title = `Contents of ${files.map((file) => basename(file)).join(", ")}`;
  if (!model) {
    const answer = { label: "Variables", value: String(variables.length), detail: "There is no grid, and so no map." };
    return { title, answers: [answer], sections: listed };
  }
  const properties = allProperties(model).filter(({ log }) => permeability || !log);
  return {
    title,
    answers: rockAnswers(model, properties),
    sections: [...rockSections(model, { properties }), ...listed],
  };
}
