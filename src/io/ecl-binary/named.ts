import { InputError } from "../../model/errors.ts";
import type { Draft, Field } from "../draft.ts";
import type { EclArray } from "./arrays.ts";

/** The arrays of one grid in a file, by name. Of several with one name, the first counts. */
export class NamedArrays {
  constructor(
    readonly file: string,
    readonly list: readonly EclArray[],
    private readonly draft: Draft,
  ) {}

  find(name: string): EclArray | undefined {
    return this.list.find((array) => array.name === name);
  }

  /** Throws an InputError if the file has no such array. */
  need(name: string): EclArray {
    const array = this.find(name);
    if (array) return array;
    const last = this.list.at(-1);
    throw new InputError(
      `${last?.place ?? this.file}: the file has no ${name}${last ? `, and ends with ${last.name}` : ""}. ` +
        "Copy it again, or let the program that writes it finish.",
    );
  }

  /** An array's numbers. Throws an InputError unless they are finite and, with `count`, that many. */
  field(array: EclArray, count = array.count, wanted = "the grid"): Field {
    const { name, place } = array;
    if (array.count !== count) {
      throw new InputError(
        `${place}: ${name} has ${array.count} values, but ${wanted} needs ${count}. Use the files of one run.`,
      );
    }
    const values = array.numbers(this.draft.allocate(count, place));
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw new InputError(`${place}: value ${bad + 1} of ${name} is ${values[bad]}. Export the file again.`);
    return { values, place, label: name };
  }

  /** The numbers of a heading, which has at least `least`. */
  heading(name: string, least: number): Field {
    const array = this.need(name);
    return this.field(array, Math.max(least, array.count), "such a heading");
  }
}
