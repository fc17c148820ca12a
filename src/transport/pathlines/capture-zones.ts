import type { CaptureZone, Pathline } from "../particles.ts";

type Point = readonly [number, number];

/** Twice the area of a triangle, positive if its corners run counter-clockwise. */
function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** By the monotone chain: the lower half from left to right, and then the upper half back. */
function convexHull(points: readonly Point[]): Point[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  if (sorted.length < 3) return sorted;
  return [sorted, sorted.toReversed()].flatMap((ordered) => {
    const chain: Point[] = [];
    for (const point of ordered) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

/** The paths must have been traced with these times, so that each has a point at them. */
export function captureZones(paths: readonly Pathline[], times: readonly number[]): CaptureZone[] {
  return times.map((time) => {
    let outline: Point[] = [];
    let corners = 0;
    for (const { points } of paths) {
      for (const [x, y, , reached] of points) if (reached <= time) outline.push([x, y]);
      if (outline.length < 2 * corners + 1000) continue;
      outline = convexHull(outline);
      corners = outline.length;
    }
    outline = convexHull(outline);
    const area = outline.reduce((sum, corner, n) => sum + turn(outline[0], outline[Math.max(0, n - 1)], corner) / 2, 0);
    return { time, outline, area };
  });
}
