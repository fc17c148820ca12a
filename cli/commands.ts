import { addWells } from "./add-wells.ts";
import type { Command } from "./command.ts";
import { compare } from "./compare.ts";
import { convert } from "./convert.ts";
import { effective } from "./effective.ts";
import { ensemble } from "./ensemble.ts";
import { flow } from "./flow.ts";
import { generate } from "./generate.ts";
import { info } from "./info.ts";
import { init } from "./init.ts";
import { krige } from "./krige.ts";
import { plot } from "./plot.ts";
import { reproduce } from "./reproduce.ts";
import { solvers } from "./solvers.ts";
import { upscale } from "./upscale.ts";
import { variogram } from "./variogram.ts";

/** Every command, in the order of the help. Each loads the library only when it runs, so that the help starts fast. */
export const COMMANDS: readonly Command[] = [
  effective,
  upscale,
  addWells,
  compare,
  flow,
  generate,
  variogram,
  krige,
  ensemble,
  solvers,
  reproduce,
  plot,
  init,
  info,
  convert,
];
