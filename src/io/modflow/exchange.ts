// GWF6-GWF6 between a model and itself, which is how MODFLOW joins periodic sides.
import type { Input } from "./input.ts";
import { activeCellAt } from "./lists.ts";
import { CELL_INDICES, type Discretization, type Joint } from "./records.ts";

/** `anisotropic` says that the conductivity depends on a joint's direction. */
export function readJoints(input: Input, dis: Discretization, anisotropic: boolean): Joint[] {
  const joints: Joint[] = [];
  const auxiliary: string[] = [];
  const indices = CELL_INDICES[dis.kind].length;
  input.readBlocks({
    OPTIONS(line) {
      if (/^AUX(ILIARY)?$/.test(line.key())) auxiliary.push(...line.words.slice(1).map((word) => word.toUpperCase()));
      else if (line.key() !== "BOUNDNAMES") input.passOver(line);
    },
    DIMENSIONS(line) {
      if (line.key() !== "NEXG") throw line.unsupported();
    },
    EXCHANGEDATA(line) {
      const [ihc, near, far, width] = ["IHC", "CL1", "CL2", "HWVA"].map((name, n) =>
        line.number(2 * indices + n, name),
      );
      if (![0, 1, 2].includes(ihc) || !(near > 0 && far > 0 && width >= 0)) {
        throw line.error("IHC must be 0, 1 or 2, and CL1, CL2 and HWVA above 0.");
      }
      const column = auxiliary.indexOf("ANGLDEGX");
      if (anisotropic && column < 0)
        throw line.error("a model with K22 needs the direction here. Add ANGLDEGX to AUXILIARY.");
      const angle = column < 0 ? 0 : line.number(2 * indices + 4 + column, "ANGLDEGX");
      joints.push({
        first: activeCellAt(line, 0, dis),
        second: activeCellAt(line, indices, dis),
        ihc,
        near,
        far,
        width,
        angle,
      });
    },
  });
  return joints;
}
