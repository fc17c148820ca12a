// The exact solve of a directed network, within its band.
import type { Workspace } from "../../kernels/workspace.ts";
import type { Preconditioner } from "../operator.ts";
import type { DirectedNetwork } from "./network.ts";

export function bandwidth({ size, starts, others }: DirectedNetwork): number {
  let width = 0;
  for (let node = 0; node < size; node++) {
    for (let entry = starts[node]; entry < starts[node + 1]; entry++) width = Math.max(width, others[entry] - node);
  }
  return width;
}

/** Each pivot is a sum of what leaves the node, so nothing cancels. */
export function eliminate(space: Workspace, network: DirectedNetwork, width: number): Preconditioner {
  const { size, starts, others, inward } = network;
  // What flows from j into i stands at i * stride + j + width.
  const stride = 2 * width;
  const band = space.f64(size * (stride + 1));
  const leak = space.copy(network.leak);
  const inverse = space.f64(size);
  for (let i = 0; i < size; i++) {
    for (let entry = starts[i]; entry < starts[i + 1]; entry++)
      band[i * stride + others[entry] + width] += inward[entry];
  }
  for (let k = 0; k < size; k++) {
    const end = Math.min(size, k + width + 1);
    const row = k * stride + width;
    let pivot = leak[k];
    for (let i = k + 1; i < end; i++) pivot += band[i * stride + k + width];
    inverse[k] = pivot > 0 ? 1 / pivot : 0;
    for (let j = k + 1; j < end; j++) leak[j] += leak[k] * inverse[k] * band[row + j];
    for (let i = k + 1; i < end; i++) {
      const own = i * stride + width;
      const share = band[own + k] * inverse[k];
      band[own + k] = share;
      if (share > 0) for (let j = k + 1; j < end; j++) band[own + j] += share * band[row + j];
    }
  }
  return (b, x) => {
    for (let i = 0; i < size; i++) {
      let sum = b[i];
      for (let k = Math.max(0, i - width); k < i; k++) sum += band[i * stride + width + k] * x[k];
      x[i] = sum;
    }
    for (let i = size - 1; i >= 0; i--) {
      let sum = x[i];
      for (let j = Math.min(size - 1, i + width); j > i; j--) sum += band[i * stride + width + j] * x[j];
      x[i] = sum * inverse[i];
    }
  };
}
