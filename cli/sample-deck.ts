import { generateField } from "../geostat/index.ts";
import { Output } from "../src/io/grdecl/output.ts";

/** The template of a deck, with generated permeabilities in their place. */
export async function withRock(template: string): Promise<string> {
  const { model } = await generateField({
    cells: [40, 40, 3],
    cellSize: [10, 10, 5],
    lengthScale: [120, 40, 5],
    angle: 30,
    geometricMean: 200,
    logVariance: 2,
    seed: 1,
  });
  const { xx } = model.permeability;
  const output = new Output();
  output.array("PERMX", xx.length, (cell) => Number(xx[cell].toPrecision(4)));
  return template.replace("{{PERMX}}", new TextDecoder().decode(output.bytes()).trim());
}
