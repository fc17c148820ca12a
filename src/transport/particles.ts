// Where particles start, and the paths that they take.
export interface PathlineSeeds {
  readonly points?: readonly (readonly number[])[];
  /** A side, or a term of the budget such as a well, to release `count` particles from, by equal shares of its flow. */
  readonly from?: string;
  readonly count?: number;
  readonly direction?: "forward" | "backward";
  readonly maxTime?: number;
  /** What a sink that takes only part of its cell's flow does with paths. By default it takes its share of them. */
  readonly weakSinks?: "share" | "stop" | "pass";
  /** The travel times at which to outline the ground that the paths have covered. */
  readonly times?: readonly number[];
}

export type PathlineEnd = "boundary" | "well" | "sink" | "stagnation" | "time-limit" | "step-limit" | "zero-porosity";

export interface Pathline {
  /** x, y, z and the time of travel: at the start, at each face crossed and at each of `times`. */
  readonly points: readonly (readonly [number, number, number, number])[];
  readonly travelTime: number;
  readonly end: PathlineEnd;
  /** The side, or the name of the well, river or other term, where it ended. */
  readonly at?: string;
}

/** The ground that paths cover within a time. For paths traced backward from a well, it is the well's capture zone. */
export interface CaptureZone {
  readonly time: number;
  /** x and y of the corners of the convex hull, counter-clockwise. */
  readonly outline: readonly (readonly [number, number])[];
  readonly area: number;
}
