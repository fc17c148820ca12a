// The strip between two pillars, where two columns meet. A point of it is a share s of the way across, and a depth. The
// tops and bottoms of both columns' cells are lines that cut it into polygons, which the two sides share.

/** Points at an end of the strip are known by their depth, and the others by their identity. */
export interface Point {
  readonly s: number;
  readonly depth: number;
}

export interface Line {
  readonly start: number;
  readonly end: number;
  /** In the order of s, with both ends. */
  readonly points: Point[];
}

/** Where two lines cross strictly between the pillars. It is the same number in either order. */
function crossing(a: Line, b: Line): number | undefined {
  const [first, last] = [a.start - b.start, a.end - b.end];
  return first * last < 0 ? first / (first - last) : undefined;
}

/** The sign of the depth of one line less that of another, at s. */
function compare(a: Line, b: Line, s: number): number {
  const [first, last] = [a.start - b.start, a.end - b.end];
  if (s === 0 || s === 1) return Math.sign(s === 0 ? first : last);
  const at = crossing(a, b);
  return at === undefined ? Math.sign(first + last) : Math.sign(at - s) * Math.sign(first);
}

function insert({ points }: Line, point: Point): void {
  points.splice(
    points.findIndex(({ s }) => s > point.s),
    0,
    point,
  );
}

/** Gives two lines the same shares, so that faces which are joined across a gap have the same outline. */
export function shareBreaks(a: Line, b: Line): boolean {
  const before = a.points.length + b.points.length;
  for (const [from, to] of before > 4 && a !== b
    ? [
        [a, b],
        [b, a],
      ]
    : []) {
    for (const { s } of from.points) {
      if (!to.points.some((point) => point.s === s)) insert(to, { s, depth: to.start + s * (to.end - to.start) });
    }
  }
  return a.points.length + b.points.length > before;
}

/** The room between two lines of one column. A line is absent above the first cell and below the last. */
export interface Slab {
  readonly top?: Line;
  readonly bottom?: Line;
  /** -1 where there is none. */
  readonly cell: number;
}

export class Panel {
  /** Of the column before the strip and of the one after it, from the top down. */
  private readonly slabs: [Slab[], Slab[]] = [[], []];
  private readonly lines = new Map<number, Line[]>();

  /** `pillars` are the depths of all corners on each of the two, in order. */
  constructor(private readonly pillars: readonly [Float64Array, Float64Array]) {}

  /** Adds a cell below the others of its column, by the depths of its top and then of its bottom. */
  add(column: 0 | 1, cell: number, [a, b, c, d]: readonly number[]): Required<Slab> {
    const slab = { top: this.lineOf(a, b), bottom: this.lineOf(c, d), cell };
    const above = this.slabs[column].at(-1)?.bottom;
    if (above !== slab.top) this.slabs[column].push({ top: above, bottom: slab.top, cell: -1 });
    this.slabs[column].push(slab);
    return slab;
  }

  /** Call this once all cells are added. */
  findCrossings(): void {
    for (const slabs of this.slabs) slabs.push({ top: slabs.at(-1)?.bottom, cell: -1 });
    const [before, after] = this.slabs.map((slabs) => new Set(slabs.flatMap(({ bottom }) => bottom ?? [])));
    for (const a of before) {
      for (const b of after.has(a) ? [] : after) {
        const s = crossing(a, b);
        if (s === undefined) continue;
        const point = { s, depth: a.start + s * (a.end - a.start) };
        insert(a, point);
        insert(b, point);
      }
    }
  }

  /** Visits each polygon that has a cell on either side. Its points run along the top as s grows, and then back. */
  forEachPolygon(visit: (before: number, after: number, points: Point[]) => void): void {
    const isAbove = (a: Slab, b: Slab): boolean =>
      a.bottom !== undefined && b.top !== undefined && a.bottom.start <= b.top.start && a.bottom.end <= b.top.end;
    const [before, after] = this.slabs.map((slabs) => slabs.filter(({ top, bottom }) => !top || top !== bottom));
    let first = 0;
    for (const a of before) {
      while (isAbove(after[first], a)) first++;
      for (let n = first; n < after.length && !isAbove(a, after[n]); n++) {
        if (a.cell < 0 && after[n].cell < 0) continue;
        const points = this.overlap(a, after[n]);
        if (points.length >= 3) visit(a.cell, after[n].cell, points);
      }
    }
  }

  private lineOf(start: number, end: number): Line {
    const known = this.lines.get(start) ?? [];
    this.lines.set(start, known);
    const found = known.find((line) => line.end === end);
    return (
      found ??
      known[
        known.push({
          start,
          end,
          points: [
            { s: 0, depth: start },
            { s: 1, depth: end },
          ],
        }) - 1
      ]
    );
  }

  private overlap(a: Slab, b: Slab): Point[] {
    const [tops, bottoms] = [
      [a.top, b.top],
      [a.bottom, b.bottom],
    ].map(([own, other]) => [own, other === own ? undefined : other].filter((line) => line !== undefined));
    const holds = (line: Line, s: number): boolean =>
      tops.every((top) => compare(line, top, s) >= 0) && bottoms.every((bottom) => compare(line, bottom, s) <= 0);
    const [upper, lower] = [tops, bottoms].map((lines) =>
      lines.flatMap((line) => line.points.filter(({ s }) => holds(line, s))).sort((p, q) => p.s - q.s),
    );
    if (upper.length === 0 || lower.length === 0) return [];
    const onPillar = (s: 0 | 1, top: Point, bottom: Point): Point[] => {
      const depths = this.pillars[s];
      const between = top.s === s ? depths.subarray(depths.indexOf(top.depth) + 1, depths.indexOf(bottom.depth)) : [];
      return Array.from(between, (depth) => ({ s, depth }));
    };
    const far = onPillar(1, upper[upper.length - 1], lower[lower.length - 1]);
    const near = onPillar(0, upper[0], lower[0]);
    const ring = [...upper, ...far, ...lower.reverse(), ...near.reverse()];
    return ring.filter((point, n) => {
      const next = ring[(n + 1) % ring.length];
      return point.s !== next.s || point.depth !== next.depth;
    });
  }
}
