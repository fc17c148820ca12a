// The zones of a budget, from ZoneBudget's zone file or a NumPy array.
import { InputError } from "../../model/errors.ts";
import type { ModelFile } from "../draft.ts";
import { parseNpy } from "../npy/array.ts";
import { decodeText } from "../text.ts";
import { readArray } from "./arrays.ts";
import { Input, type Source } from "./input.ts";
import type { Discretization } from "./records.ts";

export function readZones(file: ModelFile, draft: Source["draft"], dis: Discretization): Float64Array {
  const { name } = file;
  if (/\.npy$/i.test(name)) return parseNpy(file, (length) => draft.allocate(length, name)).values;
  const input = new Input({ name, bytes: decodeText(name, file.bytes) }, { draft, root: name });
  const count = dis.idomain.length;
  let zones: Float64Array | undefined;
  input.readBlocks({
    DIMENSIONS(line) {
      const given = line.count(1, "NCELLS");
      if (given !== count) throw line.error(`NCELLS is ${given}, but the model has ${count} cells. Make them agree.`);
    },
    GRIDDATA(line, from) {
      if (line.key() !== "IZONE") throw line.unsupported();
      zones = readArray(from, line, draft.allocate(count, name), dis);
    },
  });
  return input.required(zones, "IZONE");
}

/** A zone for each cell. Those of one layer hold for all. Throws an InputError that names `place` if they do not fit. */
export function zonesOfCells(given: ArrayLike<number>, { cells, idomain }: Discretization, place: string): Int32Array {
  const layer = cells[0] * cells[1];
  if (given.length !== idomain.length && given.length !== layer) {
    throw new InputError(
      `${place}: there are ${given.length} zone numbers. Give ${idomain.length}, or ${layer} for all layers.`,
    );
  }
  return Int32Array.from(idomain, (flag, cell) => {
    const zone = flag > 0 ? given[cell % given.length] : 0;
    if (zone === (zone | 0) && zone >= 0) return zone;
    throw new InputError(`${place}: a zone number is ${zone}. Give whole numbers from 0 up.`);
  });
}
