import { eliminate, substitute } from "./elimination";
import { FloodNetwork } from "./flood";
import { F64, I32 } from "./memory";

/** Solves for a flood's `change` by elimination. Node i has the row `rank[i]` of `to`, or none if -1. Runs alone. */
export function floodEliminate(
  from: i32,
  to: i32,
  g: FloodNetwork,
  rank: I32,
  width: i32,
  band: F64,
  pivots: F64,
  x: F64,
): void {
  memory.fill(changetype<usize>(band), 0, ((to * width) as usize) << 3);
  for (let i = from; i < g.nodes; i++) {
    if (rank[i] < 0) continue;
    pivots[rank[i]] = g.leak[i];
    x[rank[i]] = g.load[i];
  }
  for (let link = 0; link < g.links; link++) {
    const a = rank[g.first[link]];
    const b = rank[g.second[link]];
    band[min(a, b) * width + abs(a - b) - 1] += g.coupling[link];
  }
  eliminate(to, width, band, pivots);
  substitute(to, width, band, pivots, x);
  for (let i = from; i < g.nodes; i++) g.change[i] = rank[i] < 0 ? 0 : x[rank[i]];
}
