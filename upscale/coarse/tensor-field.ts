import { type Blocks, blockCount } from "../../src/mesh/blocks.ts";
import { ComputationError } from "../../src/model/errors.ts";
import { COMPONENTS, type Component } from "../../src/model/model.ts";
import { COMPONENT_INDEX, type Tensor, trimToSemidefinite } from "../../src/model/tensor.ts";

export type TensorField = Record<Component, Float64Array>;

export function tensorField(blocks: Blocks): TensorField {
  return Object.fromEntries(COMPONENTS.map((name) => [name, new Float64Array(blockCount(blocks))])) as TensorField;
}

export function storeTensor(field: TensorField, block: number, tensor: Tensor): void {
  if (!tensor.every(Number.isFinite)) {
    throw new ComputationError(`Block ${block + 1} has no finite permeability. Check the model for extreme values.`);
  }
  const trimmed = tensor[1] || tensor[2] || tensor[5] ? trimToSemidefinite(tensor) : tensor;
  COMPONENTS.forEach((name, n) => {
    field[name][block] = trimmed[COMPONENT_INDEX[n]];
  });
}
