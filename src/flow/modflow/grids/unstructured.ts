// DISU: cells whose connections are listed. Of two cells that meet vertically, the upper has the lower number.
import type { UnstructuredGrid } from "../../../io/modflow/records.ts";
import { BOTTOM, connectionsOf, EAST, type Layout, VERTICAL } from "./layout.ts";

export function unstructuredLayout(dis: UnstructuredGrid): Layout {
  const { idomain, starts, ja, ihc, cl12, hwva, angldegx, area, plan } = dis;
  const entryOf = (cell: number, other: number): number => ja.indexOf(other, starts[cell] + 1);
  const laterNeighbours = (cell: number): Float64Array =>
    ja
      .subarray(starts[cell] + 1, starts[cell + 1])
      .filter((other) => other > cell && idomain[other] > 0)
      .sort();
  const isVertical = (cell: number, other: number): boolean => ihc[entryOf(cell, other)] === VERTICAL;
  const faces = connectionsOf(dis, (visit) => {
    for (let cell = 0; cell < idomain.length; cell++) {
      if (!(idomain[cell] > 0)) continue;
      for (const other of laterNeighbours(cell)) visit(cell, other, isVertical(cell, other) ? BOTTOM : EAST);
    }
  });
  return {
    faces,
    measure(face, shape) {
      const entry = entryOf(faces.first[face], faces.second[face]);
      const angle = ((angldegx?.[entry] ?? 0) * Math.PI) / 180;
      shape.ihc = ihc[entry];
      shape.near = cl12[entry];
      shape.far = cl12[entryOf(faces.second[face], faces.first[face])];
      shape.width = hwva[entry];
      shape.east = Math.cos(angle);
      shape.north = Math.sin(angle);
      return shape;
    },
    area: (cell) => area[cell],
    centre: (cell) => (plan ? [plan.centres[2 * cell], plan.centres[2 * cell + 1]] : [Number.NaN, Number.NaN]),
    below: (cell) => laterNeighbours(cell).find((other) => isVertical(cell, other)) ?? -1,
  };
}
