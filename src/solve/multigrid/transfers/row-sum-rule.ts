import { CENTRE } from "../box-stencils.ts";
import type { DiagonalRule } from "./black-box.ts";

/** The paper's 10^-p, with the p = 3 of its experiments. */
const NEGLIGIBLE = 1e-3;

/** Type B of Khalil and Wesseling (1992, eq. 5.17): a nearly singular row interpolates as if it summed to zero. */
export const rowSumRule: DiagonalRule = () => (stencil) => {
  const sum = stencil.reduce((total, entry) => total + entry, 0);
  const couplings = sum - stencil[CENTRE];
  return Math.abs(sum) < NEGLIGIBLE * Math.abs(couplings) ? -couplings : stencil[CENTRE];
};
