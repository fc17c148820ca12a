// CASE.EGRID and CASE.INIT as one model.
import { cellVolumes } from "../../mesh/volumes.ts";
import { connectionEdits } from "../../model/connection-edits.ts";
import { InputError } from "../../model/errors.ts";
import { describeCell } from "../../model/grid.ts";
import { createModel, type Model } from "../../model/model.ts";
import { type Draft, type ModelFile, MULTIPLIER_FIELDS, type Pending } from "../draft.ts";
import { ROCK } from "../grdecl/keywords.ts";
import { transmissibilityFactor, UNIT_SYSTEMS, volumeFactor } from "../grdecl/units.ts";
import { type EclArray, isEclBinary, readArrays } from "./arrays.ts";
import { connectionsOf, poreVolumeOf } from "./differences.ts";
import { type Egrid, parseEgrid } from "./egrid.ts";
import { isEclFormatted, readFormattedArrays } from "./formatted.ts";
import { setGeometry } from "./geometry.ts";
import { Init } from "./init.ts";
import { Pairs } from "./pairs.ts";

/** A simulator's other files, by an array that gives each away. */
const OTHER_FILES: readonly (readonly [marker: RegExp, what: string])[] = [
  [/^(SEQNUM|STARTSOL)$/, "a restart file, which holds no rock. Give the run's EGRID and INIT"],
  [
    /^(KEYWORDS|SEQHDR|MINISTEP|WELLETC)$/,
    "a file of well results, which holds no rock. Give the run's EGRID and INIT",
  ],
  [/^CORNERS$/, "a GRID file of the old form. Have the simulator write an EGRID, with GRIDFILE 0 1"],
];

function kindOfFile(name: string, arrays: readonly EclArray[]): "EGRID" | "INIT" {
  for (const [marker, what] of OTHER_FILES) {
    const found = arrays.find((array) => marker.test(array.name));
    if (found) throw new InputError(`${found.place}: ${found.name} shows that this is ${what}.`);
  }
  if (arrays.some((array) => array.name === "FILEHEAD" || array.name === "GRIDHEAD")) return "EGRID";
  if (arrays.some((array) => array.name === "INTEHEAD")) return "INIT";
  throw new InputError(
    `${arrays[0]?.place ?? name}: the file is neither an EGRID nor an INIT, as it has no GRIDHEAD or INTEHEAD. ` +
      "If it holds a deck's keywords, name it after IMPORT in a GRDECL file.",
  );
}

/** The name of a run's other file, in the letter case of this one. */
export function siblingName(name: string, kind: "EGRID" | "INIT"): string {
  const [, stem, formatted = "", extension = ""] = /^(.*?)(?:\.(f?)(egrid|init))?(?:\.gz)?$/is.exec(name) ?? [];
  return `${stem}.${formatted}${/^[a-z]+$/.test(extension) ? kind.toLowerCase() : kind}`;
}

class PendingRun implements Pending {
  private readonly files: Partial<Record<"EGRID" | "INIT", { name: string; arrays: EclArray[] }>> = {};
  private egrid?: Egrid;
  private init?: Init;
  private pairs?: Pairs;

  constructor(private readonly draft: Draft) {}

  add(file: ModelFile): void {
    const { draft, files } = this;
    const { name, bytes } = file;
    const arrays = !isEclBinary(bytes) && isEclFormatted(bytes) ? readFormattedArrays(file) : readArrays(file);
    const kind = kindOfFile(name, arrays);
    if (files[kind])
      throw new InputError(`${name}: ${files[kind].name} is an ${kind} file too. Give the files of one run.`);
    files[kind] = { name, arrays };
    if (kind === "EGRID") this.takeGrid(parseEgrid(arrays, name, draft));
    if (this.egrid && files.INIT)
      this.takeRock(this.egrid, new Init(files.INIT.arrays, files.INIT.name, this.egrid, draft));
  }

  private takeGrid(egrid: Egrid): void {
    const { draft } = this;
    const { cells, gridUnit, actnum } = egrid;
    this.egrid = egrid;
    draft.setCells(cells.value, cells.place);
    draft.zDown = true;
    if (gridUnit) draft.setLengthUnit(gridUnit.value, gridUnit.place);
    if (actnum) draft.setField("active", actnum);
  }

