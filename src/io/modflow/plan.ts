// The blocks VERTICES and CELL2D, which give cells as polygons.
import { InputError } from "../../model/errors.ts";
import type { Input, Line } from "./input.ts";
import type { Plan } from "./records.ts";

/** Positive for a polygon that runs clockwise. */
export function areaOf(vertices: Float64Array, outline: readonly number[]): number {
  const [x, y] = [vertices[2 * outline[0]], vertices[2 * outline[0] + 1]];
  let twice = 0;
  for (let n = 2; n < outline.length; n++) {
    const [a, b] = [2 * outline[n - 1], 2 * outline[n]];
    twice += (vertices[b] - x) * (vertices[a + 1] - y) - (vertices[a] - x) * (vertices[b + 1] - y);
  }
  return twice / 2;
}

export class PlanReader {
  private readonly vertices: Float64Array;
  private readonly centres: Float64Array;
  private readonly outlines: number[][] = [];

  constructor(
    private readonly input: Input,
    vertices: number,
    cells: number,
  ) {
    [this.vertices, this.centres] = [vertices, cells].map((count) =>
      input.source.draft.allocate(2 * count, input.name).fill(Number.NaN),
    );
  }

  /** Returns the index. */
  private readPoint(line: Line, points: Float64Array, what: string): number {
    const index = line.count(0, `the ${what}'s number`, points.length / 2) - 1;
    if (!Number.isNaN(points[2 * index])) throw line.error(`${what} ${index + 1} is given twice. Give it once.`);
    points[2 * index] = line.number(1, "x");
    points[2 * index + 1] = line.number(2, "y");
    return index;
  }

  readVertex(line: Line): void {
    this.readPoint(line, this.vertices, "vertex");
  }

  readCell(line: Line): void {
    const cell = this.readPoint(line, this.centres, "cell");
    const outline: number[] = [];
    for (let n = 0, count = line.count(3, "the number of vertices"); n < count; n++) {
      outline.push(line.count(4 + n, "a vertex", this.vertices.length / 2) - 1);
    }
    if (outline.length > 1 && outline.at(-1) === outline[0]) outline.pop();
    this.outlines[cell] = outline;
  }

  finish(): Plan {
    const { input, vertices, centres, outlines } = this;
    for (const [what, points] of [
      ["vertex", vertices],
      ["cell", centres],
    ] as const) {
      const missing = points.findIndex(Number.isNaN);
      if (missing >= 0) throw new InputError(`${input.name}: ${what} ${missing / 2 + 1} is missing. Add its line.`);
    }
    const turned = outlines.findIndex((outline) => !(areaOf(vertices, outline) > 0));
    if (turned < 0) return { vertices, centres, outlines };
    throw new InputError(`${input.name}: cell ${turned + 1} has no area. List three vertices or more, clockwise.`);
  }
}
