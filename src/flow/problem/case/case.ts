import { checkRoom } from "../../../discretize/discretizer.ts";
import { parseChecked } from "../../../io/document.ts";
import type { ModelFile } from "../../../io/draft.ts";
import type { TableReading } from "../../../io/table/reading.ts";
import { InputError } from "../../../model/errors.ts";
import { checkCells } from "../../../model/grid.ts";
import type { Model } from "../../../model/model.ts";
import { ProblemError } from "../../../model/problem-error.ts";
import { checkProblem } from "../check.ts";
import type { FlowProblem } from "../problem.ts";
import { schemeOf } from "../scheme-choice.ts";
import { buildModel, type ModelReader, under } from "./model.ts";
import { CASE_VERSION, caseSchema } from "./schema.ts";

export interface FlowCase {
  readonly model: Model;
  readonly problem: FlowProblem;
  readonly warnings: readonly string[];
  /** What was understood of each table among the files of the model. */
  readonly tables?: readonly TableReading[];
  /** A ProblemError as an InputError that names the file and the line. Any other error is returned as it is. */
  locate(error: unknown): unknown;
}

/**
 * A YAML or JSON case. Throws an InputError that names the file, the line and the key; also for more cells than its
 * scheme, or `scheme` in place of that, can solve.
 */
export async function parseCase(file: ModelFile, read: ModelReader, scheme?: FlowProblem["scheme"]): Promise<FlowCase> {
  const { value, warnings, place } = await parseChecked(file, caseSchema, CASE_VERSION);
  const { model: section, ...problem } = value;
  const locate = (error: unknown): unknown =>
    error instanceof ProblemError ? new InputError(`${place(error.path)}: ${error.reason}`, { cause: error }) : error;
  try {
    checkProblem(problem);
    const { cells, files } = section;
    if (cells && !files) {
      await under(["cells"], () => checkRoom(schemeOf({ scheme: scheme ?? problem.scheme }), checkCells(cells)));
    }
    const tables: TableReading[] = [];
    const noting: ModelReader = (files, options) => read(files, { ...options, onTable: (table) => tables.push(table) });
    const built = await buildModel(section, noting, problem.cylinder);
    return { model: built.model, problem, warnings: [...warnings, ...built.warnings], tables, locate };
  } catch (error) {
    throw locate(error);
  }
}
