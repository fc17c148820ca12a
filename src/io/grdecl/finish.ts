// What can be settled only once every file is read.

import { isRectilinear, kindOf } from "../../mesh/kinds.ts";
import { cornerPointOf, createCornerPointGrid, withBridges } from "../../mesh/pillars.ts";
import { cellVolumes } from "../../mesh/volumes.ts";
import { createGrid, type Grid, type Triple } from "../../model/grid.ts";
import { OFF_DIAGONAL } from "../../model/model.ts";
import { type LengthUnit, unitSize } from "../../model/units.ts";
import type { Pending } from "../draft.ts";
import { at, type Draft } from "../draft.ts";
import { blockCentredShape } from "./block-centred.ts";
import { Deck } from "./deck.ts";
import { foldMultipliers } from "./faults.ts";
import { bridgedCells } from "./pinch.ts";
import { cornerPointShape, type Shape } from "./shape.ts";

const BARREL = unitSize("rate", "bbl/d") / unitSize("rate", "m3/d");

function ratio(from: LengthUnit | undefined, to: LengthUnit | undefined): number {
  return from && to ? unitSize("length", from) / unitSize("length", to) : 1;
}

/** PORO is in percent if no active cell's value could be a fraction other than 0. */
function readPercent(draft: Draft, active: Uint8Array | undefined): void {
  const field = draft.fields.get("porosity");
  if (field?.label !== "PORO") return;
  const { values, place } = field;
  const counts = (value: number, cell: number): boolean => value !== 0 && active?.[cell] !== 0;
  if (!values.some(counts) || values.some((value, cell) => counts(value, cell) && !(value > 1 && value <= 100))) return;
  for (let cell = 0; cell < values.length; cell++) values[cell] /= 100;
  draft.warn(`${place}: PORO is read as a percentage, since every value but 0 lies between 1 and 100.`);
}

/** Makes the cells below MINPV inactive, and returns which they are. */
function removeSmallCells(deck: Deck, grid: Grid | undefined, active: Uint8Array | undefined): Uint8Array | undefined {
  const { draft, leastVolume, leastVolumes } = deck;
  const place = (leastVolumes ?? leastVolume)?.place;
  if (!place) return undefined;
  const label = leastVolumes ? "MINPVV" : "MINPV";
  const porosity = draft.fields.get("porosity")?.values;
  if (!grid || !porosity) {
    deck.passOver(label, place, "it needs PORO and the geometry from these files");
    return undefined;
  }
  const system = deck.systemUnit?.value ?? grid.lengthUnit;
  const unit = system === "ft" ? BARREL * ratio("m", grid.lengthUnit) ** 3 : ratio(system, grid.lengthUnit) ** 3;
  const netToGross = draft.fields.get("netToGross")?.values;
  const volumes = cellVolumes(grid);
  const removed = new Uint8Array(volumes.length);
  const flags = draft.allocate(volumes.length, place);
  let count = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    if (active?.[cell] === 0) continue;
    const own = leastVolumes?.values[cell] ?? Number.NaN;
    const least = Number.isNaN(own) ? (leastVolume?.value ?? 0) : own;
    const volume = volumes[cell] * porosity[cell] * (netToGross?.[cell] ?? 1);
    // A negative value stays, to be refused by name.
    removed[cell] = Number(volume >= 0 && volume < least * unit);
    flags[cell] = 1 - removed[cell];
    count += removed[cell];
  }
  if (count === 0) return undefined;
  draft.fields.set("active", { values: flags, place, label });
  draft.warn(`${place}: ${label} makes ${count} ${count === 1 ? "cell" : "cells"} inactive.`);
  return removed;
}

function findBridges(
  deck: Deck,
  shape: Shape,
  grid: Grid,
  active?: Uint8Array,
  removed?: Uint8Array,
): Uint8Array | undefined {
  const { pinch } = deck;
  if (!pinch || !active) return undefined;
  const scale = ratio(deck.systemUnit?.value, grid.lengthUnit);
  const bridged = bridgedCells(grid.cells, active, shape.thickness, {
    threshold: pinch.threshold * scale,
    widestGap: pinch.widestGap * scale,
    exempt: pinch.gap ? removed : undefined,
  });
  if (bridged && pinch.all) {
    deck.passOver("ALL in PINCH", pinch.place, "the cells that flow passes add no resistance or multiplier");
  }
  // A corner-point grid passes collapsed cells without being told.
  return shape.box || bridged?.some((flag, cell) => flag && shape.thickness(cell) > 0) ? bridged : undefined;
}

