import type { Scheme } from "../../discretize/scheme.ts";
import { AXIS_NAMES, type Axis, perAxis, position } from "../../model/grid.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import type { Well } from "../problem/problem.ts";
import type { WellResult } from "../results/solution.ts";
import type { CellFlow, CellTerm, RateWell } from "./forcing.ts";
import { evaluate, rounded, type Site } from "./site.ts";
import { type WellCell, wellCells } from "./well-index.ts";

export interface PlacedWell {
  readonly name: string;
  readonly given: Well;
  readonly path: Path;
  readonly cells: readonly number[];
  /** Infinity for a well of no radius, which takes its cell's pressure. */
  readonly indices: readonly number[];
  /** The cell at whose level the bottom-hole pressure holds. */
  readonly top: number;
}

/** Those of a place's cells that the well is open to. A place with no third number is a column. */
function openCells(site: Site, well: Well, place: readonly number[], path: Path, wellPath: Path): number[] {
  const [nx, ny, nz] = site.model.grid.cells;
  const cells = well.at ? site.cellsAt(place, path) : site.cellsOfPlace(place, path);
  if (well.layers && (place.length === 3 || well.layers[1] > nz)) {
    const reason = place.length === 3 ? "The place already names a layer. Leave this out." : `The last layer is ${nz}.`;
    throw new ProblemError([...wellPath, "layers"], reason);
  }
  if (place.length === 2 && nz > 1 && (well.direction ?? "z") !== "z") {
    throw new ProblemError([...wellPath, "direction"], "A column is vertical. Give the well's cells as i, j, k.");
  }
  const [first, last] = well.layers ?? [1, nz];
  const column = cells.filter((cell) => cell >= (first - 1) * nx * ny && cell < last * nx * ny);
  if (column.length === 0)
    throw new ProblemError([...wellPath, "layers"], "The well meets none of these layers. Move it.");
  const open = column.filter((cell) => site.conducts(cell));
  const barrier = column.find((cell) => !site.conducts(cell));
  if (barrier === undefined || (!well.layers && open.length > 0)) return open;
  throw new ProblemError(
    open.length > 0 ? [...wellPath, "layers"] : path,
    `The well is open to ${site.describeBarrier(barrier)}. Move it, or list its cells.`,
  );
}

function cellsOf(site: Site, well: Well, path: Path): number[] {
  if (well.at) return openCells(site, well, well.at, [...path, "at"], path);
  const cells = (well.cells ?? []).flatMap((place, n) => openCells(site, well, place, [...path, "cells", n], path));
  if (cells.length === 0) throw new ProblemError([...path, "cells"], "Give at least one cell.");
  const seen = new Set<number>();
  const twice = cells.find((cell) => seen.size === seen.add(cell).size);
  if (twice === undefined) return cells;
  throw new ProblemError([...path, "cells"], `The list has ${site.describe(twice)} twice. Give it once.`);
}

function indicesOf(
  site: Site,
  { name, given, path, cells }: Pick<PlacedWell, "name" | "given" | "path" | "cells">,
  wellCell: (cell: number, along: Axis) => WellCell,
): readonly number[] {
  const { index, radius, skin, direction = "z" } = given;
  if (index !== undefined) {
    if ((radius ?? skin) !== undefined) {
      throw new ProblemError([...path, "index"], "An index already includes the radius and skin. Give it or them.");
    }
    if (typeof index === "number") return cells.map(() => index);
    if (index.length === cells.length) return index;
    throw new ProblemError([...path, "index"], `There are ${index.length} for ${cells.length} cells. Give one each.`);
  }
  if (radius === undefined) {
    if (cells.length > 1 || given.rate === undefined || skin !== undefined) {
      throw new ProblemError(path, "Give the well's radius, or its index.");
    }
    site.warn(`${name} has no radius, so its ${site.scales.variable} is that of its cell, not of the bore.`);
    return [Infinity];
  }
  return cells.map((cell) => {
    const rock = wellCell(cell, AXIS_NAMES.indexOf(direction) as Axis);
    if (rock.capacity === 0) {
      throw new ProblemError(path, `The well is open to ${site.describe(cell)}, which is impermeable across it.`);
    }
    const resistance = Math.log(rock.radius / radius) + (skin ?? 0);
    if (resistance > 0) return rock.capacity / resistance;
    throw new ProblemError(
      [...path, rock.radius > radius ? "skin" : "radius"],
      `The well is too wide for ${site.describe(cell)}: ln(r0 / radius) + skin is ${rounded(resistance)}, with ` +
        `r0 = ${rounded(rock.radius)}, and must be above 0. Use larger cells, or give the index.`,
    );
  });
}

