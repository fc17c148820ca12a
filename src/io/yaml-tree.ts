// The tree of a YAML or JSON file, within the limits of nesting and size, in time in proportion to the file.
import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isCollection,
  isNode,
  isPair,
  isScalar,
  Lexer,
  LineCounter,
  type Node,
  Parser,
} from "yaml";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { quote } from "./text.ts";

/** An InputError for the place at an offset in the text. */
type Refuse = (offset: number, reason: string) => InputError;

const TOO_DEEP = `the nesting passes the limit of ${LIMITS.nesting} levels. Check the brackets and the indents.`;
/** Beside the collections, the parser's stack holds the document and the value that it is reading. */
const STACK_LIMIT = LIMITS.nesting + 2;

function* tokensOf(text: string, lines: LineCounter, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > STACK_LIMIT) throw refuse(parser.offset - 1, TOO_DEEP);
  }
  yield* parser.end();
}

/**
 * Puts each alias's node in its place, and refuses a key that is given twice. The library would do both, but in time
 * that grows with the square of their number, and it refuses the hundredth use of an anchor.
 */
function resolveAliases(tree: Document, refuse: Refuse): void {
  /** The counts are there once the node has ended. */
  const anchors = new Map<string, { node: Node; values?: number; levels?: number }>();
  let values = 0;
  let deepest = 0;
  const count = (node: Node, more: number, level: number): void => {
    values += more;
    deepest = Math.max(deepest, level);
    if (level > LIMITS.nesting) throw refuse(node.range?.[0] ?? 0, TOO_DEEP);
    if (values <= LIMITS.documentValues) return;
    const reason = `with its aliases written out, the file passes the limit of ${LIMITS.documentValues} values.`;
    throw refuse(node.range?.[0] ?? 0, `${reason} Put long lists in files of their own.`);
  };
  const resolve = (node: unknown, level: number): unknown => {
    if (!isNode(node)) return node;
    if (isAlias(node)) {
      const known = anchors.get(node.source);
      if (known?.values !== undefined) {
        count(node, known.values, level + (known.levels ?? 0));
        return known.node;
      }
      const fault = known ? "is circular: it stands inside its own anchor" : "has no anchor before it";
      throw refuse(
        node.range?.[0] ?? 0,
        `the alias ${quote(`*${node.source}`)} ${fault}. Check the aliases, which start with *.`,
      );
    }
    const own = { node };
    if (node.anchor) anchors.set(node.anchor, own);
    const before = { values, deepest };
    deepest = level;
    count(node, 1, level + Number(isCollection(node)));
    if (isCollection(node)) resolveItems(node.items, level + 1);
    if (node.anchor) Object.assign(own, { values: values - before.values, levels: deepest - level });
    deepest = Math.max(deepest, before.deepest);
    return node;
  };
  const resolveItems = (items: unknown[], level: number): void => {
    const keys = new Set<unknown>();
    for (const [n, item] of items.entries()) {
      if (!isPair(item)) {
        items[n] = resolve(item, level);
        continue;
      }
      const { key } = item;
      if (isScalar(key) && keys.size === keys.add(key.value).size) {
        const reason = `this is not valid YAML or JSON: Map keys must be unique, and ${quote(String(key.value))} is given twice.`;
        throw refuse(key.range?.[0] ?? 0, reason);
      }
      item.key = resolve(key, level);
      item.value = resolve(item.value, level);
    }
  };
  resolve(tree.contents, 0);
}

/** A tree without aliases, and "file:line" for an offset. Throws an InputError that names the line. */
export function parseTree(name: string, text: string): { tree: Document; line: (offset: number) => string } {
  const lines = new LineCounter();
  const line = (offset: number): string => `${name}:${lines.linePos(offset).line}`;
  const refuse: Refuse = (offset, reason) => new InputError(`${line(offset)}: ${reason}`);
  const composer = new Composer({ merge: true, stringKeys: true, uniqueKeys: false });
  const [tree, second] = composer.compose(tokensOf(text, lines, refuse), true, text.length);
  const [fault] = [...tree.errors, ...tree.warnings];
  if (fault) throw refuse(fault.pos[0], `this is not valid YAML or JSON: ${fault.message.slice(0, 200)}.`);
  if (second) throw refuse(second.range[0], "this is not valid YAML or JSON: a second document starts here.");
  resolveAliases(tree, refuse);
  return { tree, line };
}