function warnAboutMap({ draft, mapAxes }: Deck, shape: Shape, grid: Grid, place: string): void {
  const { rectilinear, frame } = kindOf(grid);
  const turned = rectilinear ? shape.turned : frame[0] !== 1 || frame[3] !== 1;
  const message = `${place}: the grid is turned or mirrored on the map`;
  if (turned && rectilinear) {
    draft.warn(`${message}. Here x runs along i and y along j, from 0; its place on the map is not kept.`);
  } else if (mapAxes && rectilinear) {
    draft.warn(`${mapAxes.place}: MAPAXES is not kept for a grid that is a box.`);
  }
  if (turned && OFF_DIAGONAL.some((name) => draft.fields.get(name)?.values.some((value) => value !== 0))) {
    draft.warn(`${message}. Its off-diagonal permeabilities are taken along i, j and k, not along the map's axes.`);
  }
}

/** Returns the grid, if the files give one, and the cells that stay active. */
function settleGrid(
  deck: Deck,
  cells: Triple<number>,
  given: Uint8Array | undefined,
): { grid?: Grid; active?: Uint8Array } {
  const { draft, geometry } = deck;
  const [first] = geometry.values();
  if (!first) {
    removeSmallCells(deck, undefined, given);
    if (deck.pinch && given) deck.passOver("PINCH", deck.pinch.place, "it needs the geometry from these files");
    return { active: given };
  }
  const { place } = geometry.get("ZCORN") ?? first;
  const lengthUnit = draft.lengthUnit?.value;
  const describe = geometry.has("COORD") || geometry.has("ZCORN") ? cornerPointShape : blockCentredShape;
  const shape = describe(geometry, cells, given, draft);
  const { box } = shape;
  const scale = ratio(deck.mapUnit ?? "m", lengthUnit);
  const mapAxes = deck.gridUnit?.onMap ? undefined : deck.mapAxes?.value.map((value) => value * scale);
  const withCorners = (): Grid => {
    const corners = shape.corners();
    return at(place, () => createCornerPointGrid({ cells, lengthUnit, ...corners, ...(mapAxes && { mapAxes }) }));
  };
  let grid = box ? at(place, () => createGrid({ cells, cellSize: box.spacing, lengthUnit })) : withCorners();
  const removed = removeSmallCells(deck, grid, given);
  const active = removed ? removed.map((flag, cell) => Number(!flag && given?.[cell] !== 0)) : given;
  const bridged = findBridges(deck, shape, grid, active, removed);
  if (bridged && box) grid = withCorners();
  if (bridged) grid = withBridges(grid, bridged);
  if (!isRectilinear(grid)) draft.grid = { value: grid, place };
  else if (box) draft.geometry = { value: box, place };
  warnAboutMap(deck, shape, grid, first.place);
  return { grid, active };
}

function finishDeck(deck: Deck, given: Uint8Array | undefined): void {
  const { draft } = deck;
  const unit = deck.gridUnit ?? deck.systemUnit;
  if (unit) draft.setLengthUnit(unit.value, unit.place);
  const cells = draft.cells?.value;
  if (!cells) return;
  readPercent(draft, given);
  const { grid, active } = settleGrid(deck, cells, given);
  for (const { values, place, label } of deck.multipliers.values()) {
    if (label !== "MULTPV" || values.every((value, cell) => value === 1 || active?.[cell] === 0)) continue;
    deck.passOver(label, place, "pore volumes come from the geometry, PORO and NTG");
  }
  const doubtful = foldMultipliers(deck, cells, active);
  if (!grid || isRectilinear(grid)) return;
  const { logical, bridged } = cornerPointOf(grid);
  for (const [keyword, place] of deck.connections) {
    const differs = keyword === "NEWTRAN" ? logical : !logical || (keyword === "NONNC" && bridged);
    if (differs) deck.passOver(keyword, place, `cells are joined ${logical ? "by index" : "wherever they touch"}`);
  }
  if (doubtful && !logical) {
    draft.warn(
      `${doubtful}: multipliers on X- and Y- faces are moved to the next cell of the same layer. ` +
        "They vary with k, so across a fault with a throw they act on other connections than in a simulator.",
    );
  }
}

export class PendingDeck extends Deck implements Pending {
  finish(active: Uint8Array | undefined): void {
    finishDeck(this, active);
  }
}
