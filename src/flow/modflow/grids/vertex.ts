// DISV: layers of polygons, which meet where they share an edge.
import { areaOf } from "../../../io/modflow/plan.ts";
import type { Plan, VertexGrid } from "../../../io/modflow/records.ts";
import { InputError } from "../../../model/errors.ts";
import { BOTTOM, cellBelow, connectionsOf, EAST, type FaceShape, HORIZONTAL, type Layout, VERTICAL } from "./layout.ts";

interface Edge extends Readonly<FaceShape> {
  readonly other: number;
}

function edgeOf({ vertices, centres }: Plan, cell: number, other: number, from: number, to: number): Edge {
  const [x, y] = [vertices[2 * from], vertices[2 * from + 1]];
  const [dx, dy] = [vertices[2 * to] - x, vertices[2 * to + 1] - y];
  const width = Math.hypot(dx, dy);
  const [east, north] = [-dy / width, dx / width];
  const distance = (polygon: number): number =>
    Math.abs((centres[2 * polygon] - x) * east + (centres[2 * polygon + 1] - y) * north);
  return { other, ihc: HORIZONTAL, near: distance(cell), far: distance(other), width, east, north };
}

/** For each polygon, its edges with the polygons of higher numbers, in their order. Two polygons meet only once. */
function edgesOf({ plan, place }: VertexGrid): Edge[][] {
  const count = plan.vertices.length / 2;
  const owners = new Map<number, number>();
  const forEachEdge = (cell: number, visit: (from: number, to: number) => void): void => {
    const outline = plan.outlines[cell];
    for (const [n, from] of outline.entries()) visit(from, outline[(n + 1) % outline.length]);
  };
  for (const cell of plan.outlines.keys()) forEachEdge(cell, (from, to) => owners.set(from * count + to, cell));
  return plan.outlines.map((_, cell) => {
    const edges: Edge[] = [];
    forEachEdge(cell, (from, to) => {
      const other = owners.get(to * count + from) ?? -1;
      if (other <= cell || from === to || edges.some((edge) => edge.other === other)) return;
      const edge = edgeOf(plan, cell, other, from, to);
      if (edge.near + edge.far > 0) edges.push(edge);
      else if (edge.width > 0) {
        throw new InputError(
          `${place}: the centres of cells ${cell + 1} and ${other + 1} lie on their edge. Check CELL2D.`,
        );
      }
    });
    return edges.sort((a, b) => a.other - b.other);
  });
}

export function vertexLayout(dis: VertexGrid): Layout {
  const { idomain, plan } = dis;
  const layer = dis.cells[0];
  const edges = edgesOf(dis);
  const areas = Float64Array.from(plan.outlines, (outline) => areaOf(plan.vertices, outline));
  const faces = connectionsOf(dis, (visit) => {
    for (let cell = 0; cell < idomain.length; cell++) {
      if (!(idomain[cell] > 0)) continue;
      const start = cell - (cell % layer);
      for (const { other } of edges[cell % layer]) if (idomain[start + other] > 0) visit(cell, start + other, EAST);
      const below = cellBelow(dis, cell);
      if (below >= 0) visit(cell, below, BOTTOM);
    }
  });
  return {
    faces,
    measure(face, shape) {
      const polygon = faces.first[face] % layer;
      const edge =
        faces.side[face] === EAST && edges[polygon].find(({ other }) => other === faces.second[face] % layer);
      shape.ihc = edge ? HORIZONTAL : VERTICAL;
      shape.width = edge ? edge.width : areas[polygon];
      if (!edge) return shape;
      shape.near = edge.near;
      shape.far = edge.far;
      shape.east = edge.east;
      shape.north = edge.north;
      return shape;
    },
    area: (cell) => areas[cell % layer],
    centre: (cell) => [plan.centres[2 * (cell % layer)], plan.centres[2 * (cell % layer) + 1]],
    below: (cell) => cellBelow(dis, cell),
  };
}
