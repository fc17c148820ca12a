// Diagnostics as a summary and as tables.
import type { Diagnostics, FlowEnd } from "./diagnose.ts";

type Rows = (string | number | undefined)[][];

/** Without the arrays and the curve. */
export interface DiagnosticsSummary extends Omit<Diagnostics, "timeOfFlight" | "timeToOutlet" | "curve"> {}

export function summarizeDiagnostics(diagnostics: Diagnostics): DiagnosticsSummary {
  const { timeOfFlight: _forward, timeToOutlet: _backward, curve: _curve, inlets, outlets, ...rest } = diagnostics;
  const brief = ({ tracer: _tracer, ...end }: FlowEnd): FlowEnd => end;
  return { ...rest, inlets: inlets.map(brief), outlets: outlets.map(brief) };
}

export function pairTable({ pairs }: Diagnostics): Rows {
  return [
    ["inlet", "outlet", "rate", "share of inlet", "share of outlet", "pore volume"],
    ...pairs.map(({ inlet, outlet, rate, ofInlet, ofOutlet, volume }) => [
      inlet,
      outlet,
      rate,
      ofInlet,
      ofOutlet,
      volume,
    ]),
  ];
}

export function capacityTable({ curve }: Diagnostics): Rows {
  return [
    ["storage", "flow", "injected", "sweep"],
    ...curve.map(({ storage, flow, injected, sweep }) => [
      storage,
      flow,
      injected < Infinity ? injected : undefined,
      sweep,
    ]),
  ];
}
