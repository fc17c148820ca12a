import { type ConnectionEdits, type ConnectionRows, connectionEdits, renumberEdits } from "./connection-edits.ts";
import { InputError, lookUp } from "./errors.ts";
import { checkFaults, type Fault, mapFaults } from "./faults.ts";
import { AXIS_NAMES, type Axis, cellCount, describeCell, type Grid, perAxis, type Triple } from "./grid.ts";
import { emitWarnings, type Keys, unknownOptions } from "./option-keys.ts";
import { PERMEABILITY_UNITS, type PermeabilityUnit, type UnitSystem } from "./units.ts";

export const DIAGONAL = ["xx", "yy", "zz"] as const;
export const OFF_DIAGONAL = ["xy", "xz", "yz"] as const;
export const COMPONENTS = [...DIAGONAL, ...OFF_DIAGONAL] as const;
export type Component = (typeof COMPONENTS)[number];

/** A symmetric tensor in every cell. Components may share one array, as the diagonal of a scalar field does. */
export interface Permeability {
  readonly xx: Float64Array;
  readonly yy: Float64Array;
  readonly zz: Float64Array;
  /** Off-diagonal components are absent where they are zero in every cell. */
  readonly xy?: Float64Array;
  readonly xz?: Float64Array;
  readonly yz?: Float64Array;
}

/** Rock on a grid. Inactive cells hold zero permeability and zero porosity. Treat the arrays as read-only. */
export interface Model {
  readonly grid: Grid;
  readonly permeability: Permeability;
  /** Absent when unknown: the numbers are then used as they stand. */
  readonly unit?: PermeabilityUnit;
  readonly porosity?: Float64Array;
  /** 1 or 0 for each cell; absent when all are active. */
  readonly active?: Uint8Array;
  /** For each axis, a factor on the transmissibility from each cell to the next. */
  readonly multipliers?: Triple<Float64Array>;
  /** The share of each cell that is reservoir rock. It scales the pore volume and the flow along x and y. */
  readonly netToGross?: Float64Array;
  /** Transmissibilities that differ from the geometry's, and connections between cells that share no face. */
  readonly connections?: ConnectionEdits;
  /** In the length unit cubed. It takes the place of bulk volume × porosity × net-to-gross. */
  readonly poreVolume?: Float64Array;
  /** Further cell arrays by name, such as SATNUM. They take no part in the flow. */
  readonly properties?: Readonly<Record<string, Float64Array>>;
  readonly faults?: readonly Fault[];
  /** That of the deck which it came from, and of any deck that is written from it. */
  readonly unitSystem?: UnitSystem;
}

/** Cell arrays on a grid that need not include a permeability, such as heads in `properties`. Any Model is one. */
export interface GridData extends Omit<Model, "permeability"> {
  readonly permeability?: Permeability;
}

/** One value for all cells, or one for each. */
export type CellValues = number | ArrayLike<number>;

export interface ModelOptions {
  readonly grid: Grid;
  /** A scalar field, or components: `yy` and `zz` default to `xx`, the others to zero. */
  readonly permeability: CellValues | ({ readonly xx: CellValues } & { readonly [C in Component]?: CellValues });
  readonly unit?: PermeabilityUnit;
  readonly porosity?: CellValues;
  /** Zero marks an inactive cell, whose other values are ignored. */
  readonly active?: ArrayLike<number>;
  /** For each axis, a factor on the transmissibility from each cell to the next. */
  readonly multipliers?: Triple<CellValues>;
  readonly netToGross?: CellValues;
  /** For pairs of cells: T = factor × the geometric T + added. Rows with an inactive cell are left out. */
  readonly connections?: ConnectionRows;
  /** In the length unit cubed. It takes the place of bulk volume × porosity × net-to-gross. */
  readonly poreVolume?: CellValues;
  /** Further cell arrays by name. Their values are kept as they are, in inactive cells too. */
  readonly properties?: Readonly<Record<string, CellValues>>;
  /** Names for faces. They change no flow: give their multipliers in `multipliers` too. */
  readonly faults?: readonly Fault[];
  readonly unitSystem?: UnitSystem;
}

