// The one place that chooses between a scheme's form for boxes and its form for any mesh.

import { MEMORY_LIMIT, tooLarge } from "../kernels/heap.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { BoxRates } from "../mesh/box-rates.ts";
import type { FaceFluxes, FaceRates } from "../mesh/face-rates.ts";
import { describeEdits, isRectilinear } from "../mesh/kinds.ts";
import { meshRockOf } from "../mesh/mesh-rock.ts";
import { UnsuitedError } from "../model/errors.ts";
import { cellCount, product, type Triple } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import type { Discretizer, Scheme } from "./scheme.ts";

function requireRoom(space: Workspace, bytesPerCell: number, { grid }: Model): void {
  space.require(bytesPerCell * cellCount(grid), `a flow solve on ${grid.cells.join("x")} cells`);
}

/** Refuses, from the counts alone, a solve that could not fit even in empty kernel memory. */
export function checkRoom({ bytesPerCell }: Scheme, cells: Triple<number>): void {
  const bytes = bytesPerCell * product(cells);
  if (bytes > MEMORY_LIMIT) throw tooLarge(`a flow solve on ${cells.join("x")} cells`, bytes, MEMORY_LIMIT);
}

function onBox(scheme: Scheme, model: Model): Discretizer {
  const discretize = (scheme.solver?.onHybrid && scheme.discretizeHybrid) ?? scheme.discretize;
  return (space, conditions) => {
    requireRoom(space, scheme.bytesPerCell, model);
    const box = discretize(space, model, conditions);
    const ratesOf = (faces: FaceFluxes): FaceRates => new BoxRates(space, model.grid, conditions.periodic, faces);
    return {
      ...box,
      fluxes(field, options) {
        const { faces, halfFaces, direct } = box.fluxes(field, options);
        return { rates: ratesOf(faces), halfFaces, direct: direct && ratesOf(direct) };
      },
    };
  };
}

/**
 * Prepares a scheme for a model. On a mesh that is real work, which this workspace and those within it then share.
 * Throws an UnsuitedError if the scheme cannot take the model.
 */
export function discretizerOf(space: Workspace, scheme: Scheme, model: Model, periodic: Triple<boolean>): Discretizer {
  const { grid, permeability, multipliers, connections } = model;
  const rectilinear = isRectilinear(grid);
  if (rectilinear && !connections && (!multipliers || scheme.multipliers)) return onBox(scheme, model);
  const { onMesh } = scheme;
  if (!onMesh) {
    const feature = rectilinear ? describeEdits(model) : "a corner-point grid";
    throw new UnsuitedError(`This scheme does not take ${feature}. Use the scheme tpfa or mixed.`);
  }
  return space.remember([onMesh, grid, permeability, multipliers, connections, ...periodic], () => {
    const rock = meshRockOf(space, model, periodic);
    requireRoom(space, onMesh.bytesPerCell, model);
    return onMesh.prepare(space, rock);
  });
}
