// The F-Φ curve: the share of the flow, F, that passes through the fastest share of the pore volume, Φ.

/** The curves are given at this many even steps of Φ. */
const STEPS = 100;

/** A point of the F-Φ curve, and of the sweep that follows from it. */
export interface CapacityPoint {
  /** Φ and F. */
  readonly storage: number;
  readonly flow: number;
  /** The pore volumes injected when the paths at this point break through, and the share of the pores swept by then. */
  readonly injected: number;
  readonly sweep: number;
}

/**
 * The places of the keys that are not NaN, in ascending order. No key is negative. The place is written into the last
 * bits of each, so that the native sort of numbers can be used; keys that agree to about seven digits keep their order.
 */
export function ascending(keys: Float64Array): Uint32Array {
  const mask = 2 ** Math.ceil(Math.log2(keys.length + 1)) - 1;
  const packed = new Float64Array(keys.length);
  const words = new Uint32Array(packed.buffer);
  let count = 0;
  for (let n = 0; n < keys.length; n++) {
    if (Number.isNaN(keys[n])) continue;
    packed[count] = Math.min(Math.abs(keys[n]), Number.MAX_VALUE);
    words[2 * count] = (words[2 * count] & ~mask) | n;
    count++;
  }
  new BigUint64Array(packed.buffer, 0, count).sort();
  const order = new Uint32Array(count);
  for (let n = 0; n < count; n++) order[n] = words[2 * n] & mask;
  return order;
}

/**
 * `residence` is each cell's time from inlet to outlet, and NaN for a cell that is left out. A cell's flow is its pore
 * volume over that. The Lorenz coefficient is 2 ∫ F dΦ − 1, by trapezoids over all cells.
 */
export function capacityOf(volumes: Float64Array, residence: Float64Array): { lorenz: number; curve: CapacityPoint[] } {
  const order = ascending(residence);
  let totalVolume = 0;
  let totalFlow = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    if (Number.isNaN(residence[cell])) continue;
    totalVolume += volumes[cell];
    totalFlow += volumes[cell] / residence[cell];
  }
  const curve: CapacityPoint[] = [{ storage: 0, flow: 0, injected: 0, sweep: 0 }];
  let storage = 0;
  let flow = 0;
  let area = 0;
  for (let n = 0; n < order.length; n++) {
    const width = volumes[order[n]] / totalVolume;
    const injected = (residence[order[n]] * totalFlow) / totalVolume;
    const rise = width / injected;
    while (curve.length <= STEPS && (curve.length / STEPS <= storage + width || n === order.length - 1)) {
      const at = curve.length / STEPS;
      const reached = Math.min(1, flow + (at - storage) / injected);
      // Slower paths have been swept only as far as the fluid has come along them.
      const sweep = injected === Infinity ? curve[curve.length - 1].sweep : Math.min(1, at + (1 - reached) * injected);
      curve.push({ storage: at, flow: reached, injected, sweep });
    }
    area += width * (flow + rise / 2);
    storage += width;
    flow += rise;
  }
  return { lorenz: Math.max(0, 2 * area - 1), curve };
}
