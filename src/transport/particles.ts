// Where particles start, and the paths that they take.
export interface PathlineSeeds {
  readonly points?: readonly (readonly number[])[];
  /** A side or a well to release `count` particles from, spaced by equal shares of its flow. */
  readonly from?: string;
  readonly count?: number;
  readonly direction?: "forward" | "backward";
  readonly maxTime?: number;
}

export type PathlineEnd = "boundary" | "well" | "sink" | "stagnation" | "time-limit" | "step-limit" | "zero-porosity";

export interface Pathline {
  /** x, y, z and the time of travel, at the start and at each face crossed. */
  readonly points: readonly (readonly [number, number, number, number])[];
  readonly travelTime: number;
  readonly end: PathlineEnd;
  /** The side or the well where it ended, if any. */
  readonly at?: string;
}
