// The lists of a fine simulation, moved to the blocks period by period.
import { PACKAGES } from "../../src/flow/modflow/packages/table.ts";
import { type TimeStep, timeSteps } from "../../src/flow/modflow/schedule.ts";
import { listAt, multipliedColumn } from "../../src/io/modflow/lists.ts";
import {
  holdingIn,
  type Link,
  type Simulation,
  type StressList,
  type StressPackage,
} from "../../src/io/modflow/records.ts";
import type { BlockGrid } from "./block-grid.ts";

interface Rule {
  /** Whether the entries of a block that have the same name become one. */
  readonly merges: boolean;
  /** Whether its amount is a rate per area. */
  readonly perArea?: boolean;
  /** The columns that MODFLOW wants above the bottom of a convertible cell, the lowest first. */
  readonly levels?: readonly number[];
}

/** Drains stay apart, since each stops at its own level, and wells so that users can edit them. */
const RULES: Readonly<Record<string, Rule>> = {
  CHD: { merges: true, levels: [0] },
  WEL: { merges: false },
  RCH: { merges: true, perArea: true },
  EVT: { merges: true, perArea: true },
  RIV: { merges: true, levels: [2, 0] },
  GHB: { merges: true, levels: [0] },
  DRN: { merges: false, levels: [0] },
};
/** A level is kept this share of a block's thickness above its bottom. */
const CLEARANCE = 1e-3;

export interface Placing {
  readonly grid: BlockGrid;
  /** For each block, whether its ICELLTYPE is other than 0. */
  readonly cellType: Float64Array;
  /** For each block, how far its mean head lies above that of its constant-head cells. */
  readonly offsets: Float64Array;
  /** By a package's label, the factor on its conductances in each block. */
  readonly factors: ReadonlyMap<string, Float64Array>;
  warn(message: string): void;
}

/** The fine cells and the blocks that have a constant head in a period, the blocks with the package that gives it. */
interface Fixed {
  readonly cells: ReadonlySet<number>;
  readonly blocks: ReadonlyMap<number, StressPackage>;
}

/** The fine entries that become one coarse entry. */
interface Group {
  readonly key: string;
  readonly block: number;
  readonly entries: number[];
}

function fixedIn({ packages }: Simulation, period: number, { grid, warn }: Placing): Fixed {
  const cells = new Set<number>();
  const blocks = new Map<number, StressPackage>();
  for (const owner of packages.filter(({ type }) => type === "CHD")) {
    for (const cell of Array.from(holdingIn(owner.lists, period)?.cells ?? [])) {
      const first = blocks.get(grid.blockOf[cell]) ?? owner;
      if (first !== owner)
        warn(`Some blocks hold constant heads of both ${first.name} and ${owner.name}. They go to the first.`);
      cells.add(cell);
      blocks.set(grid.blockOf[cell], first);
    }
  }
  return { cells, blocks };
}

/** MODFLOW applies no stress to a constant head, so what a fixed block would lose goes to the nearest free one. */
function groupsOf(owner: StressPackage, list: StressList, fixed: Fixed, { grid, cellType }: Placing): Group[] {
  const { merges, levels } = RULES[owner.type];
  const { bottom, idomain } = grid.dis;
  const isHead = owner.type === "CHD";
  const groups = new Map<string, Group>();
  for (let entry = 0; entry < list.cells.length; entry++) {
    let block = grid.blockOf[list.cells[entry]];
    if (isHead ? fixed.blocks.get(block) !== owner : fixed.cells.has(list.cells[entry])) continue;
    const level = levels && !isHead ? list.columns[levels[0]][entry] : Infinity;
    while (cellType[block] !== 0 && level < bottom[block] && idomain[block + grid.layer] > 0) block += grid.layer;
    if (!isHead && fixed.blocks.has(block)) block = grid.nearest(block, (other) => !fixed.blocks.has(other));
    // An array has one entry for each column of blocks.
    const place = owner.flags.has("READASARRAYS") ? block % grid.layer : block;
    const key = merges ? `${place} ${isHead ? "" : (list.names?.[entry] ?? "")}` : `${place} ${entry}`;
    const group = groups.get(key) ?? { key, block, entries: [] };
    groups.set(key, group);
    group.entries.push(entry);
  }
  return [...groups.values()];
}

/** Amounts add up, and the other values are means weighted by them. */
function valuesOf(owner: StressPackage, list: StressList, { block, entries }: Group, placing: Placing): number[] {
  const { grid, cellType, offsets, factors, warn } = placing;
  const { perArea, levels = [] } = RULES[owner.type];
  const amount = owner.type === "CHD" ? -1 : multipliedColumn(PACKAGES[owner.type]);
  const amounts = entries.map(
    (entry) =>
      (list.columns[amount]?.[entry] ?? 1) * (perArea ? grid.fineArea(list.cells[entry]) / grid.area(block) : 1),
  );
  const weights = amounts.some((value) => value !== 0) ? amounts.map(Math.abs) : amounts.map(() => 1);
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b);
  const values = list.columns.map((column, n) => {
    if (n === amount) return sum(amounts) * (factors.get(owner.label)?.[block] ?? 1);
    if (n === owner.numbers.get("AUXMULTNAME")) return 1;
    const base = column[entries[0]];
    return base + sum(entries.map((entry, m) => weights[m] * (column[entry] - base))) / sum(weights);
  });
  if (owner.type === "CHD") values[0] += offsets[block];
  const lowest = grid.dis.bottom[block] + CLEARANCE * (grid.dis.top[block] - grid.dis.bottom[block]);
  for (const n of cellType[block] === 0 ? [] : levels) {
    if (values[n] < lowest)
      warn(
        `Some levels of ${owner.name} lie below their block's bottom, which MODFLOW refuses. They are raised to it.`,
      );
    values[n] = Math.max(values[n], lowest);
  }
  // Rounding must not leave a river's stage below its bed.
  if (levels.length > 1) values[levels[1]] = Math.max(values[levels[1]], values[levels[0]]);
  return values;
}

