import { multilevel } from "../../discretize/multilevel/scheme.ts";
import type { Scheme } from "../../discretize/scheme.ts";
import { SCHEMES } from "../../discretize/scheme-table.ts";
import { solverOf } from "../../solve/solver-choice.ts";
import type { FlowProblem, FlowSchemeName } from "./problem.ts";

export const FLOW_SCHEME_NAMES = [...Object.keys(SCHEMES), "multilevel"] as readonly FlowSchemeName[];

export function schemeOf({ scheme = "tpfa", multilevel: options, solver }: FlowProblem): Scheme {
  return { ...(scheme === "multilevel" ? multilevel(options) : SCHEMES[scheme]), solver: solverOf(solver) };
}
