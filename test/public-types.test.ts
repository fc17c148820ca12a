import { readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

const entries = Object.values<string>(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter((path) => path.endsWith(".js"))
  .map((path) => path.replace(/js$/, "d.ts"));

/** Whether a type only lends its fields to another, so that no user has to name it. */
function lendsFields(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isExpressionWithTypeArguments(node) ||
    (ts.isTypeReferenceNode(parent) && ["Pick", "Omit"].includes(parent.typeName.getText()))
  );
}

test("every type that a public signature names can be imported", () => {
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: [] });
  const checker = program.getTypeChecker();
  const original = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exportsOf = (file: ts.SourceFile | undefined): ts.Symbol[] => {
    const module = file && checker.getSymbolAtLocation(file);
    return module ? checker.getExportsOfModule(module).map(original) : [];
  };
  const exported = new Set(entries.flatMap((entry) => exportsOf(program.getSourceFile(entry))));
  const reached = new Set(exported);
  const missing = new Set<string>();
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isTypeReferenceNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    const named = checker.getSymbolAtLocation(ts.isTypeReferenceNode(node) ? node.typeName : node.expression);
    const type = named && original(named);
    const file = type?.declarations?.[0].getSourceFile();
    if (!type || !file || program.isSourceFileDefaultLibrary(file)) return;
    reached.add(type);
    // A name that its own file keeps to itself is only a shorthand.
    if (!exported.has(type) && !lendsFields(node) && exportsOf(file).includes(type)) missing.add(type.name);
  };
  for (const symbol of reached) symbol.declarations?.forEach(visit);
  expect(reached.size).toBeGreaterThan(exported.size);
  expect([...missing]).toEqual([]);
});
