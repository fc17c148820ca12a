// Compiles src/kernels/assembly to WebAssembly and embeds it in a TypeScript module, with the kernels' signatures,
// the layouts of their records and their exported constants.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";

const folder = "src/kernels/assembly";
const target = "src/kernels/binary.generated.ts";
const files = readdirSync(folder)
  .filter((name) => name.endsWith(".ts"))
  .map((name) => `${folder}/${name}`);
const source = files.map((file) => readFileSync(file, "utf8")).join("\n");
const digest = createHash("sha256").update(source).update(readFileSync("scripts/kernels.mjs")).digest("hex");
const header = `// Built from ${folder} (${digest}). Do not edit.\n`;
if (existsSync(target) && readFileSync(target, "utf8").startsWith(header)) process.exit(0);

const { default: asc } = await import("assemblyscript/asc");
const { default: binaryen } = await import("assemblyscript/binaryen");

// A kernel is an exported function whose first parameters are the range `from`, `to`.
const kernelPattern = /export function (\w+)\(\s*from: i32,\s*to: i32,([^)]*)\)/g;
const classPattern = /^(?:export )?class (\w+)/gm;
const constantPattern = /^export const (\w+)/gm;

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Each name that a pattern finds, with the compiler's own name for it. */
function declarations(pattern) {
  const paths = new Map();
  for (const file of files) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(pattern)) {
      if (paths.has(name)) fail(`${file}: ${name} is also declared in another file of kernels. Rename one of them.`);
      paths.set(name, `${file.slice(0, -".ts".length)}/${name}`);
    }
  }
  return paths;
}

const classes = declarations(classPattern);
const numberTypes = { i32: "number", f64: "number" };
const arrayTypes = { F64: "Float64Array", I32: "Int32Array", U8: "Uint8Array" };
const listTypes = Object.fromEntries(
  Object.entries(arrayTypes).map(([name, type]) => [`StaticArray<${name}>`, `readonly ${type}[]`]),
);

function parameterType(type, where) {
  if (classes.has(type)) return `KernelRecord<"${type}">`;
  return (
    numberTypes[type] ?? arrayTypes[type] ?? fail(`${where} has the type ${type}, which a kernel cannot be given.`)
  );
}

const signatures = [...source.matchAll(kernelPattern)].map(([, name, parameters]) => {
  const list = [...parameters.matchAll(/(\w+): (\w+)/g)].map(
    ([, key, type]) => `${key}: ${parameterType(type, `${key} of ${name}`)}`,
  );
  return `  ${name}: [${list.join(", ")}];\n`;
});

/** A class's fields, at the offsets that the compiler gave them. */
function recordOf(name, instance) {
  const properties = [...instance.members.values()]
    .map((member) => member.instance)
    .filter((member) => member?.isField);
  const fields = properties.map(({ name: key, memoryOffset: offset, typeNode: { range } }) => {
    const written = range.toString();
    const type = listTypes[written] ?? parameterType(written, `${name}.${key}`);
    return written in numberTypes
      ? { key, offset, type, kind: written }
      : { key, offset, type: `${type} | null`, kind: "address" };
  });
  const types = fields.map(({ key, type }) => `    ${key}: ${type};\n`);
  const places = fields.map(({ key, offset, kind }) => `["${key}", ${offset}, "${kind}"]`);
  return {
    type: `  ${name}: {\n${types.join("")}  };\n`,
    layout: `  ${name}: { bytes: ${instance.nextMemoryOffset}, fields: [${places.join(", ")}] },\n`,
  };
}

function constantOf(name, global) {
  const { mutable, type, init } = binaryen.getGlobalInfo(global);
  // The compiler makes a variable of a constant that it cannot work out.
  if (mutable || (type !== binaryen.i32 && type !== binaryen.f64)) {
    fail(`The exported constant ${name} must be an i32 or f64 that is known when the kernels are compiled.`);
  }
  return `export const ${name}: number = ${binaryen.getExpressionInfo(init).value};\n`;
}

let records;
let constants;
/** A hook into the compiler, which gives it `program`. */
class Describe {
  afterCompile(module) {
    const { instancesByName } = this.program;
    records = [...classes]
      .filter(([, path]) => instancesByName.has(path))
      .map(([name, path]) => recordOf(name, instancesByName.get(path)));
    constants = [...declarations(constantPattern)]
      .filter(([, path]) => module.getGlobal(path))
      .map(([name, path]) => constantOf(name, module.getGlobal(path)));
  }
}

const flags = `-O3 --noAssert --uncheckedBehavior always --runtime stub --enable simd,threads --use abort= --disableWarning 112 --disableWarning 235
  --importMemory --sharedMemory --noExportMemory --initialMemory 2 --maximumMemory 65536 --outFile kernels.wasm`;
const entries = files.filter((file) => readFileSync(file, "utf8").match(kernelPattern));
let binary;
const { error } = await asc.main([...entries, ...flags.split(/\s+/)], {
  stderr: process.stderr,
  transforms: [Describe],
  writeFile(_name, contents) {
    binary = Buffer.from(contents);
  },
});
if (error) fail(error.message);

// V8 does not inline WebAssembly calls, and the compiler's own limit leaves small helpers as calls in hot loops.
const module = binaryen.readBinary(binary);
const features = ["Atomics", "BulkMemory", "BulkMemoryOpt", "NontrappingFPToInt", "SIMD128", "SignExt"];
module.setFeatures(features.reduce((all, name) => all | binaryen.Features[name], 0));
binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);
binaryen.setAlwaysInlineMaxSize(120);
module.optimize();
binary = Buffer.from(module.emitBinary());

// The import of env.memory ends in the flags of its limits: 1 for a maximum, plus 2 for shared.
const memoryImport = Buffer.from("\x03env\x06memory\x02\x03", "latin1");
if (!binary.includes(memoryImport)) throw new Error("The kernels import no shared memory.");

const text = `${header}
declare const recordName: unique symbol;

/** An instance of one of the kernels' classes, in kernel memory. */
export type KernelRecord<Name extends keyof RecordFields> = Int32Array & { readonly [recordName]: Name };

export interface RecordFields {
${records.map(({ type }) => type).join("")}}

interface RecordLayout {
  readonly bytes: number;
  readonly fields: readonly (readonly [key: string, offset: number, kind: "i32" | "f64" | "address"])[];
}

export const recordLayouts: Readonly<Record<keyof RecordFields, RecordLayout>> = {
${records.map(({ layout }) => layout).join("")}};

${constants.join("")}
export interface KernelArguments {
${signatures.join("")}}

export const memoryFlagsOffset: number = ${binary.indexOf(memoryImport) + memoryImport.length - 1};

export const kernelBinary: string = "${binary.toString("base64")}";
`;
writeFileSync(`${target}.${process.pid}`, text);
renameSync(`${target}.${process.pid}`, target);
