// The unknowns of enriched elements. Each belongs to a node and is of a kind, which says what it is in the cell that
// has the node at each corner. They are only ever added, so a field stays valid as its space grows.
import { type KernelRecord, MOST_SHAPES } from "../../kernels/binary.generated.ts";
import { slabRounds } from "../../kernels/slabs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { cellCount } from "../../model/grid.ts";
import type { Cells } from "./cells.ts";
import { type Quantity, SHAPES, type Shape } from "./shapes.ts";
import { TABLE_ERROR } from "./tables.ts";

export interface Kind {
  readonly shape: Shape;
  /** The bits of `shape.directed` that its images have. */
  readonly direction: number;
  /** Its code in the cell that has the node at each corner, or -1. */
  readonly codes: Int32Array;
}

/** Coefficients in kernel memory, and how far the pressure falls over each periodic axis. */
export interface EnrichedField {
  values: Float64Array;
  readonly drop: Float64Array;
}

export interface Layout {
  readonly nodeCount: number;
  /** Eight for each cell, in kernel memory. */
  readonly nodes: Int32Array;
  /** Three for each cell: the factors on the energies along the axes. A cell without any holds no shapes. */
  readonly weights: Float64Array;
  readonly wraps: Uint8Array;
}

function kindsOf(shapes: readonly Shape[]): Kind[] {
  const within = (bits: number): number[] => [0, 1, 2, 3, 4, 5, 6, 7].filter((subset) => (subset & ~bits) === 0);
  return shapes.flatMap((shape, index) =>
    within(shape.directed).map((direction) => {
      const codes = new Int32Array(8).fill(-1);
      for (const rest of within(shape.mirrors & ~shape.directed))
        codes[direction + rest] = 8 * index + direction + rest;
      return { shape, direction, codes };
    }),
  );
}

interface Lists {
  readonly holder: Workspace;
  readonly starts: Int32Array;
  readonly codes: Int32Array;
  readonly unknowns: Int32Array;
  readonly record: KernelRecord<"Enriched">;
}

export class Unknowns {
  readonly kinds: readonly Kind[];
  /** The base kinds come first: kind n at a node is the unknown n × nodeCount + node. */
  size = 0;
  /** For each node, the cell that has it at each corner, or -1. */
  readonly cellsAt: Int32Array;
  private readonly shapes: readonly Shape[];
  private readonly signs: Float64Array;
  private readonly rounds: Int32Array[];
  private lists?: Lists;

  constructor(
    private readonly space: Workspace,
    readonly cells: Cells,
    private readonly quantity: Quantity,
    readonly layout: Layout,
  ) {
    this.shapes = SHAPES[quantity]({ flat: cells.flat, ratios: [1, 1, 1] });
    this.kinds = kindsOf(this.shapes);
    // A flux is positive along its axis, and so out of the cell at a high face.
    const isReversed = (code: number): boolean => quantity === "flux" && (code & this.shapes[code >> 3].normals) !== 0;
    this.signs = space.copy(Array.from({ length: 8 * this.shapes.length }, (_, code) => (isReversed(code) ? -1 : 1)));
    this.rounds = slabRounds(space, cells.model.grid.cells);
    const { nodeCount, nodes } = layout;
    this.cellsAt = space.i32(8 * nodeCount).fill(-1);
    for (let n = 0; n < nodes.length; n++) if (this.holdsShapes(n >> 3)) this.cellsAt[8 * nodes[n] + (n & 7)] = n >> 3;
    for (const [kind, { shape }] of this.kinds.entries()) {
      if (shape.role === "base")
        this.add(
          new Int32Array(nodeCount).map((_, node) => node),
          new Int32Array(nodeCount).fill(kind),
        );
    }
  }

  /** Adds an unknown for each node and kind, in that order. The nodes must not descend. */
  add(atNodes: ArrayLike<number>, ofKinds: ArrayLike<number>): void {
    const firsts = new Int32Array(this.layout.nodeCount + 1);
    let entries = this.lists?.codes.length ?? 0;
    for (let n = 0; n < atNodes.length; n++) firsts[atNodes[n] + 1]++;
    for (let node = 1; node < firsts.length; node++) firsts[node] += firsts[node - 1];
    const images = this.kinds.map(({ codes }) => codes.filter((code) => code >= 0).length);
    for (let n = 0; n < ofKinds.length; n++) entries += images[ofKinds[n]];
    const codeOf = Int32Array.from(this.kinds.flatMap(({ codes }) => [...codes]));
    const old = this.lists;
    const holder = this.space.child();
    const count = cellCount(this.cells.model.grid);
    const starts = holder.i32(count + 1);
    const [codes, unknowns] = [0, 1].map(() => holder.reserve<Int32Array>(Int32Array, entries));
    const { nodes } = this.layout;
    let end = 0;
    for (let cell = 0; cell < count; starts[++cell] = end) {
      if (!this.holdsShapes(cell)) continue;
      for (let at = old?.starts[cell] ?? 0; old && at < old.starts[cell + 1]; at++) {
        codes[end] = old.codes[at];
        unknowns[end++] = old.unknowns[at];
      }
      for (let corner = 0; corner < 8; corner++) {
        const node = nodes[8 * cell + corner];
        for (let n = firsts[node]; n < firsts[node + 1]; n++) {
          const code = codeOf[8 * ofKinds[n] + corner];
          if (code < 0) continue;
          codes[end] = code;
          unknowns[end++] = this.size + n;
        }
      }
    }
    old?.holder.free();
    this.size += atNodes.length;
    const lists = { starts, codes: codes.subarray(0, end), unknowns: unknowns.subarray(0, end) };
    this.lists = { holder, ...lists, record: this.recordOf(holder, lists) };
  }