type Growing = { name: string; place: string; method: "STEPWISE"; times: number[]; values: (number | Float64Array)[] };

/** Series with a record at the start of each time step, so that they give the fine model's values exactly. */
class StepSeries {
  private readonly series = new Map<string, Growing>();

  extend(key: string, steps: readonly TimeStep[], valueIn: (step: number) => number | Float64Array): Growing {
    const own = this.series.get(key) ?? {
      name: `S${this.series.size + 1}`,
      place: "",
      method: "STEPWISE",
      times: [],
      values: [],
    };
    this.series.set(key, own);
    for (let step = 0; step <= steps.length; step++) {
      const time = step < steps.length ? steps[step].span[0] : steps[step - 1].span[1];
      const record = own.times.length - (own.times.at(-1) === time ? 1 : 0);
      own.times[record] = time;
      own.values[record] = valueIn(Math.min(step, steps.length - 1));
    }
    return own;
  }
}

function coarseList(
  owner: StressPackage,
  given: StressList,
  steps: readonly TimeStep[],
  fixed: Fixed,
  series: StepSeries,
  placing: Placing,
): StressList {
  const { grid } = placing;
  const listIn = ({ span }: TimeStep): StressList => listAt(given, owner, PACKAGES[owner.type], grid.fine, span);
  const first = listIn(steps[0]);
  const groups = groupsOf(owner, first, fixed, placing);
  const rows = (given.links.length > 0 ? steps : steps.slice(0, 1)).map((step, n) => {
    const list = n === 0 ? first : listIn(step);
    return groups.map((group) => valuesOf(owner, list, group, placing));
  });
  const links = owner.columns.flatMap((_, column): Link[] => {
    const varying = [...groups.keys()].filter((entry) =>
      rows.some((row) => row[entry][column] !== rows[0][entry][column]),
    );
    if (!owner.flags.has("READASARRAYS")) {
      return varying.map((entry) => ({
        column,
        entry,
        series: series.extend(`${groups[entry].key}/${column}`, steps, (step) => rows[step][entry][column]),
      }));
    }
    const arrayIn = (step: number): Float64Array => {
      const values = new Float64Array(grid.layer);
      for (const [entry, { block }] of groups.entries()) values[block % grid.layer] = rows[step][entry][column];
      return values;
    };
    return varying.length > 0 ? [{ column, series: series.extend(String(column), steps, arrayIn) }] : [];
  });
  return {
    place: given.place,
    cells: groups.map(({ block }) => block),
    columns: owner.columns.map((_, column) => rows[0].map((values) => values[column])),
    links,
    names: given.names && groups.map(({ entries }) => given.names?.[entries[0]] ?? ""),
  };
}

/** No value of AUTO_FLOW_REDUCE can stand for a cell's bottom that lies inside its block. */
function warnOfReduction(owner: StressPackage, { grid, cellType, warn }: Placing): void {
  if (!owner.numbers.has("AUTO_FLOW_REDUCE")) return;
  const isInThickBlock = (cell: number): boolean => {
    const block = grid.blockOf[cell];
    const layer = Math.floor(block / grid.layer);
    return cellType[block] > 0 && grid.edges[2][layer + 1] - grid.edges[2][layer] > 1;
  };
  if (![...owner.lists.values()].some(({ cells }) => Array.from(cells).some(isInThickBlock))) return;
  warn(
    `${owner.name} has AUTO_FLOW_REDUCE, which now acts from the bottom of blocks of several layers, so its wells may ` +
      "pump far more or less than in the fine model. Keep their layers apart with --edges-z.",
  );
}

/** Any package of lists but HFB. */
export function coarsePackage(fine: Simulation, owner: StressPackage, placing: Placing): StressPackage {
  warnOfReduction(owner, placing);
  const steps: TimeStep[][] = fine.timing.periods.map(() => []);
  for (const step of timeSteps(fine)) steps[step.period - 1].push(step);
  const series = new StepSeries();
  const lists = new Map<number, StressList>();
  for (let period = 1; period <= steps.length; period++) {
    const given = holdingIn(owner.lists, period);
    const isNew = fine.packages.some((other) => (other === owner || other.type === "CHD") && other.lists.has(period));
    if (!given || !(isNew || given.links.length > 0)) continue;
    lists.set(period, coarseList(owner, given, steps[period - 1], fixedIn(fine, period, placing), series, placing));
  }
  return { ...owner, lists, observations: [] };
}
