import { isFullTensor, type Model, mapPermeability, type Permeability } from "../model/model.ts";
import type { KernelRecord } from "./binary.generated.ts";
import type { Workspace } from "./workspace.ts";

export function kernelPermeability(space: Workspace, permeability: Permeability): Permeability {
  return mapPermeability(permeability, (values) => space.copy(values));
}

/** A model's permeability and cell widths in kernel memory, as the kernels' Rock record. */
export function rockRecord(
  space: Workspace,
  { grid, permeability }: Model,
  k: Permeability = kernelPermeability(space, permeability),
): KernelRecord<"Rock"> {
  const full = isFullTensor(k);
  const zeros = full && !(k.xy && k.xz && k.yz) ? space.f64(k.xx.length) : null;
  const [nx, ny, nz] = grid.cells;
  const [dx, dy, dz] = grid.spacing.map((widths) => space.copy(widths));
  const { xx, yy, zz, xy = zeros, xz = zeros, yz = zeros } = k;
  return space.record("Rock", { nx, ny, nz, dx, dy, dz, xx, yy, zz, full: Number(full), xy, xz, yz });
}
