// What a deck must say for a simulator to make a model's connections.
import { type Contacts, listContacts } from "../../mesh/contacts.ts";
import { rowFinder } from "../../model/connection-edits.ts";
import { type Axis, cellCount, perAxis, strides, type Triple } from "../../model/grid.ts";
import type { Model } from "../../model/model.ts";
import { axisOf } from "../../model/sides.ts";

export type PairValue = readonly [first: number, second: number, value: number];

/** Transmissibilities are in the model's permeability times length. */
export interface ConnectionPlan {
  /** MULTX, MULTY and MULTZ, without the share that MULTFLT gives. */
  readonly multipliers?: Triple<Float64Array>;
  /** NNC. */
  readonly added: PairValue[];
  /** TRANX, TRANY and TRANZ; NaN where the simulator's own value stays. */
  readonly neighbours: (Float64Array | undefined)[];
  /** EDITNNC. */
  readonly factors: PairValue[];
}

export interface PlanOptions {
  /** Whether there is an EDIT section to write to. */
  readonly withEdit: boolean;
  /** The high faces, as 3 × cell + axis, across which simulators join other cells than the model does. */
  readonly disputed: ReadonlySet<number>;
}

/** The product of the faults' multipliers on each face that has any, by 6 × cell + side. */
function faultFactors({ faults = [] }: Model): Map<number, number> {
  const factors = new Map<number, number>();
  for (const { cells, sides, multiplier } of faults) {
    for (const [n, cell] of cells.entries()) {
      factors.set(6 * cell + sides[n], (factors.get(6 * cell + sides[n]) ?? 1) * multiplier);
    }
  }
  return factors;
}

/** A contact between two active cells. */
interface Joint {
  readonly first: number;
  readonly second: number;
  /** Whether the cells are next to each other by index. */
  readonly neighbours: boolean;
  /** Whether they are not, but their numbers differ as if they were. OPM Flow 2022.10 then passes over EDITNNC. */
  readonly mistaken: boolean;
  readonly onFault: boolean;
  /** Whether the model gives it a transmissibility of its own. */
  readonly stated: boolean;
  /** What the simulator makes of the geometry and MULTFLT, and what the model has. */
  readonly made: number;
  readonly wanted: number;
  /** The multiplier that takes the one to the other: NaN if any does, and Infinity if none does. */
  readonly needed: number;
}

/** A larger factor would magnify the differences between simulators on a sliver of a contact. */
export const LARGEST_FACTOR = 1e3;

class Planner {
  readonly plan: ConnectionPlan & { multipliers: Triple<Float64Array> };
  private readonly count: number;

  constructor(
    model: Model,
    private readonly options: PlanOptions,
    faults: ReadonlyMap<number, number>,
  ) {
    this.count = cellCount(model.grid);
    const multipliers = perAxis((axis) => model.multipliers?.[axis].slice() ?? new Float64Array(this.count).fill(1));
    // A face that conducts gets its value below. On the others of a fault, MULTFLT alone should stand.
    const stride = strides(model.grid.cells);
    for (const face of faults.keys()) {
      const axis = axisOf(face % 6);
      const cell = Math.floor(face / 6) - (face % 2 ? 0 : stride[axis]);
      if (cell >= 0) multipliers[axis][cell] = 1;
    }
    for (const face of options.disputed) multipliers[face % 3][Math.floor(face / 3)] = 0;
    this.plan = { multipliers, added: [], neighbours: [], factors: [] };
  }

  private setNeighbour(axis: Axis, cell: number, value: number): void {
    const values = this.plan.neighbours[axis] ?? new Float64Array(this.count).fill(Number.NaN);
    this.plan.neighbours[axis] = values;
    values[cell] = value;
  }

  /** Plans the joints on the high face of one cell. */
  add(axis: Axis, joints: readonly Joint[]): void {
    const { withEdit, disputed } = this.options;
    const cell = joints[0].first;
    const bound = joints.filter(({ needed }) => !Number.isNaN(needed));
    const common = bound[0]?.needed;
    const uniform = bound.every(({ needed }) => Math.abs(needed - common) <= 1e-12 * common && common < Infinity);
    const onFault = joints.some((joint) => joint.onFault) && !joints.some((joint) => joint.mistaken);
    const absolute =
      withEdit && !onFault && joints.some(({ stated, neighbours }) => stated && (neighbours || axis < 2));
    if (disputed.has(3 * cell + axis)) this.giveValues(axis, joints, false);
    else if (withEdit && onFault) this.giveFactors(axis, joints);
    else if (!uniform || absolute) this.giveValues(axis, joints, withEdit);
    else if (bound.length > 0) this.plan.multipliers[axis][cell] = common;
  }