  private takeRock(egrid: Egrid, init: Init): void {
    const { draft } = this;
    const { place } = init;
    this.init = init;
    this.pairs = Pairs.of(egrid, init);
    if (!egrid.gridUnit) draft.setLengthUnit(UNIT_SYSTEMS[init.system].length, place);
    const flags = egrid.actnum?.values ?? draft.allocate(init.active.length, place).fill(1);
    for (let cell = 0; cell < flags.length; cell++) if (!init.active[cell]) flags[cell] = 0;
    if (!draft.fields.has("active")) draft.setField("active", { values: flags, place, label: "PORV" });
    for (const [keyword, name] of ROCK) {
      const field = name === "active" ? undefined : init.cellField(keyword, Number.NaN);
      if (field) draft.setField(name, field);
      if (field && keyword.startsWith("PERM")) draft.setUnit("mD", field.place);
    }
    if (this.pairs) return;
    for (const name of MULTIPLIER_FIELDS) {
      const field = init.cellField(name.toUpperCase(), 1);
      if (field) draft.setField(name, field);
    }
    draft.warn(
      `${init.arrays.file}: the file has no TRANX, TRANY and TRANZ, so connections follow from the grid, the rock and ` +
        "any MULTX, MULTY and MULTZ. Other barriers and edits are lost. If there are none, the file may be cut short.",
    );
  }

  /** Finds the run's other file beside the one that was named, if the model needs it. */
  gather(): void {
    const { draft, files } = this;
    const [given, wanted] = files.EGRID ? [files.EGRID, "INIT" as const] : [files.INIT, "EGRID" as const];
    const bare =
      draft.unnamed.length + draft.variables.length === 0 &&
      [...draft.fields.keys()].every((name) => name === "active");
    if (given && !files[wanted] && (bare || wanted === "EGRID")) {
      const name = siblingName(given.name, wanted);
      const file = draft.include?.(name.replace(/^.*[\\/]/s, ""), given.name);
      if (file) this.add(file);
      else if (wanted === "EGRID") throw new InputError(`${given.name}: an INIT file has no grid. Give ${name} too.`);
    }
    if (!this.egrid) throw new InputError(`${given?.name}: an INIT file has no grid. Give the run's EGRID too.`);
    this.refuseOtherGrid();
    setGeometry(draft, this.egrid, this.init, this.pairs?.passes);
    // This comes last, so that it sees what other formats make of the grid and its connections.
    draft.pending.delete(PendingRun);
    draft.pending.set(PendingRun, this);
  }

  private refuseOtherGrid(): void {
    const other = [this.draft.grid, this.draft.geometry].find((grid) => grid && grid.place !== this.egrid?.zcorn.place);
    if (other)
      throw new InputError(`${other.place}: ${this.files.EGRID?.name} gives the grid too. Name one of the two.`);
  }

  finish(): void {
    this.refuseOtherGrid();
  }

  /** The model with the rock that the simulator had, which other files may since have replaced. */
  private rockOf({ grid }: Model, init: Init): Model {
    const [xx = 0, yy, zz, porosity, netToGross] = ["PERMX", "PERMY", "PERMZ", "PORO", "NTG"].map(
      (name) => init.amounts(name)?.values,
    );
    const rock = createModel({ grid, permeability: { xx, yy, zz }, netToGross, active: init.active });
    return { ...rock, porosity };
  }

  complete(model: Model): Model {
    const { init, pairs, draft } = this;
    if (!init) return model;
    const { grid } = model;
    const rock = this.rockOf(model, init);
    const toFile = volumeFactor(init.system, grid.lengthUnit);
    const pores = init.amounts("PORV")?.values.map((volume) => volume / toFile);
    const poreVolume = pores && poreVolumeOf(model, rock, pores);
    const own = Array.from(init.properties(), ([name, { values }]) => [name, values]);
    if (pairs && (model.multipliers || model.connections)) {
      throw new InputError(
        `${init.arrays.file}: the file gives every transmissibility, so the multipliers or edits of another file ` +
          "cannot be added. Convert the run to GRDECL, and edit that.",
      );
    }
    const volumes = cellVolumes(grid);
    const flat = volumes.findIndex((volume, cell) => volume === 0 && init.active[cell] === 1);
    if (flat >= 0) {
      draft.warn(
        `${init.place}: active cells with no volume, such as ${describeCell(grid.cells, flat)}, take no part in the flow.`,
      );
    }
    const edits = pairs && connectionsOf(rock, pairs, 1 / transmissibilityFactor(init.system, grid.lengthUnit));
    return {
      ...model,
      ...edits,
      ...(edits?.connections && { connections: connectionEdits(grid, edits.connections, model.active) }),
      ...(poreVolume && { poreVolume }),
      ...(own.length > 0 && { properties: { ...Object.fromEntries(own), ...model.properties } }),
      unitSystem: init.system,
    };
  }
}

export function readRun(file: ModelFile, draft: Draft): void {
  draft.pendingOf(PendingRun).add(file);
}
