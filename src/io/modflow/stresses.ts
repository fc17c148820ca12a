// The packages that list cells period by period, each read as its PackageFormat says.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { quote } from "../text.ts";
import { readArray } from "./arrays.ts";
import { type Input, isNumber, Line } from "./input.ts";
import { activeCellAt, cellAt, multipliedColumn } from "./lists.ts";
import { readObservations } from "./output-control.ts";
import { periodAfter } from "./packages.ts";
import {
  CELL_INDICES,
  type Discretization,
  type Link,
  type Observation,
  type PackageFormat,
  type Series,
  type StressList,
  type StressPackage,
} from "./records.ts";
import { SeriesTable } from "./series.ts";

/** What is known of a package when its first period begins. */
interface Context {
  readonly input: Input;
  readonly dis: Discretization;
  readonly format: PackageFormat;
  readonly owner: StressPackage;
  readonly series: SeriesTable;
}

/** Gathers one PERIOD block. */
interface Block {
  read(line: Line, from: Input): void;
  finish(): StressList;
}

function listBlock(begin: Line, { input, dis, format, owner, series }: Context): Block {
  const { draft } = input.source;
  const [cells, neighbours]: number[][] = [[], []];
  const names = owner.flags.has("BOUNDNAMES") ? ([] as string[]) : undefined;
  const columns = owner.columns.map((): number[] => []);
  const links: Link[] = [];
  const indices = CELL_INDICES[dis.kind].length;
  const first = format.betweenCells ? 2 * indices : indices;
  const end = first + columns.length;
  return {
    read(line, from) {
      if (format.betweenCells) {
        const pair = [cellAt(line, 0, dis), cellAt(line, indices, dis)];
        if (pair.some((cell) => !(dis.idomain[cell] > 0))) {
          draft.warn(`${from.name}: barriers beside inactive cells are left out, as in MODFLOW.`);
          return;
        }
        neighbours.push(pair[1]);
      }
      const cell = activeCellAt(line, 0, dis);
      const values = owner.columns.map((name, column) => {
        const value = series.timed(line, first + column, name);
        if (typeof value === "number") return value;
        links.push({ column, entry: cells.length, series: value });
        return Number.NaN;
      });
      if (isNumber(line.words[end]) && /\d\s+\S*\d,\d/.test(line.text)) {
        throw line.error("this line seems to have a decimal comma. Write decimals with a point.");
      }
      if (isNumber(line.words[end + (names ? 1 : 0)])) {
        draft.warn(`${from.name}: numbers beyond the columns of ${owner.type} are passed over, as MODFLOW does.`);
      }
      // Values that a series or a multiplier changes are judged in their time step.
      const isFinal = !owner.numbers.has("AUXMULTNAME") && !values.some(Number.isNaN);
      const fault = isFinal && format.check?.(values, owner);
      if (fault) throw line.error(fault);
      cells.push(cell);
      names?.push(line.key(end));
      for (let n = 0; n < values.length; n++) columns[n].push(values[n]);
    },
    finish: () => ({ place: begin.place, cells, neighbours, columns, links, names }),
  };
}

/** Each entry is its cell's numbers as 32-bit integers, and then its values as doubles. */
function readBinaryList({ name, bytes }: ModelFile, block: Block, { input, dis, format, owner }: Context): void {
  const integers = CELL_INDICES[dis.kind].length * (format.betweenCells ? 2 : 1);
  const size = 4 * integers + 8 * owner.columns.length;
  if (bytes.length % size !== 0) {
    throw new InputError(
      `${name}: this is not a binary list of ${integers} integers and ${owner.columns.length} doubles for each entry. ` +
        "Check AUXILIARY, or write it as text.",
    );
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += size) {
    const numbers = Array.from({ length: integers }, (_, n) => view.getInt32(at + 4 * n, true));
    const values = owner.columns.map((_, n) => view.getFloat64(at + 4 * integers + 8 * n, true));
    block.read(new Line([...numbers, ...values].join(" "), `${name}, entry ${at / size + 1}`), input);
  }
}

function hasActiveBelow({ cells, idomain }: Discretization, cell: number): boolean {
  for (let below = cell; below < idomain.length; below += cells[0] * cells[1]) if (idomain[below] > 0) return true;
  return false;
}

type Arrays = Map<string, Float64Array | Series<Float64Array>>;

