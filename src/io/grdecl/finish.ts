// What can be settled only once every file is read.
import { isRectilinear, kindOf } from "../../mesh/kinds.ts";
import { cornerPointOf, createCornerPointGrid, withBridges } from "../../mesh/pillars.ts";
import { compose, fromMapAxes, ON_MAP } from "../../mesh/placement.ts";
import { cellVolumes, cellWidths } from "../../mesh/volumes.ts";
import { createGrid, type Grid, product, type Triple } from "../../model/grid.ts";
import { diagonalOf, type Model, OFF_DIAGONAL } from "../../model/model.ts";
import { at, type Pending } from "../draft.ts";
import { FROM_TOP_LAYER, fillFromTop } from "./arrays.ts";
import { blockCentredShape } from "./block-centred.ts";
import { type ContactFactor, editConnections } from "./connections.ts";
import { Deck } from "./deck.ts";
import { faceDepth, hasSteps } from "./depths.ts";
import { namedFaults } from "./faults.ts";
import { foldMultipliers, type Vertical } from "./multipliers.ts";
import { type Column, findPinchOuts, type PinchOuts } from "./pinch.ts";
import { poreVolumesOf, readPercent, removeCells, volumeEdits } from "./pore-volumes.ts";
import { cornerPointShape, drapeLayers, type Shape } from "./shape.ts";
import { lengthRatio, UNIT_SYSTEMS } from "./units.ts";

function warnAboutMap({ draft }: Deck, shape: Shape, grid: Grid, place: string): void {
  const { rectilinear, frame } = kindOf(grid);
  const turned = rectilinear ? shape.turned : frame[0] !== 1 || frame[3] !== 1;
  const message = `${place}: the grid is turned or mirrored on the map`;
  if (turned && OFF_DIAGONAL.some((name) => draft.fields.get(name)?.values.some((value) => value !== 0))) {
    draft.warn(`${message}. Its off-diagonal permeabilities are taken along i, j and k, not along the map's axes.`);
  }
}

/** Says where the way that the cells are joined is not the one that the deck asks for, or that OPM Flow has. */
function warnAboutJoints(deck: Deck, grid: Grid, place: string): void {
  const { rectilinear, joinsByDepth } = kindOf(grid);
  const old = deck.switches.get("OLDTRAN");
  if (old && joinsByDepth) deck.passOver("OLDTRAN", old, "cells are joined wherever they touch");
  if (!old && deck.whole && !rectilinear && !joinsByDepth && hasSteps(cornerPointOf(grid).zcorn, grid.cells)) {
    deck.draft.warn(
      `${place}: cells at different depths are joined by index, as Eclipse joins them. OPM Flow joins them where ` +
        "they touch; add NEWTRAN for that.",
    );
  }
}

function columnOf(grid: Grid, shape: Shape, bulk: Float64Array, active: Uint8Array): Column {
  const { cells } = grid;
  const layer = cells[0] * cells[1];
  const thickness = (cell: number): number => (bulk[cell] > 0 ? Math.max(0, shape.thickness(cell)) : 0);
  const zcorn = shape.box ? undefined : cornerPointOf(grid).zcorn;
  const distance = (above: number, below: number): number => {
    if (zcorn) return faceDepth(zcorn, cells, below, 0) - faceDepth(zcorn, cells, above, 1);
    let sum = 0;
    for (let cell = above + layer; cell < below; cell += layer) sum += thickness(cell);
    return sum;
  };
  return { cells, solid: active.map((flag, cell) => (bulk[cell] > 0 ? flag : 0)), thickness, distance };
}

function pinchOutsOf(deck: Deck, column: Column, removed: Uint8Array | undefined, place: string): PinchOuts {
  const { pinch, draft } = deck;
  if (pinch) {
    const scale = lengthRatio(deck.system && UNIT_SYSTEMS[deck.system.value].length, draft.lengthUnit?.value);
    return findPinchOuts(column, {
      threshold: pinch.threshold * scale,
      widestGap: pinch.widestGap * scale,
      exempt: pinch.gap ? removed : undefined,
    });
  }
  if (deck.whole) return findPinchOuts(column, undefined);
  const found = findPinchOuts(column, { threshold: 0, widestGap: Infinity });
  if (found.passes.size > 0) {
    draft.warn(`${place}: vertical flow passes the collapsed cells. A simulator would need PINCH for that.`);
  }
  return found;
}

/** How much more two blocks of their own widths conduct than two of the grid's. Their halves act in series. */
function stretchFactor(model: Model, stretch: NonNullable<Shape["stretch"]>): ContactFactor {
  const k = diagonalOf(model.permeability);
  return (first, second, axis) => {
    let [plain, stretched] = [0, 0];
    for (const cell of [first, second]) {
      const widths = cellWidths(model.grid, cell);
      const net = axis < 2 ? (model.netToGross?.[cell] ?? 1) : 1;
      const resistance = widths[axis] ** 2 / (product(widths) * k[axis][cell] * net);
      const ratios = [stretch(cell, 0), stretch(cell, 1), 1];
      plain += resistance;
      stretched += (resistance * ratios[axis] ** 2) / (ratios[0] * ratios[1]);
    }
    return plain / stretched || 0;
  };
}

