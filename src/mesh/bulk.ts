import { type Component, createModel, type Model } from "../model/model.ts";
import { kindOf } from "./kinds.ts";

/** Each component scales with net-to-gross to the power of half its number of horizontal indices. */
const NET_POWER: Record<Component, number> = { xx: 1, yy: 1, xy: 1, xz: 0.5, yz: 0.5, zz: 0 };

/** Multiplies the flow along x and y, and the pore volume, by a factor for each cell. */
export function scaleByNet(model: Model, factors: Float64Array): Pick<Model, "permeability" | "porosity"> {
  const scaled = (values: Float64Array, power: number): Float64Array =>
    values.map((value, cell) => value && value * factors[cell] ** power);
  const components = Object.entries(model.permeability).map(([name, values]) => [
    name,
    scaled(values, NET_POWER[name as Component]),
  ]);
  return { permeability: Object.fromEntries(components), porosity: model.porosity && scaled(model.porosity, 1) };
}

/** The model as computations take it: net-to-gross is folded in, and cells of no volume are inactive. */
export function bulkRock(model: Model): Model {
  const { netToGross, ...rest } = model;
  const kind = kindOf(model.grid);
  const volumes = kind.rectilinear ? undefined : kind.volumes();
  const collapsed = volumes?.some((volume, cell) => volume === 0 && model.active?.[cell] !== 0);
  const active = collapsed && volumes?.map((volume, cell) => Number(volume > 0 && model.active?.[cell] !== 0));
  const solid = active ? createModel({ ...rest, active }) : rest;
  return netToGross ? { ...solid, ...scaleByNet(solid, netToGross) } : solid;
}
