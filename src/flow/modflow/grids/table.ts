import type { Discretization } from "../../../io/modflow/records.ts";
import type { Layout } from "./layout.ts";
import { structuredLayout } from "./structured.ts";
import { unstructuredLayout } from "./unstructured.ts";
import { vertexLayout } from "./vertex.ts";

export function layoutOf(dis: Discretization): Layout {
  if (dis.kind === "DIS") return structuredLayout(dis);
  return dis.kind === "DISV" ? vertexLayout(dis) : unstructuredLayout(dis);
}