/** `arrays` lasts from block to block, since an array that a period leaves out keeps its values. They start at 0. */
function arrayBlock(begin: Line, { input, dis, format, owner, series }: Context, arrays: Arrays): Block {
  const { draft } = input.source;
  const { layerArray = "" } = format;
  const layer = dis.cells[0] * dis.cells[1];
  const scaled = owner.columns[multipliedColumn(format)];
  const activeCells = (): Float64Array => {
    const layers = arrays.get(layerArray) as Float64Array | undefined;
    const rates = arrays.get(scaled);
    const cells = draft.allocate(layer, begin.place);
    let count = 0;
    let isBlocked = false;
    for (let at = 0; at < layer; at++) {
      const cell = at + layer * ((layers?.[at] ?? 1) - 1);
      if (!(cell in dis.idomain)) throw begin.error(`${layerArray} holds ${layers?.[at]}. Give layers of the grid.`);
      if (dis.idomain[cell] > 0) cells[count++] = cell;
      else if (rates && !(rates instanceof Float64Array && !rates[at])) isBlocked ||= hasActiveBelow(dis, cell);
    }
    if (isBlocked) {
      draft.warn(
        `${input.name}: ${scaled.toLowerCase()} to inactive cells does not reach the active cells beneath ` +
          `them, as in MODFLOW. Name the highest active layer in ${layerArray} if it should.`,
      );
    }
    return cells.subarray(0, count);
  };
  return {
    read(line, from) {
      if (![layerArray, ...owner.columns].includes(line.key())) throw line.unsupported();
      if (line.key(1) === "TIMEARRAYSERIES" && line.key() !== layerArray) arrays.set(line.key(), series.array(line));
      else {
        const earlier = arrays.get(line.key());
        const values = earlier instanceof Float64Array ? earlier : draft.allocate(layer, line.place);
        arrays.set(line.key(), readArray(from, line, values, dis));
      }
    },
    finish() {
      const cells = activeCells();
      const links: Link[] = [];
      const columns = owner.columns.map((name, column) => {
        const source = arrays.get(name);
        const values = draft.allocate(cells.length, begin.place);
        if (source instanceof Float64Array) for (let n = 0; n < cells.length; n++) values[n] = source[cells[n] % layer];
        else if (source) links.push({ column, series: source });
        else if (column < format.columns.length || column === owner.numbers.get("AUXMULTNAME")) {
          draft.warn(`${begin.place}: no array ${name} is given so far, so it is 0, as in MODFLOW.`);
        }
        return values;
      });
      return { place: begin.place, cells, columns, links };
    },
  };
}

/** The blocks OPTIONS and DIMENSIONS. */
class Options {
  readonly flags = new Set<string>();
  readonly numbers = new Map<string, number>();
  readonly auxiliary: string[] = [];
  readonly observations: Observation[] = [];
  readonly series = new SeriesTable();
  private readonly variables: Line[] = [];

  constructor(
    private readonly input: Input,
    private readonly format: PackageFormat,
    private readonly dis: Discretization,
  ) {}

  read(line: Line): void {
    const { input, format } = this;
    const key = line.key();
    if (key === "BOUNDNAMES" || format.flags?.includes(key) || (format.layerArray && key === "READASARRAYS")) {
      this.flags.add(key);
    } else if (key === (format.limit ?? "MAXBOUND") || format.numbers?.includes(key)) {
      this.numbers.set(key, line.number(1, key));
    } else if (/^AUX(ILIARY)?$/.test(key))
      this.auxiliary.push(...line.words.slice(1).map((word) => word.toUpperCase()));
    else if (key === "AUXMULTNAME" || format.variables?.includes(key)) this.variables.push(line);
    else if (key === "OBS6") this.observations.push(...readObservations(input.openOption(line)));
    else if (!this.series.take(line, input, this.dis)) input.passOver(line);
  }

  /** The names of the columns. */
  settle(): string[] {
    const { format, auxiliary } = this;
    const own = [...format.columns, ...((!this.flags.has("READASARRAYS") && format.moreColumns?.(this)) || [])];
    for (const line of this.variables) {
      const index = auxiliary.indexOf(line.key(1));
      if (index < 0) throw line.error(`${quote(line.key(1))} is not an AUXILIARY variable. Name one.`);
      this.numbers.set(line.key(), own.length + index);
    }
    return [...own, ...auxiliary];
  }
}

export function readStresses(
  input: Input,
  naming: Pick<StressPackage, "type" | "name" | "label">,
  format: PackageFormat,
  dis: Discretization,
): StressPackage {
  const options = new Options(input, format, dis);
  const { flags, numbers, auxiliary, observations, series } = options;
  const arrays: Arrays = new Map();
  const lists = new Map<number, StressList>();
  let context: Context | undefined;
  const settled = (): Context => {
    const known = { ...naming, flags, numbers, auxiliary, observations, lists };
    context ??= { input, dis, format, series, owner: { ...known, columns: options.settle() } };
    return context;
  };
  let period = 0;
  let block: Block | undefined;
  const close = (): void => {
    if (!block) return;
    const list = block.finish();
    const most = numbers.get(format.limit ?? "MAXBOUND") ?? Infinity;
    if (list.cells.length > most && !flags.has("READASARRAYS")) {
      throw new InputError(`${list.place}: ${list.cells.length} entries follow, but DIMENSIONS allows ${most}.`);
    }
    lists.set(period, list);
  };
  input.readBlocks(
    {
      OPTIONS: (line) => options.read(line),
      DIMENSIONS: (line) => options.read(line),
      PERIOD: (line, from) => block?.read(line, from),
    },
    (begin) => {
      if (begin.key(1) !== "PERIOD") {
        if (block) throw begin.error("this block follows a PERIOD block. Put it before them.");
        return;
      }
      close();
      period = periodAfter(period, begin);
      if (flags.has("READASARRAYS") && dis.kind === "DISU")
        throw begin.error("DISU has no layers for READASARRAYS. Give a list.");
      block = flags.has("READASARRAYS") ? arrayBlock(begin, settled(), arrays) : listBlock(begin, settled());
    },
    (file, line) => {
      if (!block || flags.has("READASARRAYS")) throw line.error("only a list can be (BINARY) here. Check the block.");
      readBinaryList(file, block, settled());
    },
  );
  close();
  if (lists.size === 0)
    input.source.draft.warn(`${input.name}: no PERIOD block is given, so ${naming.name} does nothing.`);
  return settled().owner;
}
