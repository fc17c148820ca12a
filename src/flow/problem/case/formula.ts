// mathjs parses a formula, but never runs it: the tree becomes plain functions of numbers, node by listed node.

import type * as Mathjs from "mathjs";
import { quote } from "../../../io/text.ts";
import { InputError } from "../../../model/errors.ts";
import { LIMITS } from "../../../model/limits.ts";
import { suggest } from "../../../model/option-keys.ts";
import { angleOf } from "../../../model/rings.ts";
import type { Variable } from "../rules.ts";

export type Formula = (x: number, y: number, z: number, t: number) => number;

type Operation = (a: number, b: number) => number;

const NAMES: Readonly<Record<string, Formula>> = {
  x: (x) => x,
  y: (_x, y) => y,
  z: (_x, _y, z) => z,
  t: (_x, _y, _z, t) => t,
  pi: () => Math.PI,
  e: () => Math.E,
};

/** About a cylinder's axis. They may stand wherever x may. */
const POLAR_NAMES: Readonly<Record<string, Formula>> = { r: (x, y) => Math.hypot(x, y), theta: angleOf };
const polarFormulas = new WeakSet<object>();

/** Whether this is a formula that uses r or theta. */
export function isPolar(given: unknown): boolean {
  return typeof given === "function" && polarFormulas.has(given);
}

/** 1 or 0. What is not a number stays so, to be reported, and does not pass for false. */
function truth(holds: (a: number, b: number) => boolean): Operation {
  return (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : Number(holds(a, b)));
}

const both = truth((a, b) => a !== 0 && b !== 0);
const equal = truth((a, b) => a === b);
const modulo: Operation = (a, b) => a - b * Math.floor(a / b);

/** By their names in mathjs. Each takes as many operands as it declares. */
const OPERATORS: Readonly<Record<string, Operation>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  pow: Math.pow,
  mod: modulo,
  unaryMinus: (a) => -a,
  unaryPlus: (a) => a,
  smaller: truth((a, b) => a < b),
  smallerEq: truth((a, b) => a <= b),
  larger: truth((a, b) => a > b),
  largerEq: truth((a, b) => a >= b),
  equal,
  unequal: truth((a, b) => a !== b),
  and: both,
  or: truth((a, b) => a !== 0 || b !== 0),
  not: (a) => equal(a, 0),
};

// biome-ignore format: one line a family
const FROM_MATH = [
  "abs", "sign", "floor", "ceil", "min", "max", "hypot",
  "sqrt", "cbrt", "pow", "exp", "log", "log10", "log2",
  "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
] as const;
const FUNCTIONS: Readonly<Record<string, Operation>> = {
  ...Object.fromEntries(FROM_MATH.map((name) => [name, Math[name]])),
  ln: Math.log,
  round: (a) => Math.sign(a) * Math.round(Math.abs(a)),
  mod: modulo,
};
const VARIADIC = ["min", "max", "hypot"];

function apply(operation: Operation, [a, b]: readonly Formula[]): Formula {
  if (!b) return (x, y, z, t) => operation(a(x, y, z, t), 0);
  return (x, y, z, t) => operation(a(x, y, z, t), b(x, y, z, t));
}

/** a < b < c. Each operand is computed once, or nested ranges would take time that doubles with each level. */
function chain(comparisons: readonly Operation[], [first, ...rest]: readonly Formula[]): Formula {
  return (x, y, z, t) => {
    let holds = 1;
    let left = first(x, y, z, t);
    for (let n = 0; n < rest.length; n++) {
      const right = rest[n](x, y, z, t);
      holds = both(holds, comparisons[n](left, right));
      left = right;
    }
    return holds;
  };
}

function call(name: string, operands: readonly Formula[]): Formula {
  if (!Object.hasOwn(FUNCTIONS, name)) {
    throw new InputError(`Unknown function ${quote(name)}. ${suggest(name, Object.keys(FUNCTIONS))}`);
  }
  const operation = FUNCTIONS[name];
  if (VARIADIC.includes(name) && operands.length > 2) return operands.reduce((a, b) => apply(operation, [a, b]));
  if (operands.length === operation.length) return apply(operation, operands);
  throw new InputError(
    `${name} takes ${operation.length === 1 ? "one number" : "two numbers"}, not ${operands.length}.`,
  );
}

