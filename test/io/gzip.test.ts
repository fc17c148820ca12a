import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { InputError, parseModel } from "../../src/index.ts";
import { gunzip } from "../../src/io/gzip.ts";
import { unpackedSize } from "../../src/io/gzip-size.ts";

const read = (bytes: Uint8Array) => [...parseModel([{ name: "k.txt", bytes }], { cells: [4] }).model.permeability.xx];

test("gzip is told by its content, and every member is read", () => {
  expect(read(Buffer.concat([gzipSync("1 2 "), gzipSync("3 4\n")]))).toEqual([1, 2, 3, 4]);
});

test("a changed byte fails the checksum, and a file cut anywhere is refused", () => {
  const stored = gzipSync("1 2 3 4\n", { level: 0 });
  expect(() => read(stored.with(stored.indexOf("2 3"), 0x37))).toThrow(/k.txt: the gzip data are damaged/);
  for (let length = 0; length < stored.length; length++)
    expect(() => read(stored.subarray(0, length))).toThrow(InputError);
});

test("the size is counted, and the data unpacked, as zlib has them", () => {
  const part = fc.tuple(fc.uint8Array({ maxLength: 300, size: "max" }), fc.integer({ min: 1, max: 400 }));
  const member = fc.tuple(fc.array(part, { maxLength: 4 }), fc.nat(9), fc.nat(4));
  const property = fc.property(fc.array(member, { minLength: 1, maxLength: 3 }), (members) => {
    const plain = members.map(([parts]) => Buffer.concat(parts.flatMap(([bytes, times]) => Array(times).fill(bytes))));
    const packed = Buffer.concat(members.map(([, level, strategy], n) => gzipSync(plain[n], { level, strategy })));
    const whole = Buffer.concat(plain);
    expect(unpackedSize(packed, Infinity)).toBe(whole.length);
    expect(whole.equals(gunzip("a", packed))).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a file past the limit is refused without being unpacked, whatever size it states", () => {
  const member = gzipSync(Buffer.alloc(2 ** 24, "\n"));
  const inflate = vi.fn();
  const bomb = Buffer.concat(Array(129).fill(member));
  expect(() => gunzip("k.gz", bomb, Infinity, inflate)).toThrow(/k.gz: .* the limit of 2 GiB/);
  expect(inflate.mock.calls.filter(([, size]) => size > 2 ** 24)).toEqual([]);
  expect(() => parseModel([{ name: "k.gz", bytes: member }], { maxBytes: 2 ** 20 })).toThrow("the limit of 1 MiB");
});
