import type { Conditions, Load } from "../../discretize/scheme.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { forEachFace } from "../../mesh/boundary.ts";
import { connectedRegions, forEachWrap } from "../../mesh/regions.ts";
import { type Path, ProblemError } from "../../model/problem-error.ts";
import { SIDES } from "../../model/sides.ts";
import { type Floating, findFloating, removeMeans } from "../balance/floating.ts";
import type { Forcing } from "./forcing.ts";
import { rounded, type Site } from "./site.ts";

/** A net rate below this share of a region's rates is round-off. */
const ROUND_OFF = 1e-10;

/** The connected regions that nothing ties to a pressure, whose pressure is known only up to a constant. */
export class FloatingRegions {
  private readonly floating?: Floating;

  constructor(
    space: Workspace,
    private readonly site: Site,
    { sides, periodic, exchange, storage, wells = [] }: Conditions,
    /** Whether the flow depends on the level of the heads, which then must be fixed. */
    unconfined: boolean,
  ) {
    const { model, conducting, volumes } = site;
    const { grid } = model;
    const sets = connectedRegions(space, model, periodic);
    forEachWrap(space, model, periodic, (last, first) => sets.join(last, first));
    for (const { cells } of wells) for (const cell of cells) sets.join(cells[0], cell);

    const tied = new Uint8Array(volumes.length).fill(1);
    for (const cell of conducting) if (!exchange?.[cell] && !storage?.[cell]) tied[cell] = 0;
    for (const [side, outside] of sides.entries()) {
      if (!outside) continue;
      forEachFace(grid, side, ({ face, cell }) => {
        if (outside[face] > 0) tied[cell] = 1;
      });
    }
    this.floating = findFloating(sets, tied);

    if (!this.floating) return;
    const { roots } = this.floating;
    const where = `the region of ${site.describe(roots[0])}`;
    if (unconfined) {
      throw new ProblemError(
        ["unconfined"],
        `Nothing holds the water table in ${where}: no head, storage, or river or drain that it reaches. ` +
          "Fix a head there, pump less, or make the cells inactive.",
      );
    }
    const others = roots.length > 1 ? ` or in ${roots.length - 1} more` : "";
    site.warn(`Nothing fixes the ${site.scales.variable} in ${where}${others}, so its mean there is set to 0.`);
  }

  /** Throws a ProblemError unless the rates into each region add up to zero. Takes round-off out of the load. */
  balance(forcing: Forcing, load: Load): Load {
    if (!this.floating) return load;
    const { site } = this;
    const { regionOf, roots } = this.floating;
    const tallies = roots.map((cell) => ({ net: 0, gross: 0, largest: 0, cell, key: "" }));
    const add = (cell: number, rate: number, key: string): void => {
      if (regionOf[cell] < 0) return;
      const tally = tallies[regionOf[cell]];
      tally.net += rate;
      tally.gross += Math.abs(rate);
      if (Math.abs(rate) > tally.largest) Object.assign(tally, { largest: Math.abs(rate), cell, key });
    };
    for (const { kind, cells, rates } of forcing.terms) {
      for (let n = 0; n < cells.length; n++)
        add(cells[n], rates[n], ["well", "river", "drain"].includes(kind) ? `${kind}s` : kind);
    }
    for (const { cells, rate } of forcing.wells) add(cells[0], rate, "wells");
    for (const side of SIDES) {
      const inflow = forcing.inflow[side];
      if (inflow) forEachFace(site.model.grid, side, ({ face, cell }) => add(cell, inflow[face], "boundaries"));
    }
    let { source } = load;
    for (const { net, gross, cell, key } of tallies) {
      if (Math.abs(net) > ROUND_OFF * gross) throw this.unbalanced([key], cell, net, forcing, regionOf);
      if (net === 0) continue;
      source ??= new Float64Array(site.volumes.length);
      source[cell] -= net;
    }
    return { ...load, source };
  }

  /** Shifts each region's pressures so that their mean by volume is zero. */
  centre(pressure: Float64Array): void {
    if (this.floating) removeMeans(this.floating, pressure, this.site.volumes);
  }

  private unbalanced(path: Path, cell: number, net: number, { terms }: Forcing, regionOf: Int32Array): ProblemError {
    const { rate, labels, variable } = this.site.scales;
    const amount = `${rounded(net * rate)}${labels.rate ? ` ${labels.rate}` : ""}`;
    const cutOff = terms.some(
      ({ kind, cells }) => ["river", "drain"].includes(kind) && cells.some((own) => regionOf[own] === regionOf[cell]),
    );
    const state = cutOff ? "is cut off from its rivers and drains" : "is sealed";
    return new ProblemError(
      path,
      `The region of ${this.site.describe(cell)} ${state}, but its sources are unbalanced: the net rate into it is ` +
        `${amount}. Make the rates add up to 0, fix a ${variable} in it, or give it storage.`,
    );
  }
}
