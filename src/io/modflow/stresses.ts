// The packages that list cells period by period, each read as its PackageFormat says.
import { InputError } from "../../model/errors.ts";
import { position } from "../../model/grid.ts";
import { quote } from "../text.ts";
import { readArray } from "./arrays.ts";
import { type Input, isNumber, type Line } from "./input.ts";
import { periodAfter } from "./packages.ts";
import {
  type Discretization,
  describeNode,
  type PackageFormat,
  type StressList,
  type StressPackage,
} from "./records.ts";

interface Options {
  readonly type: string;
  readonly format: PackageFormat;
  readonly auxiliary: string[];
  readonly flags: Set<string>;
  /** The AUXMULTNAME line. */
  multiplier?: Line;
}

function multipliedColumn({ columns, multiplied = columns[0] }: PackageFormat): number {
  return columns.indexOf(multiplied);
}

/** Gathers one PERIOD block. */
interface Block {
  read(line: Line, from: Input): void;
  finish(): StressList;
}

function cellAt(line: Line, first: number, { cells, idomain }: Discretization): number {
  const [layer, row, column] = ["layer", "row", "column"].map(
    (name, n) => line.count(first + n, `the ${name}`, cells[2 - n]) - 1,
  );
  const cell = column + cells[0] * (row + cells[1] * layer);
  if (idomain[cell] > 0) return cell;
  throw line.error(`the cell in ${describeNode(cells, cell)} is inactive. Remove the line, or change IDOMAIN.`);
}

function neighbourOf(line: Line, cell: number, dis: Discretization): number {
  const neighbour = cellAt(line, 3, dis);
  const [a, b] = [position(dis.cells, cell), position(dis.cells, neighbour)];
  if (a[2] === b[2] && Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]) === 1) return neighbour;
  throw line.error("a barrier must lie between neighbours in one layer. Check the two cells.");
}

function listBlock(begin: Line, dis: Discretization, options: Options): Block {
  const { type, format } = options;
  const names = format.columns;
  const [cells, neighbours]: number[][] = [[], []];
  const columns = names.map((): number[] => []);
  const first = format.betweenCells ? 6 : 3;
  const multiplied = multipliedColumn(format);
  return {
    read(line, from) {
      const cell = cellAt(line, 0, dis);
      if (format.betweenCells) neighbours.push(neighbourOf(line, cell, dis));
      const values = [...names, ...options.auxiliary].map((name, n) => line.number(first + n, name));
      const further = first + values.length + (options.flags.has("BOUNDNAMES") ? 1 : 0);
      if (isNumber(line.words[first + values.length]) && /\d\s+\S*\d,\d/.test(line.text)) {
        throw line.error("this line seems to have a decimal comma. Write decimals with a point.");
      }
      if (isNumber(line.words[further])) {
        from.source.draft.warn(`${from.name}: numbers beyond the columns of ${type} are passed over, as MODFLOW does.`);
      }
      if (options.multiplier) {
        values[multiplied] *= values[names.length + options.auxiliary.indexOf(options.multiplier.key(1))];
      }
      const fault = format.check?.(values);
      if (fault) throw line.error(fault);
      cells.push(cell);
      for (const [n, column] of columns.entries()) column.push(values[n]);
    },
    finish: () => ({ place: begin.place, cells, neighbours, columns }),
  };
}

function hasActiveBelow({ cells, idomain }: Discretization, cell: number): boolean {
  for (let below = cell; below < idomain.length; below += cells[0] * cells[1]) if (idomain[below] > 0) return true;
  return false;
}