  /** Runs a kernel on all slabs, no two that touch at once. */
  onSlabs(run: (count: number, slabs: Int32Array, record: KernelRecord<"Enriched">) => number): number {
    const { record } = this.lists as Lists;
    return this.rounds.reduce((sum, slabs) => sum + run(slabs.length / 4, slabs, record), 0);
  }

  /** Sets y to the matrix times a field, and returns the field's energy. */
  apply({ values, drop }: EnrichedField, y: Float64Array): number {
    this.space.run("clearValues", this.size, y);
    return this.onSlabs((count, ...job) => this.space.runInChunks("applyEnriched", count, 1, ...job, values, drop, y));
  }

  /** The energy products of fields, with the diagonal so raised that the exact matrix is no larger in any direction. */
  safeEnergies(fields: readonly EnrichedField[]): number[][] {
    const margin = fields.length * (TABLE_ERROR + this.cells.classes.length * Number.EPSILON);
    const measure = (a: EnrichedField, b: EnrichedField): number =>
      this.onSlabs((count, ...job) =>
        this.space.runInChunks(
          "measureEnriched",
          count,
          1,
          ...job,
          a.values,
          a.drop,
          b.values,
          b.drop,
          a === b ? margin : 0,
        ),
      );
    const lower = fields.map((field, i) => fields.slice(0, i + 1).map((other) => measure(field, other)));
    return fields.map((_, i) => fields.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
  }

  /** 1 over each diagonal entry, or 0 for an unknown of no cell. */
  inverseDiagonal(space: Workspace): Float64Array {
    const inverse = space.f64(this.size);
    this.onSlabs((count, ...job) => space.runInChunks("addEnrichedDiagonal", count, 1, ...job, inverse));
    for (let n = 0; n < inverse.length; n++) if (inverse[n] > 0) inverse[n] = 1 / inverse[n];
    return inverse;
  }

  /** The matrix among some unknowns, from some of their cells, row by row. */
  block(among: readonly number[], cells: Iterable<number>): Float64Array {
    const { starts, codes, unknowns } = this.lists as Lists;
    const { weights } = this.layout;
    const matrix = new Float64Array(among.length ** 2);
    for (const cell of cells) {
      if (cell < 0) continue;
      const table = this.cells.tables[this.quantity][this.cells.classes[cell]];
      const places: number[] = [];
      const own: number[] = [];
      for (let at = starts[cell]; at < starts[cell + 1]; at++) {
        const place = among.indexOf(unknowns[at]);
        if (place >= 0) own[places.push(place) - 1] = codes[at];
      }
      for (let i = 0; i < own.length; i++) {
        for (let j = 0; j < own.length; j++) {
          const at = 24 * this.shapes.length * (own[i] >> 3) + 3 * (own[j] ^ (own[i] & 7));
          const entry =
            weights[3 * cell] * table[at] +
            weights[3 * cell + 1] * table[at + 1] +
            weights[3 * cell + 2] * table[at + 2];
          matrix[places[i] * among.length + places[j]] += this.signs[own[i]] * this.signs[own[j]] * entry;
        }
      }
    }
    return matrix;
  }

  private holdsShapes(cell: number): boolean {
    const { weights } = this.layout;
    return weights[3 * cell] + weights[3 * cell + 1] + weights[3 * cell + 2] > 0;
  }

  private recordOf(holder: Workspace, lists: Pick<Lists, "starts" | "codes" | "unknowns">): KernelRecord<"Enriched"> {
    const { model, flat, classes, tables } = this.cells;
    const [nx, ny] = model.grid.cells;
    const corners = flat === undefined ? 8 : 4;
    return holder.record("Enriched", {
      nx,
      ny,
      shapes: this.shapes.length,
      tables: tables[this.quantity],
      classes,
      weights: this.layout.weights,
      signs: this.signs,
      ...lists,
      hats: this.quantity === "pressure" ? corners : 0,
      wraps: this.layout.wraps,
      scratch: holder.f64((2 * MOST_SHAPES * this.rounds[0].length) / 4),
    });
  }
}
