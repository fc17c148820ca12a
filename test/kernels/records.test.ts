import { expect, test } from "vitest";
import { withWorkspace } from "../../src/kernels/workspace.ts";

test("a kernel finds each field of a record by its name, in whatever order they are given", () =>
  withWorkspace({ threads: 1 }, (space) => {
    // Two boxes along x. Only the coupling between them, and the sums of their leaks, reach the coarse level.
    const [wx, leak] = [space.copy([1, 2, 3, 0]), space.copy([10, 20, 30, 40])];
    const zeros = space.f64(4, 8);
    const record = space.record("Boxes", { leak, wz: zeros, nz: 1, wx, ny: 1, wy: zeros, nx: 4 });
    const [coarseX, coarseY, coarseZ, coarseLeak] = [0, 1, 2, 3].map(() => space.f64(2));
    space.run("contractBoxes", 1, record, coarseX, coarseY, coarseZ, coarseLeak);
    expect([...coarseX]).toEqual([2, 0]);
    expect([...coarseLeak]).toEqual([30, 70]);
  }));

test("a record with a missing, extra or mistyped field does not compile, and a foreign array is refused", () =>
  withWorkspace({ threads: 1 }, (space) => {
    const values = space.f64(1);
    const shape = { nx: 1, ny: 1, nz: 1 };
    const fields = { ...shape, wx: values, wy: values, wz: values, leak: values };
    const boxes = space.record("Boxes", fields);
    // @ts-expect-error: the arrays are missing.
    void (() => space.record("Boxes", shape));
    // @ts-expect-error: `leaks` is no field.
    void (() => space.record("Boxes", { ...fields, ...{ leaks: values } }));
    // @ts-expect-error: `leak` holds doubles.
    void (() => space.record("Boxes", { ...fields, leak: space.i32(1) }));
    // @ts-expect-error: `rock` is a record of another class.
    void (() => space.record("Nodes", { rock: boxes, corners: 8, listed: 0, table: null }));
    expect(() => space.record("Boxes", { ...fields, leak: new Float64Array(1) })).toThrow("outside its memory");
  }));