export class PendingDeck extends Deck implements Pending {
  private poreVolume?: Float64Array;
  private stretch?: Shape["stretch"];
  /** Multipliers on low faces that no high face can take over. */
  private lowFaces: readonly (Float64Array | undefined)[] = [];

  finish(given: Uint8Array | undefined): void {
    const { draft, system } = this;
    const unit = this.gridUnit ?? (system && { value: UNIT_SYSTEMS[system.value].length, place: system.place });
    if (unit) draft.setLengthUnit(unit.value, unit.place);
    const cells = draft.cells?.value;
    if (!cells) return;
    for (const keyword of FROM_TOP_LAYER) fillFromTop(this, keyword, cells);
    readPercent(this, given);
    this.listed = given;
    const active = given?.slice() ?? new Uint8Array(product(cells)).fill(1);
    const vertical = this.geometry.size > 0 ? this.settleGrid(cells, given, active) : this.withoutGrid(cells, active);
    const joinsByDepth = draft.grid !== undefined && kindOf(draft.grid.value).joinsByDepth;
    this.lowFaces = foldMultipliers(this, vertical, active, joinsByDepth);
  }

  private withoutGrid(cells: Triple<number>, active: Uint8Array): Vertical {
    const needy = volumeEdits(this);
    const least = this.leastVolumes ?? this.leastVolume;
    if (least) needy.set(this.leastVolumes ? "MINPVV" : "MINPV", least.place);
    if (this.pinch && active.includes(0)) needy.set("PINCH", this.pinch.place);
    for (const [keyword, place] of needy) this.passOver(keyword, place, "it needs the geometry from these files");
    return { cells, solid: active, thickness: () => 1, distance: () => 0, passes: new Map(), sealed: [], place: "" };
  }

  /** Gives the draft its grid, and clears the flags in `active` of the cells that a simulator leaves out. */
  private settleGrid(cells: Triple<number>, given: Uint8Array | undefined, active: Uint8Array): Vertical {
    const { draft, geometry } = this;
    drapeLayers(this, cells);
    const [first] = geometry.values();
    const { place } = geometry.get("ZCORN") ?? first;
    const lengthUnit = draft.lengthUnit?.value;
    const describe = geometry.has("COORD") || geometry.has("ZCORN") ? cornerPointShape : blockCentredShape;
    const shape = describe(this, cells, given);
    const { box, stretch } = shape;
    const scale = lengthRatio(this.mapUnit ?? "m", lengthUnit);
    const mapAxes = this.gridUnit?.onMap ? undefined : this.mapAxes?.value.map((value) => value * scale);
    const withCorners = (): Grid => {
      const corners = shape.corners();
      return at(place, () => createCornerPointGrid({ cells, lengthUnit, ...corners, ...(mapAxes && { mapAxes }) }));
    };
    let grid = box ? at(place, () => createGrid({ cells, cellSize: box.spacing, lengthUnit })) : withCorners();

    const bulk = cellVolumes(grid);
    for (let cell = 0; stretch && cell < bulk.length; cell++) {
      if (active[cell]) bulk[cell] *= stretch(cell, 0) * stretch(cell, 1);
    }
    const pores = poreVolumesOf(this, bulk, cells, given);
    const edits = volumeEdits(this);
    if (!pores) for (const [keyword, where] of edits) this.passOver(keyword, where, "it needs PORO");
    const removed = removeCells(this, active, bulk, pores, place);
    if (active.some((flag, cell) => flag !== (given?.[cell] ?? 1))) {
      draft.fields.set("active", { values: Float64Array.from(active), place, label: "ACTNUM" });
    }
    if (stretch || edits.size > 0) this.poreVolume = pores?.map((volume, cell) => (active[cell] ? volume : 0));
    this.stretch = stretch;

    const column = columnOf(grid, shape, bulk, active);
    const pinchOuts = pinchOutsOf(this, column, removed, place);
    if (pinchOuts.bridged) grid = withBridges(box ? withCorners() : grid, pinchOuts.bridged);
    if (!isRectilinear(grid)) draft.grid = { value: grid, place };
    else if (box) {
      const onMap = mapAxes && fromMapAxes(mapAxes);
      const placement = onMap ? compose(onMap, box.placement ?? ON_MAP) : box.placement;
      draft.geometry = { value: { ...box, placement, ...(geometry.has("COORD") && { ySouth: false }) }, place };
    }
    warnAboutMap(this, shape, grid, first.place);
    warnAboutJoints(this, grid, first.place);
    return { ...column, ...pinchOuts, place: this.pinch?.place ?? place };
  }

  complete(model: Model): Model {
    const { poreVolume, stretch, lowFaces, system } = this;
    const own = Array.from(this.properties, ([name, { values }]) => [name, values]);
    const named: Model = {
      ...model,
      ...(poreVolume && { poreVolume }),
      ...(own.length > 0 && { properties: { ...model.properties, ...Object.fromEntries(own) } }),
      ...(this.faults.size > 0 && { faults: namedFaults(this, model.grid.cells) }),
      ...(system && { unitSystem: system.value }),
    };
    const factors: ContactFactor[] = stretch ? [stretchFactor(model, stretch)] : [];
    if (lowFaces.some(Boolean)) factors.push((_, second, axis) => lowFaces[axis]?.[second] ?? 1);
    return editConnections(this, named, factors);
  }
}
