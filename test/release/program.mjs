// A user's program, written against release 9f85c3c. It prints what each entry point exports and each call returns.
import { readFileSync } from "node:fs";
import * as permea from "permea";
import * as geostat from "permea/geostat";
import * as node from "permea/node";
import * as upscaling from "permea/upscale";

const file = (name) => ({ name, bytes: readFileSync(name) });
const results = { permea, "permea/geostat": geostat, "permea/node": node, "permea/upscale": upscaling };

results.readModel = await node.readModel(["field.grdecl"]);
const { model } = results.readModel;
results.parseModel = await permea.parseModel([file("field.grdecl")], { window: [[1, 4]] });
results.formatModel = await permea.formatModel(model, "copy.grdecl");
results.writeModel = await node.writeModel("copy.grdecl", model);
results.createGrid = permea.createGrid({ cells: [2, 2], cellSize: [1, 2], origin: [3, 4] });
results.createModel = permea.createModel({ grid: results.createGrid, permeability: [1, 2, 3, 4], unit: "mD" });
results.selectWindow = permea.selectWindow(model, [[2, 3]]);

const coarse = [4, 3, 2];
results.readCase = await node.readCase("wells.yaml");
const { problem } = results.readCase;
results.effectivePermeability = await upscaling.effectivePermeability(model);
results.upscale = await upscaling.upscale(model, { coarse, case: problem, transmissibilities: true });
results["upscale by bounds"] = await upscaling.upscale(model, { coarse, method: "bounds" });
results.compareMethods = await upscaling.compareMethods(model, { coarse, methods: ["flow", "harmonic"] });
results.rankSolvers = await upscaling.rankSolvers(model, { solvers: ["default"] });

const boundaries = { xmin: { pressure: 1 }, xmax: { pressure: 0 } };
const aquifer = await node.readCase("transient.yaml");
results.solveFlow = await permea.solveFlow(results.readCase.model, problem);
results["solveFlow in time"] = await permea.solveFlow(aquifer.model, aquifer.problem);
results["solveFlow by galerkin"] = await permea.solveFlow(model, { boundaries, scheme: "galerkin", halfFaces: true });
results.formatFlowVtk = await permea.formatFlowVtk(results.solveFlow);
results.runModflow = await node.runModflow("modflow/mfsim.nam");
results.assembleFlow = await permea.assembleFlow(model, { boundaries });

const identity = permea.createMatrix(4, 4, (row, add) => add(row, 1));
const ones = new Float64Array(4).fill(1);
const method = { coarsening: "ruge-stuben", transfer: "classical", smoother: "gauss-seidel" };
results.createMatrix = identity;
results.incompleteCholesky = permea.incompleteCholesky(identity);
results.solveMatrix = await permea.solveMatrix({ matrix: identity, shape: [2, 2, 1] }, ones, { method });
results.solveNested = await permea.solveNested({ mass: identity, divergence: identity, shape: [2, 2, 1] }, ones, ones, {
  method,
  update: 1e-8,
});

results.readPoints = await node.readPoints("wells.csv");
results.parsePoints = await permea.parsePoints(file("wells.csv"));
results.selectPoints = geostat.selectPoints(results.readPoints);
results.experimentalVariogram = await geostat.experimentalVariogram(results.selectPoints, { log: true });
results.fitVariogram = await geostat.fitVariogram(results.experimentalVariogram);
results.krige = await geostat.krige(results.selectPoints, { model: { lengthScale: 10 }, at: { cells: [2, 2] } });
results.generateField = await geostat.generateField({ cells: [8, 8], lengthScale: 2, seed: 1 });

function keysOnly(_, value) {
  if (ArrayBuffer.isView(value)) return [];
  return typeof value === "function" ? null : value;
}
console.log(JSON.stringify(results, keysOnly));
