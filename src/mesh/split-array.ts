import { perAxis, product, type Triple } from "../model/grid.ts";

/** A cell array after each cell is split into so many parts along each axis, which all take its value. */
export function splitArray<T extends Float64Array | Uint8Array>(
  values: T,
  cells: Triple<number>,
  parts: Triple<number>,
): T {
  const [is, js, ks] = perAxis((axis) =>
    Int32Array.from({ length: cells[axis] * parts[axis] }, (_, n) => Math.floor(n / parts[axis])),
  );
  const result = new (values.constructor as new (length: number) => T)(values.length * product(parts));
  let next = 0;
  for (const k of ks) {
    for (const j of js) {
      const row = cells[0] * (j + cells[1] * k);
      for (let i = 0; i < is.length; i++) result[next++] = values[row + is[i]];
    }
  }
  return result;
}
