import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createGrid, createModel, formatFlowVtk, formatModel, solveFlow } from "../../src/index.ts";
import { gridOf } from "../../src/io/modflow/grid.ts";
import { formatGrid } from "../../src/io/vtk/grid.ts";
import { cornerPointOf, createCornerPointGrid } from "../../src/mesh/pillars.ts";
import { readModel } from "../../src/node/index.ts";
import { hasPythonModule, python, scratchFolder, sequence } from "./samples.ts";

const READ = `import vtk, json, os
result = {}
for name in os.listdir("."):
    reader = vtk.vtkXMLGenericDataObjectReader(); reader.SetFileName(name); reader.Update()
    data = reader.GetOutput(); cells = data.GetCellData()
    found = {a.GetName(): [a.GetTuple(n) for n in range(a.GetNumberOfTuples())]
             for a in map(cells.GetArray, range(cells.GetNumberOfArrays()))}
    if name.endswith("vtu"):
        sizes = vtk.vtkMeshQuality(); sizes.SetHexQualityMeasureToVolume(); sizes.SetInputData(data); sizes.Update()
        found["volume"] = sizes.GetOutput().GetCellData().GetArray("Quality").GetValue(0)
    cells.RemoveArray("vtkGhostType"); data = data.NewInstance(); data.CopyStructure(reader.GetOutput())
    found["bounds"] = []
    for n in range(data.GetNumberOfCells()):
        bounds = [0] * 6; data.GetCellBounds(n, bounds); found["bounds"].append(bounds)
    result[name] = found
print(json.dumps(result))`;

const WRITE = `import vtk, itertools
def doubles(name, width, values):
    array = vtk.vtkFloatArray(); array.SetName(name); array.SetNumberOfComponents(width)
    for value in values: array.InsertNextValue(value)
    return array
image = vtk.vtkImageData(); image.SetExtent(1, 5, 0, 3, 0, 2); image.SetSpacing(2, 3, 5); image.SetOrigin(8, 20, 30)
box = vtk.vtkRectilinearGrid(); box.SetDimensions(5, 4, 3)
box.SetXCoordinates(doubles("x", 1, [10, 12, 14, 16, 18])); box.SetYCoordinates(doubles("y", 1, [20, 23, 26, 29]))
box.SetZCoordinates(doubles("z", 1, [30, 35, 40]))
for data, kind, extension in [(image, vtk.vtkXMLImageDataWriter, "vti"), (box, vtk.vtkXMLRectilinearGridWriter, "vtr")]:
    data.GetCellData().AddArray(doubles("K", 9, [v for n in range(24) for v in (n + 9, 1, 2, 1, 50, 3, 2, 3, 60)]))
    data.GetCellData().AddArray(doubles("poro", 1, [n / 32 for n in range(24)]))
    for mode, encode, zlib, wide in itertools.product([0, 1, 2], [0, 1], [0, 1], [0, 1]):
        writer = kind(); writer.SetInputData(data); writer.SetFileName(f"{mode}{encode}{zlib}{wide}.{extension}")
        writer.SetDataMode(mode); writer.SetEncodeAppendedData(encode); writer.SetCompressorType(zlib)
        writer.SetHeaderType(64 if wide else 32); writer.SetByteOrder(wide); writer.SetBlockSize(96); writer.Write()
print(0)`;

const box = createGrid({ cells: [4, 3, 2], cellSize: [2, 3, 5], origin: [10, 20, 30] });
const rock = {
  permeability: { xx: sequence(24, 9), yy: 50, zz: 60, xy: 1, xz: 2, yz: 3 },
  porosity: sequence(24, 0).map((n) => n / 32),
};
const boundsOf = (cell: number) => {
  const [x, y, z] = [10 + 2 * (cell % 4), 20 + 3 * (Math.floor(cell / 4) % 3), 30 + 5 * Math.floor(cell / 12)];
  return [x, x + 2, y, y + 3, z, z + 5];
};

/** The box with x and y swapped on the map, and its last column of cells dropped by 1. */
function faulted() {
  const { coord, zcorn } = cornerPointOf(box);
  return createCornerPointGrid({
    cells: box.cells,
    coord: coord.map((_, n) => coord[n + [1, -1, 0][n % 3]]),
    zcorn: zcorn.map((z, n) => (n % 8 >= 6 ? z + 1 : z)),
  });
}

