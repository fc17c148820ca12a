import { galerkin } from "./galerkin/scheme.ts";
import { mixed } from "./mixed/scheme.ts";
import { mpfa } from "./mpfa/scheme.ts";
import type { Scheme } from "./scheme.ts";
import { tpfa } from "./tpfa.ts";

export const SCHEMES = { tpfa, mpfa, mixed, galerkin } as const satisfies Record<string, Scheme>;

export type SchemeName = keyof typeof SCHEMES;
