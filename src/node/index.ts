export type { ModflowResult, ModflowStep } from "../flow/modflow/simulate.ts";
export type { FlowCase } from "../flow/problem/case/case.ts";
export { readCase } from "./case.ts";
export { readDeck } from "./deck.ts";
export { checkOutputPath, writeFileAtomically, writeTogether } from "./files.ts";
export { checkFlowOutput, writeFlowOutput } from "./flow-output.ts";
export { checkModelOutput, type ReadOptions, readData, readModel, writeModel } from "./models.ts";
export { type ModflowOptions, runModflow } from "./modflow.ts";
export { readPoints } from "./points.ts";