/** A cylinder's well is open to the inner ring, through half of that ring and the skin. */
function onInnerWall(site: Site, { layers, skin = 0 }: Well, path: Path): Pick<PlacedWell, "cells" | "indices"> {
  const { grid, permeability } = site.model;
  const [nr, sectors, nz] = grid.cells;
  const [first, last] = layers ?? [1, nz];
  if (last > nz) throw new ProblemError([...path, "layers"], `The last layer is ${nz}.`);
  const wall = Array.from({ length: sectors * (last - first + 1) }, (_, n) => nr * (n + sectors * (first - 1)));
  const cells = wall.filter((cell) => permeability.xx[cell] > 0);
  if (cells.length === 0)
    throw new ProblemError(path, "The inner ring is inactive or impermeable there. Check the model.");
  const [logs, angles, heights] = grid.spacing;
  const resistance = logs[0] / 2 + skin;
  if (!(resistance > 0)) {
    throw new ProblemError(
      [...path, "skin"],
      `The inner ring allows a skin above ${rounded(-logs[0] / 2)}. Leave it out, and multiply the inner radius by exp(-skin).`,
    );
  }
  const indices = cells.map((cell) => {
    const [, j, k] = position(grid.cells, cell);
    return (permeability.xx[cell] * angles[j] * heights[k]) / resistance;
  });
  return { cells, indices };
}

/** Among cells of one level, the first where z points down and the last where it points up. */
function highestOf(site: Site, cells: readonly number[]): number {
  const up = site.model.grid.zDown ? -1 : 1;
  return cells.reduce((a, b) => (up * (site.centre(b)[2] - site.centre(a)[2] || b - a) > 0 ? b : a));
}

export function wellNames(wells: readonly Well[]): string[] {
  return wells.map((well, n) => well.name ?? `well ${n + 1}`);
}

/** Finds the cells and indices of wells. Throws a ProblemError for one that is outside the conducting rock. */
export function placeWells(site: Site, scheme: Scheme, wells: readonly Well[]): PlacedWell[] {
  const wellCell = wellCells(site.model, scheme, site.netToGross);
  const names = wellNames(wells);
  const named = new Set<string>();
  const taken = new Set<number>();
  return wells.map((given, n) => {
    const [name, path] = [names[n], ["wells", n]];
    if (named.has(name)) throw new ProblemError([...path, "name"], `Another well is named "${name}".`);
    named.add(name);
    if (site.rings) {
      const { cells, indices } = onInnerWall(site, given, path);
      const shared = cells.find((cell) => taken.has(cell));
      if (shared !== undefined) {
        throw new ProblemError(path, `Another well is open to ${site.describe(shared)}. Give each its own layers.`);
      }
      for (const cell of cells) taken.add(cell);
      return { name, given, path, cells, indices, top: highestOf(site, cells) };
    }
    const cells = cellsOf(site, given, path);
    const top = highestOf(site, cells);
    return { name, given, path, cells, top, indices: indicesOf(site, { name, given, path, cells }, wellCell) };
  });
}

function control(site: Site, { given, path, top }: PlacedWell, time: number): number {
  const key = given.rate !== undefined ? "rate" : site.scales.variable;
  return evaluate(given[key] ?? 0, site.centre(top), time, [...path, key]);
}

/** The fluid in a well is at rest, so that it has one potential. Only a rate shared by several cells adds an unknown. */
export function wellForcing(
  site: Site,
  placed: readonly PlacedWell[],
  time: number,
): { terms: CellTerm[]; wells: RateWell[] } {
  const terms: CellTerm[] = [];
  const wells: RateWell[] = [];
  for (const well of placed) {
    const { name, cells, indices: conductances } = well;
    const value = control(site, well, time);
    const term = { name, kind: "well", cells: Int32Array.from(cells), rates: new Float64Array(cells.length) } as const;
    if (well.given.rate === undefined) {
      terms.push({
        ...term,
        exchange: { conductances, potentials: cells.map(() => value + site.gravityTerm(well.top)) },
      });
    } else if (cells.length === 1) terms.push({ ...term, rates: Float64Array.of(value / site.scales.rate) });
    else wells.push({ name, cells, conductances, rate: value / site.scales.rate });
  }
  return { terms, wells };
}

/** `flows` are in the problem's unit of rate. */
export function wellResults(
  site: Site,
  wells: readonly PlacedWell[],
  time: number,
  { flows, pressure }: { flows: readonly CellFlow[]; pressure: Float64Array },
): WellResult[] {
  const byName = new Map(flows.filter(({ kind }) => kind === "well").map((flow) => [flow.name, flow]));
  return wells.map((well) => wellResult(site, well, time, byName.get(well.name) as CellFlow, pressure));
}

function wellResult(
  site: Site,
  well: PlacedWell,
  time: number,
  { rates }: CellFlow,
  pressure: Float64Array,
): WellResult {
  const { name, cells, indices, top } = well;
  const best = indices.indexOf(Math.max(...indices));
  const inCell = pressure[cells[best]] + (site.gravityTerm(cells[best]) - site.gravityTerm(top));
  return {
    name,
    rate: rates.reduce((sum, rate) => sum + rate, 0),
    pressure:
      well.given.rate === undefined
        ? control(site, well, time)
        : inCell + rates[best] / site.scales.rate / indices[best],
    connections: cells.map((cell, n) => {
      const at = position(site.model.grid.cells, cell);
      return { cell: perAxis((axis) => at[axis] + 1), index: indices[n], rate: rates[n] };
    }),
  };
}
