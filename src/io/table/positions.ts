// The names under which tables give places.
import type { Axis } from "../../model/grid.ts";
import { parseTitle } from "./titles.ts";

export interface Position {
  readonly axis: Axis;
  /**
   * `plain`: x, Xlocation or Easting. `qualified`: the same among other words, as in y_utm. `degrees`: longitude or
   * latitude. `depth` and `elevation` may be z, or a property of a well. `index`: i, i_index, row, column or layer.
   */
  readonly kind: "plain" | "qualified" | "degrees" | "depth" | "elevation" | "index";
}

const PLAIN = [
  /^(x ?(loc(ation)?|coord(inate)?)?|east(ing)?|rechtswert)$/,
  /^(y ?(loc(ation)?|coord(inate)?)?|north(ing)?|hochwert)$/,
  /^z ?(loc(ation)?|coord(inate)?)?$/,
];
const DEGREES = [
  /^(gps |x |east |west )?(lon|long|lng|longitude)( *(dd|va|deg(rees)?|[°º]|e|w|east|west|x|27|83|84))*$/,
  /^(gps |y |north |south )?(lat|latitude)( *(dd|va|deg(rees)?|[°º]|n|s|north|south|y|27|83|84))*$/,
];
const INDICES = [/^(i|ix|i ?index|col|column)$/, /^(j|iy|j ?index|row)$/, /^(iz|k ?index|lay|layer)$/];
const DEPTH = /^((sample|mid|measured) )?(depth|tvd)/;
const ELEVATION = /^elev/;
/** Words that say which system or point a coordinate is of. */
const QUALIFIERS =
  /utm|wgs ?84|nad ?(27|83)|etrs ?89|coord(inate)?s?|loc(ation|al)?|pos(ition)?|\b(point|map|grid|well|surface|cell|cent(er|re|roid)|proj(ected)?|rd|gk|bng|mga|dd|dec(imal)?|zone|\d\d[ns])\b/g;
const IN_DEGREES = /^([°º]|(dec(imal|\.)? ?)?deg(rees?)?)[ _]?([enws]|east|north|west|south)?$/i;
/** Of a longitude, and of a latitude. */
const BACKWARDS = [
  /(^|[^a-z]|deg(rees?)?|lon(g(itude)?)?)w(est)?(?![a-z])/i,
  /(^|[^a-z]|deg|degrees|lat(itude)?)s(outh)?(?![a-z])/i,
];

const axisIn = (patterns: readonly RegExp[], name: string): Axis | -1 =>
  patterns.findIndex((pattern) => pattern.test(name)) as Axis | -1;

export function isDegrees(unit: string | undefined): boolean {
  return unit !== undefined && IN_DEGREES.test(unit);
}

/** The position that a column's title names, if any. */
export function positionOf(title: string): Position | undefined {
  const { name, unit } = parseTitle(title, ["length"]);
  // In "Easting (UTM) (m)" a remark stands before the unit.
  const whole = name.replace(/ ?[([].*/, "");
  const core = whole.replace(QUALIFIERS, "").trim();
  const found: readonly (readonly [Axis | -1, Position["kind"]])[] = [
    [axisIn(DEGREES, core), "degrees"],
    [axisIn(PLAIN, whole), "plain"],
    [axisIn(PLAIN, core), "qualified"],
    [/utm/.test(whole) ? axisIn([/^e$/, /^n$/], core) : -1, "qualified"],
    [axisIn(INDICES, whole), "index"],
    [DEPTH.test(whole) ? 2 : -1, "depth"],
    [ELEVATION.test(whole) ? 2 : -1, "elevation"],
  ];
  for (const [axis, kind] of found) if (axis !== -1) return { axis, kind: isDegrees(unit) ? "degrees" : kind };
  return undefined;
}

/** Whether a title is that of degrees west or degrees south. */
export function countsBackwards(title: string): boolean {
  const position = positionOf(title);
  return position?.kind === "degrees" && BACKWARDS[position.axis]?.test(title) === true;
}

/** Degrees west and south as negative ones. Where none is above zero, they are taken to have their sign already. */
export function eastAndNorth(title: string, values: Float64Array): Float64Array {
  return countsBackwards(title) && values.some((value) => value > 0) ? values.map((value) => -value) : values;
}
