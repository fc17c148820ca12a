import type { Format } from "../format.ts";
import { isEclBinary } from "./arrays.ts";
import { isEclFormatted } from "./formatted.ts";
import { readRun } from "./read.ts";
import { runWriter } from "./write.ts";

/** The EGRID and INIT files of a simulator's run. */
export const eclBinary: Format = {
  extensions: [".egrid"],
  text: false,
  recognize: (bytes) => isEclBinary(bytes) || isEclFormatted(bytes),
  read: readRun,
  writer: runWriter,
};
