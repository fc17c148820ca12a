// Quadtrees and octrees over a box of cells, with any jump in level between neighbours (Schmidt 1995, section 3).
import { AXES, type Axis, cellCount, edges, type Grid, perAxis, position, type Triple } from "../../model/grid.ts";

export interface Face {
  readonly id: number;
  /** The blocks of its own level before and after it, where there are any. */
  readonly blocks: [Block | undefined, Block | undefined];
  /** On a side of the model that is not periodic: whether the pressure is held there, or the side is sealed. */
  readonly outer?: "held" | "sealed";
  /** With the lowest of the other axes running fastest. */
  sons?: Face[];
}

export interface Block {
  readonly id: number;
  /** The cell of the base grid that it lies in. */
  readonly cell: number;
  readonly level: number;
  readonly low: Triple<number>;
  readonly size: Triple<number>;
  /** The low and the high one across each of the tree's axes. */
  readonly faces: readonly Face[];
  /** Bit n of a son's place is set if it lies high along the tree's nth axis. */
  sons?: Block[];
}

/** Which son of a face across the nth axis belongs to the block's son at this place. */
function sonOnFace(place: number, n: number): number {
  return (place & ((1 << n) - 1)) | ((place >> (n + 1)) << n);
}

export class Tree {
  /** The blocks of each level, refined or not. The first level has the grid's cells, in their order. */
  readonly levels: Block[][] = [[]];
  /** The axes along which blocks are split. */
  readonly axes: readonly Axis[];
  faceCount: number;
  blockCount = 0;

  /**
   * `faceOf` numbers the faces of the base grid, below `baseFaces`. `outer` is undefined for a periodic side.
   * Nothing varies along the axis `flat`.
   */
  constructor(
    readonly grid: Grid,
    flat: Axis | undefined,
    baseFaces: number,
    faceOf: (cell: number, side: number) => number,
    outer: (side: number) => Face["outer"],
  ) {
    this.axes = AXES.filter((axis) => axis !== flat);
    this.faceCount = baseFaces;
    const lines = perAxis((axis) => edges(grid, axis, 0));
    const known: Face[] = [];
    for (let cell = 0; cell < cellCount(grid); cell++) {
      const at = position(grid.cells, cell);
      const faces = this.axes.flatMap((axis) =>
        [0, 1].map((high) => {
          const id = faceOf(cell, 2 * axis + high);
          const isLast = at[axis] === high * (grid.cells[axis] - 1);
          known[id] ??= { id, blocks: [undefined, undefined], outer: isLast ? outer(2 * axis + high) : undefined };
          return known[id];
        }),
      );
      this.addBlock({
        cell,
        level: 0,
        low: perAxis((a) => lines[a][at[a]]),
        size: perAxis((a) => grid.spacing[a][at[a]]),
        faces,
      });
    }
  }

  leaves(): Block[] {
    return this.levels.flatMap((blocks) => blocks.filter(({ sons }) => !sons));
  }

  /** Splits a leaf in two along each axis. Its neighbours stay as they are. */
  refine(block: Block): void {
    const { axes } = this;
    const halves = 1 << (axes.length - 1);
    const newFaces = (outer?: Face["outer"]): Face[] =>
      Array.from({ length: halves }, () => ({ id: this.faceCount++, blocks: [undefined, undefined], outer }));
    for (const face of block.faces) face.sons ??= newFaces(face.outer);
    const inner = axes.map(() => newFaces());
    const size = perAxis((axis) => block.size[axis] / (axes.includes(axis) ? 2 : 1));
    block.sons = Array.from({ length: 2 * halves }, (_, place) => {
      const faces = block.faces.map(({ sons }, side) => {
        const n = side >> 1;
        return (((place >> n) & 1) === (side & 1) ? (sons as Face[]) : inner[n])[sonOnFace(place, n)];
      });
      const low = perAxis(
        (axis) => block.low[axis] + (axes.includes(axis) ? ((place >> axes.indexOf(axis)) & 1) * size[axis] : 0),
      );
      return this.addBlock({ cell: block.cell, level: block.level + 1, low, size, faces });
    });
  }

  private addBlock(given: Omit<Block, "id">): Block {
    const block = { id: this.blockCount++, ...given };
    for (const [side, face] of block.faces.entries()) face.blocks[1 - (side & 1)] = block;
    this.levels[block.level] ??= [];
    this.levels[block.level].push(block);
    return block;
  }
}

/** Whether a face's sons have rates of their own. Where a leaf lies beside it, they share its rate equally. */
export function isCoarse({ blocks: [before, after], outer }: Face): boolean {
  return outer ? (before ?? after)?.sons !== undefined : before?.sons !== undefined && after?.sons !== undefined;
}
