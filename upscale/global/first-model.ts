// The plain model that the fit starts from: joined wherever the fine rock is, and sealed between its compartments.

import { couplingsOf } from "../../src/discretize/couplings.ts";
import type { Workspace } from "../../src/kernels/workspace.ts";
import { type Mesh, meshOf } from "../../src/mesh/mesh.ts";
import { connectionEdits, rowFinder } from "../../src/model/connection-edits.ts";
import { type Axis, perAxis, type Triple } from "../../src/model/grid.ts";
import { diagonalOf, type Model } from "../../src/model/model.ts";
import { axisOf } from "../../src/model/sides.ts";
import { ALONE, compartmentsOf, homesOf } from "../network/compartments.ts";
import type { FineRock } from "../network/fine-rock.ts";
import type { Range } from "./wiener.ts";

/** Where flow turns a corner inside a block that has no straight path, it starts at this share of its arithmetic mean. */
const DETOUR = 0.3;

/** The local permeabilities within their bounds, and above 0 along any axis by which the block's cells reach a neighbour. */
export function firstPermeabilities(
  space: Workspace,
  fine: FineRock,
  local: Model,
  ranges: Triple<Range>,
): Triple<Float64Array> {
  const k = perAxis((axis) => {
    const { lower, upper } = ranges[axis];
    return diagonalOf(local.permeability)[axis].map((value, block) =>
      Math.min(upper[block], Math.max(lower[block], value)),
    );
  });
  const { first, second, side, inner } = meshOf(space, local.grid);
  for (let face = 0; face < inner; face++) {
    if (fine.view.pairs.find(first[face], second[face]) < 0) continue;
    const axis = axisOf(side[face]);
    for (const block of [first[face], second[face]]) k[axis][block] ||= DETOUR * ranges[axis].upper[block];
  }
  return k;
}

/** The faces that conduct, by block and axis, and which of them join two compartments. */
class OpenFaces {
  readonly leaks: number[] = [];
  private readonly byBlock: number[][];
  private readonly closed = new Set<number>();

  constructor(
    readonly mesh: Mesh,
    model: Model,
    private readonly compartmentOf: Int32Array,
  ) {
    const k = diagonalOf(model.permeability);
    this.byBlock = Array.from(compartmentOf, () => []);
    for (let face = 0; face < mesh.inner; face++) {
      const [a, b, axis] = [mesh.first[face], mesh.second[face], this.axis(face)];
      if (!(k[axis][a] > 0 && k[axis][b] > 0) || model.multipliers?.[axis][a] === 0) continue;
      this.byBlock[a].push(face);
      this.byBlock[b].push(face);
      if (this.isLeak(face)) this.leaks.push(face);
    }
  }

  axis(face: number): Axis {
    return axisOf(this.mesh.side[face]);
  }

  isOpen(face: number): boolean {
    return !this.closed.has(face);
  }

  of(block: number): number[] {
    return this.byBlock[block].filter((face) => this.isOpen(face));
  }

  /** Closes these faces, unless that would leave some block with no way into its own compartment. */
  close(faces: readonly number[]): boolean {
    const cutsOff = (block: number): boolean =>
      this.compartmentOf[block] !== ALONE && this.of(block).every((face) => this.isLeak(face) || faces.includes(face));
    const needed = faces.filter((face) => !this.isLeak(face));
    if (needed.some((face) => cutsOff(this.mesh.first[face]) || cutsOff(this.mesh.second[face]))) return false;
    for (const face of faces) this.closed.add(face);
    return true;
  }

  private isLeak(face: number): boolean {
    return this.compartmentOf[this.mesh.first[face]] !== this.compartmentOf[this.mesh.second[face]];
  }
}

function sealByEdits(model: Model, { mesh, leaks }: OpenFaces): Model {
  const given = model.connections;
  const rows = {
    first: [...(given?.first ?? [])],
    second: [...(given?.second ?? [])],
    factor: [...(given?.factor ?? [])],
    added: [...(given?.added ?? [])],
  };
  const rowOf = given && rowFinder(given, mesh.cells);
  for (const face of leaks) {
    const known = rowOf?.(mesh.first[face], mesh.second[face]) ?? -1;
    const row = known >= 0 ? known : rows.first.length;
    [rows.first[row], rows.second[row], rows.factor[row], rows.added[row]] = [
      mesh.first[face],
      mesh.second[face],
      0,
      0,
    ];
  }
  return { ...model, connections: connectionEdits(model.grid, rows, model.active) };
}

function sealByMultipliers(model: Model, faces: OpenFaces): Model {
  const { first, cells } = faces.mesh;
  const multipliers = perAxis((axis) => model.multipliers?.[axis].slice() ?? new Float64Array(cells).fill(1));
  for (const leak of faces.leaks) {
    const [block, axis] = [first[leak], faces.axis(leak)];
    const onSide = faces.of(block).filter((face) => first[face] === block && faces.axis(face) === axis);
    if (faces.close(onSide)) multipliers[axis][block] = 0;
  }
  return multipliers.some((values) => values.some((value) => value !== 1)) ? { ...model, multipliers } : model;
}

/** A block that holds the barrier stops conducting across it. That is the one with no through path, if there is one. */
function sealByPermeabilities(model: Model, faces: OpenFaces, local: Model, ranges: Triple<Range>): Model {
  const [xx, yy, zz] = perAxis((axis) => diagonalOf(model.permeability)[axis].slice());
  for (const leak of faces.leaks) {
    if (!faces.isOpen(leak)) continue;
    const axis = faces.axis(leak);
    const through = diagonalOf(local.permeability)[axis];
    const sealing = [faces.mesh.first[leak], faces.mesh.second[leak]]
      .filter((block) => ranges[axis].lower[block] === 0)
      .sort((a, b) => through[a] - through[b])
      .find((block) => faces.close(faces.of(block).filter((face) => faces.axis(face) === axis)));
    if (sealing !== undefined) [xx, yy, zz][axis][sealing] = 0;
  }
  return { ...model, permeability: { xx, yy, zz } };
}

/** The compartment that each block should be in. One that a moved fault has put beyond a seal is left there. */
function wantedCompartments(space: Workspace, { view }: FineRock, model: Model): Int32Array {
  const scratch = space.child();
  const actual = compartmentsOf(couplingsOf(scratch, model), view.count);
  scratch.free();
  const homes = homesOf(view.compartmentOf, actual, view.blockWeights);
  const residents = new Map([...homes].map(([compartment, home]) => [home, compartment]));
  return view.compartmentOf.map((own, block) =>
    own === ALONE || homes.get(own) === actual[block] ? own : (residents.get(actual[block]) ?? own),
  );
}

interface SealOptions {
  readonly local: Model;
  readonly ranges: Triple<Range>;
  /** Whether single connections may be edited. */
  readonly byPair: boolean;
}

/**
 * Closes the faces between blocks of different compartments, with only such means as the fine model uses itself, since
 * some schemes take no others. What cannot be closed without cutting a block off stays open, and the check reports it.
 */
export function sealCompartments(
  space: Workspace,
  fine: FineRock,
  model: Model,
  { local, ranges, byPair }: SealOptions,
): Model {
  const faces = new OpenFaces(meshOf(space, model.grid), model, wantedCompartments(space, fine, model));
  if (faces.leaks.length === 0) return model;
  if (byPair) return sealByEdits(model, faces);
  return fine.model.multipliers || fine.model.connections
    ? sealByMultipliers(model, faces)
    : sealByPermeabilities(model, faces, local, ranges);
}