const MODEL_KEYS: Keys<ModelOptions> = {
  grid: true,
  permeability: true,
  unit: true,
  porosity: true,
  active: true,
  multipliers: true,
  netToGross: true,
  connections: true,
  poreVolume: true,
  properties: true,
  faults: true,
  unitSystem: true,
};

function checkLength(grid: Grid, values: ArrayLike<number>, name: string): void {
  if (values.length === cellCount(grid)) return;
  throw new InputError(
    `${name} has ${values.length} values, but a grid of ${grid.cells.join("x")} needs ${cellCount(grid)}. ` +
      "Give one for each cell.",
  );
}

function cellArray(grid: Grid, values: CellValues, name: string, active: Uint8Array | undefined): Float64Array {
  if (typeof values !== "number") checkLength(grid, values, name);
  if (values instanceof Float64Array && !active) return values;
  const array = typeof values === "number" ? new Float64Array(cellCount(grid)).fill(values) : new Float64Array(values);
  if (active) for (let cell = 0; cell < array.length; cell++) if (!active[cell]) array[cell] = 0;
  return array;
}

function checkRange(grid: Grid, values: Float64Array, name: string, low: number, high: number, remedy: string): void {
  for (let cell = 0; cell < values.length; cell++) {
    // Files may say -0, whose reciprocal would cancel that of 0 to NaN in a harmonic mean.
    if (values[cell] === 0) values[cell] = 0;
    if (values[cell] >= low && values[cell] <= high) continue;
    throw new InputError(`${name} is ${values[cell]} in ${describeCell(grid.cells, cell)}. ${remedy}`);
  }
}

// Leaves room for the round-off in a singular tensor that was rotated in double precision.
const DEFINITENESS_SLACK = 1e-12;

function checkSemidefinite(grid: Grid, k: Permeability): void {
  const correlation = (off: number, a: number, b: number): number => (off === 0 ? 0 : off / Math.sqrt(a * b));
  for (let cell = 0; cell < k.xx.length; cell++) {
    const a = correlation(k.xy?.[cell] ?? 0, k.xx[cell], k.yy[cell]);
    const b = correlation(k.xz?.[cell] ?? 0, k.xx[cell], k.zz[cell]);
    const c = correlation(k.yz?.[cell] ?? 0, k.yy[cell], k.zz[cell]);
    const smallestMinor = Math.min(1 - a * a, 1 - b * b, 1 - c * c, 1 + 2 * a * b * c - a * a - b * b - c * c);
    if (smallestMinor >= -DEFINITENESS_SLACK) continue;
    const entries = COMPONENTS.map((name) => `${name} = ${k[name]?.[cell] ?? 0}`).join(", ");
    throw new InputError(
      `The permeability tensor in ${describeCell(grid.cells, cell)} is not positive semidefinite (${entries}). ` +
        "Its off-diagonal terms are too large: check them, and the order of the components.",
    );
  }
}

function activeCells(grid: Grid, flags: ArrayLike<number> | undefined): Uint8Array | undefined {
  if (!flags) return undefined;
  checkLength(grid, flags, "The list of active cells");
  const active = new Uint8Array(flags.length);
  for (let cell = 0; cell < active.length; cell++) active[cell] = flags[cell] ? 1 : 0;
  return active.includes(0) ? active : undefined;
}

/**
 * Checks and assembles a model. A Float64Array is kept, not copied, unless some cells are inactive.
 * Throws an InputError that names the cell for a negative, non-finite or indefinite permeability, or a porosity
 * outside 0 to 1.
 */