  /** Closes the face, and states each transmissibility. */
  private giveValues(axis: Axis, joints: readonly Joint[], asNeighbours: boolean): void {
    const byArray = asNeighbours && joints.every((joint) => joint.neighbours);
    this.plan.multipliers[axis][joints[0].first] = byArray ? 1 : 0;
    for (const { first, second, neighbours, wanted } of joints) {
      if (asNeighbours && neighbours) this.setNeighbour(axis, first, wanted);
      else if (wanted > 0) this.plan.added.push([first, second, wanted]);
    }
  }

  /** States factors where it can, so that a change of MULTFLT still reaches the connections. */
  private giveFactors(axis: Axis, joints: readonly Joint[]): void {
    const leading = joints.length === 1 ? joints[0] : joints.find((joint) => joint.neighbours);
    const fits = leading && leading.needed <= LARGEST_FACTOR && (leading.needed > 0 || joints.length === 1);
    const multiplier = fits ? leading.needed : 1;
    this.plan.multipliers[axis][joints[0].first] = multiplier;
    for (const { first, second, neighbours, made, wanted, needed } of joints) {
      if (Number.isNaN(needed) || Math.abs(needed - multiplier) <= 1e-12 * multiplier) continue;
      if (neighbours) this.setNeighbour(axis, first, wanted);
      else if (needed <= LARGEST_FACTOR) this.plan.factors.push([first, second, needed / multiplier]);
      else this.plan.added.push([first, second, wanted - made * multiplier]);
    }
  }
}

/** The contacts of each high face, as a chain from `heads`, which is by 3 × cell + axis, through `next`. */
function chainByFace({ first, second, side }: Contacts, { grid, active }: Model): Record<"heads" | "next", Int32Array> {
  const heads = new Int32Array(3 * cellCount(grid)).fill(-1);
  const next = new Int32Array(first.length);
  for (let n = first.length - 1; n >= 0; n--) {
    if (active && !(active[first[n]] && active[second[n]])) continue;
    const face = 3 * first[n] + axisOf(side[n]);
    next[n] = heads[face];
    heads[face] = n;
  }
  return { heads, next };
}

/**
 * A simulator applies MULTFLT and the multipliers to every contact of a face, and adds NNC to the result. So a face
 * whose contacts all need the same factor gets a multiplier, and any other is given contact by contact.
 */
export function planConnections(model: Model, options: PlanOptions): ConnectionPlan {
  const { grid, multipliers, connections } = model;
  if (!connections && options.disputed.size === 0 && !model.faults?.some(({ multiplier }) => multiplier !== 1)) {
    return { multipliers, added: [], neighbours: [], factors: [] };
  }
  const faults = faultFactors(model);
  const planner = new Planner(model, options, faults);
  const contacts = listContacts(model);
  const stride = strides(grid.cells);
  const rowOf = connections && rowFinder(connections, cellCount(grid));
  const used = new Uint8Array(connections?.first.length ?? 0);
  const jointOf = (n: number): Joint => {
    const [first, second, side] = [contacts.first[n], contacts.second[n], contacts.side[n]];
    const geometric = contacts.transmissibility[n];
    const row = rowOf?.(first, second) ?? -1;
    used[row] = 1;
    const factor = (multipliers?.[axisOf(side)][first] ?? 1) * (connections?.factor[row] ?? 1);
    const added = connections?.added[row] ?? 0;
    const [own, other] = [faults.get(6 * first + side), faults.get(6 * second + (side ^ 1))];
    const fault = (own ?? 1) * (other ?? 1);
    return {
      first,
      second,
      neighbours: second - first === stride[axisOf(side)],
      mistaken: second - first !== stride[axisOf(side)] && stride.includes(Math.abs(second - first)),
      onFault: own !== undefined || other !== undefined,
      stated: added > 0,
      made: geometric * fault,
      wanted: geometric * factor + added,
      needed: (factor + (added && added / geometric)) / fault,
    };
  };
  const { heads, next } = chainByFace(contacts, model);
  for (let face = 0; face < heads.length; face++) {
    const joints: Joint[] = [];
    for (let n = heads[face]; n >= 0; n = next[n]) joints.push(jointOf(n));
    if (joints.length > 0) planner.add((face % 3) as Axis, joints);
  }
  for (let row = 0; connections && row < used.length; row++) {
    const added = connections.added[row];
    if (!used[row] && added > 0) planner.plan.added.push([connections.first[row], connections.second[row], added]);
  }
  return planner.plan;
}
