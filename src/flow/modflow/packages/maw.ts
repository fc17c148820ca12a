// MAW: wells that are nodes of their own, joined by a face to each cell that they are open to.
import type { Well, WellControl, WellPackage } from "../../../io/modflow/records.ts";
import { type Span, valueIn } from "../../../io/modflow/series.ts";
import { FREE, type Inflow } from "../../balance/balance.ts";
import { type Aquifer, FIXED, INACTIVE } from "../aquifer.ts";
import { cubicStep, cubicStepSlope } from "../smoothing.ts";
import { type OpenScreen, openScreen, screenFlow } from "./maw-screens.ts";
import type { Stress } from "./package.ts";

const STATUSES = { ACTIVE: FREE, INACTIVE, CONSTANT: FIXED };
/** How firmly the slopes hold a well at its HEAD_LIMIT, as a multiple of its screens' conductance. */
const FIRMNESS = 1e3;

class WellNode {
  control: WellControl = {};
  readonly screens: readonly OpenScreen[];
  private rate = 0;
  /** The rate that a fall of 1 in its level releases in this step, and its level before the step. */
  private capacity = 0;
  private before = Number.NaN;

  constructor(
    private readonly aquifer: Aquifer,
    private readonly well: Well,
    readonly node: number,
    private readonly corrected: boolean,
  ) {
    this.screens = well.screens.map((screen) => openScreen(aquifer, well, screen));
  }

  /** The water in a flowing well stands no higher than its outlet. */
  private get outlet(): number {
    const { flowing } = this.control;
    return flowing && flowing[1] > 0 ? flowing[0] : Infinity;
  }

  /** `length` is infinite if the well stores no water. */
  begin(span: Span, length: number): void {
    const { aquifer, well, node, control } = this;
    if (Number.isNaN(this.before)) aquifer.head[node] = valueIn(well.start, span);
    this.before = Math.min(aquifer.head[node], this.outlet);
    this.capacity = (Math.PI * well.radius ** 2) / length;
    this.rate = valueIn(control.rate ?? 0, span);
    aquifer.status[node] = STATUSES[control.status ?? "ACTIVE"];
    if (control.status === "CONSTANT") aquifer.head[node] = valueIn(control.head ?? well.start, span);
  }

  flowThrough(screen: OpenScreen, head: Float64Array): ReturnType<typeof screenFlow> | undefined {
    const { aquifer, node } = this;
    if (!aquifer.isWet(node) || !aquifer.isWet(screen.cell)) return undefined;
    return screenFlow(aquifer, screen, head[screen.cell], head[node], this.corrected);
  }

  /** What enters from storage and through its outlet at a level, and how fast that falls as the level rises. */
  private passive(level: number): [rate: number, slope: number] {
    const { capacity, before, outlet } = this;
    const stored = capacity * (before - Math.min(level, outlet));
    if (!this.control.flowing || level <= outlet) return [stored, capacity];
    const [, conductance, length] = this.control.flowing;
    const share = (level - outlet) / length;
    const growth = share < 1 ? share * cubicStepSlope(share) : 0;
    return [stored - conductance * cubicStep(share) * (level - outlet), conductance * (cubicStep(share) + growth)];
  }

  /** With HEAD_LIMIT, the rate is at most that which the screens would give at that head. */
  private addLimited(head: Float64Array, add: Inflow, limit: number): void {
    const { node, rate, capacity, before, outlet } = this;
    const [passive, passiveSlope] = this.passive(head[node]);
    // MODFLOW counts the release from the well's storage against this potential.
    let potential = this.passive(limit)[0] - 2 * capacity * (before - Math.min(limit, outlet));
    let [surplus, slope] = [passive, passiveSlope];
    for (const screen of this.screens) {
      const flow = this.flowThrough(screen, head);
      if (!flow) continue;
      potential += flow.conductance * (Math.max(head[screen.cell], screen.bottom) - Math.max(limit, screen.bottom));
      surplus += flow.rate;
      slope -= flow.byWell;
    }
    const allowed = Math.min(Math.max(-potential, Math.min(rate, 0)), Math.max(rate, 0));
    add(node, allowed, 0, limit);
    // A multiple of the well's imbalance changes no solution, and lets the cells see it as a fixed head.
    if (allowed === -potential) add(node, FIRMNESS * (surplus + allowed), FIRMNESS * slope);
  }

  addInflow(head: Float64Array, add: Inflow): void {
    const { node, rate, outlet } = this;
    const { limit = Number.NaN, scaling } = this.control;
    if (this.aquifer.status[node] !== FREE) return;
    add(node, ...this.passive(head[node]), outlet < Infinity ? outlet : undefined);
    if (!Number.isNaN(limit)) this.addLimited(head, add, limit);
    else if (!scaling) add(node, rate, 0);
    else {
      const [elevation, length] = scaling;
      const share = (head[node] - elevation) / length;
      const running = rate < 0 ? cubicStep(share) : 1 - cubicStep(share);
      add(node, rate * running, (Math.abs(rate) * cubicStepSlope(share)) / length || 0, elevation + length / 2);
    }
  }
}

/** The wells of one package, through a whole simulation. */
export class WellField {
  readonly nodes: readonly WellNode[];
  private readonly screens: readonly (readonly [WellNode, OpenScreen])[];
  private readonly firstFace: number;

  constructor(
    private readonly aquifer: Aquifer,
    readonly owner: WellPackage,
  ) {
    const { wellPackages, joints } = aquifer.simulation;
    const earlier = wellPackages.slice(0, wellPackages.indexOf(owner)).flatMap(({ wells }) => wells);
    const corrected = owner.flags.has("FLOW_CORRECTION");
    this.nodes = owner.wells.map(
      (well, n) => new WellNode(aquifer, well, aquifer.cells + earlier.length + n, corrected),
    );
    this.screens = this.nodes.flatMap((well) => well.screens.map((screen) => [well, screen] as const));
    this.firstFace = earlier.reduce(
      (sum, { screens }) => sum + screens.length,
      aquifer.layout.faces.inner + joints.length,
    );
  }

  beginPeriod(period: number): void {
    for (const [index, change] of this.owner.controls.get(period) ?? []) {
      this.nodes[index].control = { ...this.nodes[index].control, ...change };
    }
  }

  /** A steady step has an infinite length. */
  beginStep(span: Span, length: number): Stress {
    const { aquifer, owner, nodes, screens, firstFace } = this;
    for (const well of nodes) well.begin(span, owner.flags.has("NO_WELL_STORAGE") ? Infinity : length);
    const names = owner.wells.flatMap((well) => well.screens.map(() => well.name));
    return {
      type: owner.type,
      name: owner.name,
      label: owner.label,
      kind: "well",
      list: { cells: screens.map(([, { cell }]) => cell), names: owner.flags.has("BOUNDNAMES") ? names : undefined },
      flows(head, rates, byFirst, bySecond) {
        screens.forEach(([well, screen], n) => {
          const flow = well.flowThrough(screen, head);
          rates[firstFace + n] = flow?.rate ?? 0;
          byFirst[firstFace + n] = flow?.byCell ?? 0;
          bySecond[firstFace + n] = flow?.byWell ?? 0;
        });
      },
      ownInflow(head, add) {
        for (const well of nodes) well.addInflow(head, add);
      },
      supply(faceRates, add) {
        for (const [n, [, { cell }]] of screens.entries()) {
          if (aquifer.status[cell] === FREE) add(n, -faceRates[firstFace + n], true);
        }
      },
    };
  }
}