describe.skipIf(!hasPythonModule("vtk"))("VTK's own code", () => {
  test("reads back the values and positions of boxes, corner-point cells, velocities and pathlines", async () => {
    const folder = scratchFolder();
    const save = (name: string, bytes: Uint8Array) => writeFileSync(join(folder, name), bytes);
    const model = createModel({ grid: box, ...rock, unit: "mD", active: sequence(24).map((n) => Number(n !== 6)) });
    for (const name of ["a.vti", "a.vtr", "a.vtu"]) save(name, formatModel(model, name).bytes);
    save("b.vtu", formatModel(createModel({ grid: faulted(), ...rock }), "b.vtu").bytes);
    save("c.vti", formatGrid(box, "vti", [{ name: '<a b="&">', values: new Float64Array(24) }]));
    const flow = await solveFlow(createModel({ grid: box, permeability: 3, porosity: 0.5 }), {
      boundaries: { ymin: { pressure: 9 }, ymax: { pressure: 0 } },
      pathlines: { points: [[1, 0.5, 2]] },
    });
    for (const { name, bytes } of formatFlowVtk(flow)) save(name, bytes);

    const found = python(READ, folder);
    for (const name of ["a.vti", "a.vtr", "a.vtu"]) {
      expect(found[name].bounds).toEqual(sequence(24, 0).map(boundsOf));
      expect(found[name]["permeability (mD)"]).toEqual(
        sequence(24, 9).map((k, n) => (n === 5 ? [0, 0, 0, 0, 0, 0] : [k, 50, 60, 1, 3, 2])),
      );
      expect([found[name].porosity[16], found[name].active[5], found[name].vtkGhostType[5]]).toEqual([
        [0.5],
        [0],
        [32],
      ]);
    }
    const swapped = sequence(24, 0)
      .map(boundsOf)
      .map(([x0, x1, y0, y1, z0, z1], n) => [y0, y1, x0, x1, ...(n % 4 === 3 ? [-z1 - 1, -z0 - 1] : [-z1, -z0])]);
    expect(found["b.vtu"].bounds).toEqual(swapped);
    expect(found["b.vtu"].permeability[1]).toEqual([50, 10, 60, 1, -2, -3]);
    expect([found["a.vtu"].volume, found["b.vtu"].volume]).toEqual([expect.closeTo(30), expect.closeTo(30)]);
    expect(Object.keys(found["c.vti"])).toContain('<a b="&">');
    const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));
    expect([...found["flow.vtr"].pressure[4], ...found["flow.vtr"].velocity[4]]).toEqual(near([4.5, 0, 3, 0]));
    expect(found["pathlines.vtp"]).toEqual({
      bounds: [near([11, 11, 20.5, 29, 32, 32])],
      "travel time": [near([8.5 / 6])],
    });
  }, 30_000);

  test.each([0, 30])(
    "sees flow south and down through a MODFLOW grid that is turned by %d degrees",
    async (degrees) => {
      const folder = scratchFolder();
      const [delr, delc, idomain] = [1, 2, 4].map((count) => new Float64Array(count).fill(10));
      const surfaces = Float64Array.of(50, 50, 40, 40, 30, 30);
      const grid = gridOf({ cells: [1, 2, 2], delr, delc, idomain, surfaces, origin: [100, 200], rotation: degrees });
      const side = { pressure: (_x, y, z) => -y - 2 * z };
      const flow = await solveFlow(createModel({ grid, permeability: 1, porosity: 1 }), {
        boundaries: { ymin: side, ymax: side, zmin: side, zmax: side },
        pathlines: { points: [[5, 2, 0.5]] },
      });
      for (const { name, bytes } of formatFlowVtk(flow)) writeFileSync(join(folder, name), bytes);
      const found = python(READ, folder);
      const { velocity, pressure, bounds } = found[degrees ? "flow.vtu" : "flow.vtr"];
      const [cos, sin] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
      const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));
      expect(velocity).toEqual(new Array(4).fill(near([sin, -cos, -2])));
      // Row 1 of layer 1 has the highest pressure. Its centre is 5 along the grid and 15 across it from the origin.
      const [x0, x1, y0, y1, z0, z1] = bounds[pressure.findIndex(([value]) => value > -16)];
      expect([x0 + x1, y0 + y1, z0 + z1].map((sum) => sum / 2)).toEqual(
        near([100 + 5 * cos - 15 * sin, 200 + 5 * sin + 15 * cos, 45]),
      );
      expect(found["pathlines.vtp"].bounds[0].slice(3)).toEqual(near([200 + 5 * sin + 18 * cos, 30, 49.5]));
    },
    30_000,
  );

  test("writes files in every encoding that we read alike", async () => {
    const folder = scratchFolder();
    python(WRITE, folder);
    expect(readdirSync(folder)).toHaveLength(48);
    for (const name of readdirSync(folder)) {
      expect((await readModel(join(folder, name))).model, name).toEqual(
        createModel({ grid: { ...box, zDown: false }, ...rock }),
      );
    }
  }, 30_000);
});

test("a file that cannot hold the grid names one that can", () => {
  expect(() => formatModel(createModel({ grid: faulted(), ...rock }), "a.vtr")).toThrow(/Use .vtu/);
  const uneven = createGrid({ cells: [2], cellSize: [[1, 2]] });
  expect(() => formatModel(createModel({ grid: uneven, permeability: 1 }), "a.vti")).toThrow(/Use .vtr/);
});
