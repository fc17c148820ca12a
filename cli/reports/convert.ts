import type { Points } from "../../src/io/points.ts";
import { statistics } from "../../src/mesh/statistics.ts";
import type { GridData } from "../../src/model/model.ts";
import type { Findings } from "../../src/plot/report.ts";
import { formatCount } from "../output.ts";
import { rockAnswers, rockSections } from "./rock.ts";

export function convertFindings(output: string, model: GridData): Findings {
  const sections = rockSections(model).map((section) => ({
    ...section,
    text: "As it was read. A warning names anything that the new format cannot hold.",
  }));
  return { title: `Model written to ${output}`, answers: rockAnswers(model), sections };
}

export function pointFindings(output: string, { names, columns }: Points): Findings {
  const rows = columns.map((column, n) => {
    const present = column.filter((value) => !Number.isNaN(value));
    const { min, max, mean } = statistics(present, undefined);
    return [names[n], present.length, min, max, mean];
  });
  return {
    title: `Points written to ${output}`,
    answers: [{ label: "Points", value: formatCount(columns[0].length) }],
    sections: [
      { title: "Columns", blocks: [{ kind: "table", columns: ["Name", "Count", "Min", "Max", "Mean"], rows }] },
    ],
  };
}