export function createModel(options: ModelOptions): Model {
  emitWarnings(unknownOptions("createModel", options, MODEL_KEYS));
  const { grid, unit } = options;
  if (unit !== undefined) lookUp(PERMEABILITY_UNITS, unit, "permeability unit");
  const active = activeCells(grid, options.active);
  const input = options.permeability;
  const given: { [C in Component]?: CellValues } = typeof input === "object" && "xx" in input ? input : { xx: input };
  for (const name of Object.keys(given)) {
    if (!COMPONENTS.includes(name as Component)) {
      throw new InputError(`Unknown permeability component "${name}". Use ${COMPONENTS.join(", ")}.`);
    }
  }

  const checked = new Map<CellValues, Float64Array>();
  const diagonal = (name: Component): Float64Array => {
    const values = given[name] ?? given.xx ?? Number.NaN;
    const known = checked.get(values);
    if (known) return known;
    const label = `Permeability ${name}`;
    const array = cellArray(grid, values, label, active);
    checkRange(grid, array, label, 0, Number.MAX_VALUE, "Give a number of at least 0, or make the cell inactive.");
    checked.set(values, array);
    return array;
  };
  const permeability: { -readonly [C in keyof Permeability]: Permeability[C] } = {
    xx: diagonal("xx"),
    yy: diagonal("yy"),
    zz: diagonal("zz"),
  };
  for (const name of OFF_DIAGONAL) {
    const values = given[name];
    const array = values === undefined ? undefined : cellArray(grid, values, `Permeability ${name}`, active);
    if (array?.some((value) => value !== 0)) permeability[name] = array;
  }
  if (isFullTensor(permeability)) checkSemidefinite(grid, permeability);

  const porosity = options.porosity === undefined ? undefined : cellArray(grid, options.porosity, "Porosity", active);
  if (porosity) checkRange(grid, porosity, "Porosity", 0, 1, "Give a fraction from 0 to 1, not a percentage.");
  const factors = (values: CellValues, name: string): Float64Array => {
    const array = cellArray(grid, values, name, undefined).map((value, cell) =>
      active?.[cell] === 0 && !(value >= 0) ? 1 : value,
    );
    checkRange(grid, array, name, 0, Number.MAX_VALUE, "Give a number of at least 0.");
    return array;
  };
  const matters = (values: Float64Array): boolean => values.some((value, cell) => value !== 1 && active?.[cell] !== 0);
  const { multipliers: byAxis } = options;
  const multipliers = byAxis && perAxis((axis) => factors(byAxis[axis], `The multiplier along ${AXIS_NAMES[axis]}`));
  const netToGross = options.netToGross === undefined ? undefined : factors(options.netToGross, "Net-to-gross");
  const connections = options.connections && connectionEdits(grid, options.connections, active);
  const poreVolume =
    options.poreVolume === undefined ? undefined : cellArray(grid, options.poreVolume, "Pore volume", active);
  if (poreVolume) checkRange(grid, poreVolume, "Pore volume", 0, Number.MAX_VALUE, "Give a number of at least 0.");
  return {
    grid,
    permeability,
    unit,
    porosity,
    active,
    ...(multipliers?.some((values) => values.some((value) => value !== 1)) && { multipliers }),
    ...(netToGross && matters(netToGross) && { netToGross }),
    ...(connections && { connections }),
    ...(poreVolume && { poreVolume }),
    ...(options.faults?.length && { faults: checkFaults(grid, options.faults) }),
    ...(options.unitSystem && { unitSystem: options.unitSystem }),
    ...(options.properties && {
      properties: mapProperties(options.properties, (values, name) => cellArray(grid, values, name, undefined)),
    }),
  };
}

/** A model's edits and pore volumes, after its lengths and its permeabilities are multiplied by these factors. */
export function scaleEdits(model: Model, length: number, permeability = 1): Pick<Model, "connections" | "poreVolume"> {
  const { connections: edits, poreVolume } = model;
  if (length === 1 && permeability === 1) return {};
  return {
    ...(edits && { connections: { ...edits, added: edits.added.map((value) => value * length * permeability) } }),
    ...(poreVolume && { poreVolume: poreVolume.map((volume) => volume * length ** 3) }),
  };
}

