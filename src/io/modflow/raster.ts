// A grid of layers as rows and columns, for maps. The polygons of DISV are sampled on a fine raster.
import type { Discretization, StructuredGrid, VertexGrid } from "./records.ts";

export interface Raster {
  readonly dis: StructuredGrid;
  /** For each of its cells, the value of the model's cell there, or NaN. */
  sample(values: Float64Array): Float64Array;
  /** Its cell at the centre of one of the model's. */
  placeOf(cell: number): number;
}

/** In a layer, and in all layers together. */
const PIXELS = 40_000;
const MOST_PIXELS = 400_000;

/** Where the edges of a polygon cross a line of constant y, from west to east. */
function crossings(vertices: Float64Array, outline: readonly number[], y: number): number[] {
  const found = outline.flatMap((from, n) => {
    const to = outline[(n + 1) % outline.length];
    const [x0, y0, x1, y1] = [vertices[2 * from], vertices[2 * from + 1], vertices[2 * to], vertices[2 * to + 1]];
    return y0 > y === y1 > y ? [] : x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
  });
  return found.sort((a, b) => a - b);
}

function vertexRaster(dis: VertexGrid): Raster {
  const { vertices, centres, outlines } = dis.plan;
  const [polygons, , layers] = dis.cells;
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const along = vertices.filter((_, n) => n % 2 === axis).sort();
    return [along[0], along[along.length - 1]];
  });
  const size = Math.sqrt(((east - west) * (north - south)) / Math.min(PIXELS, MOST_PIXELS / layers));
  const [columns, rows] = [east - west, north - south].map((length) => Math.ceil(length / size));
  const [width, height] = [(east - west) / columns, (north - south) / rows];
  const owners = new Int32Array(columns * rows).fill(-1);
  for (const [polygon, outline] of outlines.entries()) {
    const depths = outline.map((vertex) => (north - vertices[2 * vertex + 1]) / height);
    for (let row = Math.round(Math.min(...depths)); row < Math.round(Math.max(...depths)); row++) {
      const ends = crossings(vertices, outline, north - (row + 0.5) * height).map(
        (x) => row * columns + Math.round((x - west) / width),
      );
      for (let n = 0; n < ends.length; n += 2) owners.fill(polygon, ends[n], ends[n + 1]);
    }
  }
  const sample = (values: Float64Array): Float64Array =>
    new Float64Array((values.length / polygons) * owners.length).map((_, at) => {
      const owner = owners[at % owners.length];
      return owner < 0 ? Number.NaN : values[owner + polygons * Math.floor(at / owners.length)];
    });
  const surfaces = sample(Float64Array.from([...dis.top.subarray(0, polygons), ...dis.bottom]));
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((dis.rotation * Math.PI) / 180));
  return {
    dis: {
      ...dis,
      kind: "DIS",
      cells: [columns, rows, layers],
      delr: new Float64Array(columns).fill(width),
      delc: new Float64Array(rows).fill(height),
      surfaces,
      top: surfaces.subarray(0, layers * owners.length),
      bottom: surfaces.subarray(owners.length),
      idomain: sample(dis.idomain).map((flag) => flag || 0),
      origin: [dis.origin[0] + cos * west - sin * south, dis.origin[1] + sin * west + cos * south],
    },
    sample,
    placeOf(cell) {
      const [x, y] = centres.subarray(2 * (cell % polygons));
      const within = (index: number, count: number): number => Math.max(0, Math.min(count - 1, Math.floor(index)));
      return (
        within((x - west) / width, columns) +
        columns * (within((north - y) / height, rows) + rows * Math.floor(cell / polygons))
      );
    },
  };
}

/** Undefined for DISU, which has no layers. */
export function rasterOf(dis: Discretization): Raster | undefined {
  if (dis.kind === "DIS") return { dis, sample: (values) => values, placeOf: (cell) => cell };
  return dis.kind === "DISV" ? vertexRaster(dis) : undefined;
}