function compile(node: Mathjs.MathNode, names: readonly string[]): Formula {
  const each = (nodes: readonly Mathjs.MathNode[]): Formula[] => nodes.map((child) => compile(child, names));
  switch (node.type) {
    case "ConstantNode": {
      const { value } = node as Mathjs.ConstantNode;
      if (typeof value !== "number") break;
      return () => value;
    }
    case "SymbolNode": {
      const { name } = node as Mathjs.SymbolNode;
      if (names.includes(name)) return NAMES[name];
      if (names.includes("x") && Object.hasOwn(POLAR_NAMES, name)) return POLAR_NAMES[name];
      throw new InputError(`Unknown name ${quote(name)}. A formula here may use ${names.join(", ")}, and no units.`);
    }
    case "ParenthesisNode":
      return compile((node as Mathjs.ParenthesisNode).content, names);
    case "OperatorNode": {
      const { fn, args, implicit } = node as Mathjs.OperatorNode;
      if (!Object.hasOwn(OPERATORS, fn)) break;
      const operands = each(args);
      // Readers differ on what 1/2x means.
      if (implicit) throw new InputError(`Write * for the product in ${quote(node.toString())}.`);
      return apply(OPERATORS[fn], operands);
    }
    case "RelationalNode": {
      const { conditionals, params } = node as Mathjs.RelationalNode;
      return chain(
        conditionals.map((name) => OPERATORS[name]),
        each(params),
      );
    }
    case "ConditionalNode": {
      const { condition, trueExpr, falseExpr } = node as Mathjs.ConditionalNode;
      const [test, yes, no] = each([condition, trueExpr, falseExpr]);
      return (x, y, z, t) => {
        const value = test(x, y, z, t);
        return Number.isNaN(value) ? value : value ? yes(x, y, z, t) : no(x, y, z, t);
      };
    }
    case "FunctionNode": {
      const { fn, args } = node as Mathjs.FunctionNode;
      if (fn.type !== "SymbolNode") break;
      return call(fn.name, each(args));
    }
  }
  throw new InputError(
    `${quote(node.toString())} is not allowed. A formula computes one number, by arithmetic, comparisons, ` +
      "a ? b : c and elementary functions.",
  );
}

/** The deepest bracket. */
function nestingOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const character of text) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** A function of the variables, or a number if the formula uses none. Throws an InputError that says what is wrong. */
export async function compileFormula(text: string, variables: readonly Variable[]): Promise<Formula | number> {
  if (text.length > LIMITS.formulaLength)
    throw new InputError(`The formula is longer than ${LIMITS.formulaLength} characters. Shorten it.`);
  if (nestingOf(text) > LIMITS.nesting) {
    throw new InputError(`The formula passes the limit of ${LIMITS.nesting} levels of nesting. Simplify it.`);
  }
  if (text.includes("%")) throw new InputError("% is not allowed. Write a fraction, or mod(a, b).");
  const { parse } = await import("mathjs/number");
  let tree: Mathjs.MathNode;
  try {
    tree = parse(text.replace(/\s/g, " "));
  } catch (error) {
    const hint = text.includes("**") ? " Write a power as a^b." : /\d,\d/.test(text) ? " Use a decimal point." : "";
    throw new InputError(`${quote(text)} is not a number or a formula: ${(error as Error).message}.${hint}`);
  }
  const formula = compile(tree, [...variables, "pi", "e"]);
  const uses = (names: readonly string[]): boolean =>
    tree.filter((node) => names.includes((node as { name?: string }).name ?? "")).length > 0;
  if (uses(Object.keys(POLAR_NAMES))) {
    polarFormulas.add(formula);
    return formula;
  }
  if (uses(variables)) return formula;
  const value = formula(0, 0, 0, 0);
  if (Number.isFinite(value)) return value;
  throw new InputError(`${quote(text)} gives ${value}. Give a finite number.`);
}