/** `arrays` lasts from block to block, since an array that a period leaves out keeps its values. */
function arrayBlock(
  begin: Line,
  input: Input,
  dis: Discretization,
  { format, auxiliary, multiplier }: Options,
  arrays: Map<string, Float64Array>,
): Block {
  const { draft } = input.source;
  const { columns: names, layerArray = "" } = format;
  const layer = dis.cells[0] * dis.cells[1];
  const multiplied = multipliedColumn(format);
  const given = (name: string): Float64Array => input.required(arrays.get(name), `the array ${name}`);
  return {
    read(line, from) {
      if (![layerArray, ...names, ...auxiliary].includes(line.key())) throw line.unsupported();
      const values = arrays.get(line.key()) ?? draft.allocate(layer, line.place);
      arrays.set(line.key(), readArray(from, line, values));
    },
    finish() {
      if (arrays.size === 0) return { place: begin.place, cells: [], columns: names.map(() => []) };
      const sources = names.map(given);
      const layers = arrays.get(layerArray);
      const factors = multiplier && given(multiplier.key(1));
      const valueAt = (n: number, at: number): number =>
        sources[n][at] * (n === multiplied && factors ? factors[at] : 1);
      const cells = draft.allocate(layer, begin.place);
      const columns = names.map(() => draft.allocate(layer, begin.place));
      let count = 0;
      for (let at = 0; at < layer; at++) {
        const cell = at + layer * ((layers?.[at] ?? 1) - 1);
        if (!(cell in dis.idomain)) throw begin.error(`${layerArray} holds ${layers?.[at]}. Give layers of the grid.`);
        if (dis.idomain[cell] > 0) {
          for (let n = 0; n < names.length; n++) {
            const value = valueAt(n, at);
            if (!Number.isFinite(value))
              throw begin.error(`${names[n]} is ${value} in ${describeNode(dis.cells, cell)}.`);
            columns[n][count] = value;
          }
          cells[count++] = cell;
        } else if (valueAt(multiplied, at) !== 0 && hasActiveBelow(dis, cell)) {
          draft.warn(
            `${input.name}: ${names[multiplied].toLowerCase()} to inactive cells does not reach the active cells beneath ` +
              `them, as in MODFLOW. Name the highest active layer in ${layerArray} if it should.`,
          );
        }
      }
      const used = (values: Float64Array): Float64Array => values.subarray(0, count);
      return { place: begin.place, cells: used(cells), columns: columns.map(used) };
    },
  };
}

export function readStresses(
  input: Input,
  { type, name }: Pick<StressPackage, "type" | "name">,
  format: PackageFormat,
  dis: Discretization,
): StressPackage {
  const options: Options = { type, format, auxiliary: [], flags: new Set() };
  const flags = ["BOUNDNAMES", ...(format.layerArray ? ["READASARRAYS"] : []), ...(format.flags ?? [])];
  const arrays = new Map<string, Float64Array>();
  const lists = new Map<number, StressList>();
  let period = 0;
  let block: Block | undefined;
  let most = Infinity;
  const close = (): void => {
    if (!block) return;
    const list = block.finish();
    if (list.cells.length > most && !options.flags.has("READASARRAYS")) {
      throw new InputError(`${list.place}: ${list.cells.length} entries follow, but DIMENSIONS allows ${most}.`);
    }
    lists.set(period, list);
  };
  input.readBlocks(
    {
      OPTIONS(line) {
        if (flags.includes(line.key())) options.flags.add(line.key());
        else if (/^AUX(ILIARY)?$/.test(line.key())) {
          options.auxiliary.push(...line.words.slice(1).map((word) => word.toUpperCase()));
        } else if (line.key() === "AUXMULTNAME") options.multiplier = line;
        else input.passOver(line);
      },
      DIMENSIONS(line) {
        if (line.key() !== (format.limit ?? "MAXBOUND")) throw line.unsupported();
        most = line.number(1, line.key());
      },
      PERIOD: (line, from) => block?.read(line, from),
    },
    (begin) => {
      if (begin.key(1) !== "PERIOD") {
        if (block) throw begin.error("this block follows a PERIOD block. Put it before them.");
        return;
      }
      const { multiplier, auxiliary } = options;
      if (multiplier && !auxiliary.includes(multiplier.key(1))) {
        throw multiplier.error(`${quote(multiplier.key(1))} is not an AUXILIARY variable. Name one.`);
      }
      close();
      period = periodAfter(period, begin);
      block = options.flags.has("READASARRAYS")
        ? arrayBlock(begin, input, dis, options, arrays)
        : listBlock(begin, dis, options);
    },
  );
  close();
  if (lists.size === 0) input.source.draft.warn(`${input.name}: no PERIOD block is given, so ${name} does nothing.`);
  return { type, name, flags: options.flags, lists };
}
