import type { Workspace } from "../../src/kernels/workspace.ts";
import type { Coarsening } from "../coarse/coarsening.ts";
import type { FineRock } from "../network/fine-rock.ts";
import type { Products } from "./check.ts";
import { type CompartmentCheck, checkCompartments } from "./compartments.ts";
import { compartmentWarnings, straddlingWarnings, volumeWarnings } from "./verdict.ts";
import { checkVolumes, type VolumeCheck } from "./volumes.ts";

export interface GeologyOptions {
  readonly method?: string;
  readonly contact?: number;
  /** Arrays of regions whose volumes the caller keeps and checks itself. */
  readonly keptRegions?: readonly string[];
}

export interface GeologyCheck {
  readonly volumes: readonly VolumeCheck[];
  /** With the plain permeabilities. */
  readonly compartments: CompartmentCheck;
  readonly withTransmissibilities?: CompartmentCheck;
}

/** Compares volumes and compartments, and warns of what has changed in the model that will be used. It needs no solve. */
export function checkGeology(
  space: Workspace,
  fine: FineRock,
  coarsening: Coarsening,
  { model, withTransmissibilities: fitted }: Products,
  { method = "global", contact, keptRegions = [] }: GeologyOptions,
): GeologyCheck {
  const rules = coarsening.rules.filter(({ name }) => !keptRegions.includes(name));
  const volumes = checkVolumes(coarsening.fine, coarsening.finish(model), rules, contact);
  const compartments = checkCompartments(space, fine, model);
  const withTransmissibilities = fitted && checkCompartments(space, fine, fitted);
  const fit = `${method === "global" ? "" : "the method global with "}--transmissibilities`;
  const remedy = fitted
    ? "Put block edges on the barriers, or use more blocks."
    : `Use ${fit}, or put block edges on the barriers.`;
  space.task.warn(
    ...compartmentWarnings(withTransmissibilities ?? compartments, remedy),
    ...straddlingWarnings(fine.view.straddling),
    ...volumeWarnings(volumes),
  );
  return { volumes, compartments, withTransmissibilities };
}