export function isFullTensor(k: Permeability): boolean {
  return Boolean(k.xy || k.xz || k.yz);
}

export function diagonalOf(k: Permeability): Triple<Float64Array> {
  return [k.xx, k.yy, k.zz];
}

/** Transforms each distinct array once, so that components which share an array still do. */
export function mapPermeability(k: Permeability, transform: (values: Float64Array) => Float64Array): Permeability {
  const xx = transform(k.xx);
  const yy = k.yy === k.xx ? xx : transform(k.yy);
  const zz = k.zz === k.xx ? xx : k.zz === k.yy ? yy : transform(k.zz);
  const result: { -readonly [C in keyof Permeability]: Permeability[C] } = { xx, yy, zz };
  for (const name of OFF_DIAGONAL) if (k[name]) result[name] = transform(k[name]);
  return result;
}

function mapProperties<T>(
  properties: Readonly<Record<string, T>>,
  transform: (values: T, name: string) => Float64Array,
): Record<string, Float64Array> {
  return Object.fromEntries(Object.entries(properties).map(([name, values]) => [name, transform(values, name)]));
}

/** Makes a cell array of one grid from that of another. */
export type PickCells = <T extends Float64Array | Uint8Array>(values: T) => T;

/** Each cell's number on the grid that `pick` leads to, or -1 if it is left out. */
function numbersAfter({ grid }: GridData, pick: PickCells): Int32Array {
  const numbers = new Int32Array(cellCount(grid)).fill(-1);
  pick(new Float64Array(numbers.length).map((_, cell) => cell + 1)).forEach((source, cell) => {
    if (source > 0) numbers[source - 1] = cell;
  });
  return numbers;
}

/**
 * The model on another grid, with every cell array passed through `pick`. A multiplier belongs to the face after its
 * cell, so where that matters give `pickMultipliers` too. An edited connection is kept if both its cells are. A `pick`
 * that splits cells must share out the connections and pore volumes itself.
 */
export function mapCells<M extends GridData>(
  model: M,
  grid: Grid,
  pick: PickCells,
  pickMultipliers: (values: Float64Array, axis: Axis) => Float64Array = pick,
): M {
  const { multipliers: factors, netToGross, properties, connections: edits, poreVolume, ...rest } = model;
  const connections = edits && renumberEdits(edits, grid, numbersAfter(model, pick));
  const active = model.active && pick(model.active);
  const multipliers = factors && perAxis((axis) => pickMultipliers(factors[axis], axis));
  return {
    ...rest,
    grid,
    ...(model.permeability && { permeability: mapPermeability(model.permeability, pick) }),
    porosity: model.porosity && pick(model.porosity),
    active: active?.includes(0) ? active : undefined,
    ...(multipliers?.some((values) => values.some((value) => value !== 1)) && { multipliers }),
    ...(netToGross && { netToGross: pick(netToGross) }),
    ...(connections && { connections }),
    ...(poreVolume && { poreVolume: pick(poreVolume) }),
    ...(model.faults && { faults: mapFaults(model.faults, model.grid, grid, pick) }),
    ...(properties && { properties: mapProperties(properties, (values) => pick(values)) }),
  } as M;
}

/** The largest |Kij| / sqrt(Kii Kjj) and its cell: the size of what a diagonal tensor leaves out. */
export function largestOffDiagonal(k: Permeability): { share: number; cell: number } {
  const largest = { share: 0, cell: 0 };
  const pairs = [
    [k.xy, k.xx, k.yy],
    [k.xz, k.xx, k.zz],
    [k.yz, k.yy, k.zz],
  ] as const;
  for (const [off, a, b] of pairs) {
    off?.forEach((value, cell) => {
      const share = Math.abs(value) / Math.sqrt(a[cell] * b[cell]);
      if (share > largest.share) Object.assign(largest, { share, cell });
    });
  }
  return largest;
}
