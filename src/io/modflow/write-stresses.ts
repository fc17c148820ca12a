// The files of stress packages, with their series.
import {
  cellNumbers,
  type Discretization,
  type PackageFormat,
  type Series,
  type StressList,
  type StressPackage,
  type Timed,
  type WellControl,
  type WellPackage,
} from "./records.ts";

/** The text of each file, by its name. */
export type SimulationFiles = Readonly<Record<string, string>>;

const NO_DATA = "3.0E30";

export function block(name: string, lines: readonly string[]): string {
  return `BEGIN ${name}\n${lines.map((line) => `  ${line}\n`).join("")}END ${name.split(" ")[0]}\n\n`;
}

/** The control line and the rows of one layer. */
export function arrayLines(values: ArrayLike<number>, row: number): string[] {
  const all = Array.from(values);
  if (all.every((value) => value === all[0])) return [`  CONSTANT ${all[0]}`];
  return [
    "  INTERNAL",
    ...Array.from({ length: all.length / row }, (_, n) => `    ${all.slice(n * row, (n + 1) * row).join(" ")}`),
  ];
}

const quoted = (name: string | undefined): string[] => (name ? [name.includes("'") ? `"${name}"` : `'${name}'`] : []);

/** The files of the series, and the options that name them. Series of numbers share one file. */
function seriesFiles(
  file: string,
  all: ReadonlySet<Series>,
  row: number,
): { options: string[]; files: SimulationFiles } {
  const numbers = [...all].filter(({ values }) => typeof values[0] === "number");
  const files = [...all]
    .filter(({ values }) => typeof values[0] !== "number")
    .map(({ name, method, times, values }) => {
      const records = times.map((time, n) => block(`TIME ${time}`, arrayLines(values[n] as Float64Array, row)));
      return [
        `${file}.${name.toLowerCase()}.tas`,
        block("ATTRIBUTES", [`NAME ${name}`, `METHOD ${method}`]) + records.join(""),
      ];
    });
  if (numbers.length > 0) {
    const columns = numbers.map(({ times, values }) => new Map(times.map((time, n) => [time, values[n]])));
    const times = [...new Set(numbers.flatMap((series) => series.times))].sort((a, b) => a - b);
    const attributes = [
      `NAMES ${numbers.map(({ name }) => name).join(" ")}`,
      `METHODS ${numbers.map(({ method }) => method).join(" ")}`,
    ];
    const rows = times.map((time) => [time, ...columns.map((column) => column.get(time) ?? NO_DATA)].join(" "));
    files.push([`${file}.ts`, block("ATTRIBUTES", attributes) + block("TIMESERIES", rows)]);
  }
  return {
    options: files.map(([name]) => `${name.endsWith(".ts") ? "TS6" : "TAS6"} FILEIN ${name}`),
    files: Object.fromEntries(files),
  };
}

function listLines({ cells, neighbours, columns, links, names }: StressList, dis: Discretization): string[] {
  const rows = Array.from(cells, (_, entry): (string | number)[] => columns.map((column) => column[entry]));
  for (const { column, entry = 0, series } of links) rows[entry][column] = series.name;
  return rows.map((values, entry) => {
    const beyond = neighbours?.length ? cellNumbers(dis, neighbours[entry]) : [];
    return [...cellNumbers(dis, cells[entry]), ...beyond, ...values, ...quoted(names?.[entry])].join(" ");
  });
}

function arrayPeriod(
  { cells, columns, links }: StressList,
  owner: StressPackage,
  layerArray: string,
  dis: Discretization,
): string[] {
  const [row, rows] = dis.cells;
  const spread = (valueAt: (entry: number) => number, elsewhere: number): string[] => {
    const values = new Float64Array(row * rows).fill(elsewhere);
    for (let entry = 0; entry < cells.length; entry++) values[cells[entry] % values.length] = valueAt(entry);
    return arrayLines(values, row);
  };
  const arrays = owner.columns.flatMap((name, column) => {
    const link = links.find((candidate) => candidate.column === column);
    return link
      ? [`${name} TIMEARRAYSERIES ${link.series.name}`]
      : [name, ...spread((entry) => columns[column][entry], 0)];
  });
  return [layerArray, ...spread((entry) => Math.floor(cells[entry] / (row * rows)) + 1, 1), ...arrays];
}

export function formatStresses(
  file: string,
  owner: StressPackage,
  format: PackageFormat,
  dis: Discretization,
): SimulationFiles {
  const { flags, numbers, auxiliary, columns, lists } = owner;
  const { limit = "MAXBOUND", variables = [], layerArray = "" } = format;
  const asArrays = flags.has("READASARRAYS");
  const series = seriesFiles(
    file,
    new Set([...lists.values()].flatMap(({ links }) => links.map((link) => link.series))),
    dis.cells[0],
  );
  const settings = [...numbers].filter(([name]) => name !== limit && name !== "NSEG");
  const options = [
    ...flags,
    ...(auxiliary.length > 0 ? [`AUXILIARY ${auxiliary.join(" ")}`] : []),
    ...settings.map(
      ([name, value]) => `${name} ${["AUXMULTNAME", ...variables].includes(name) ? columns[value] : value}`,
    ),
    ...series.options,
  ];
  const longest = [...lists.values()].reduce((most, { cells }) => Math.max(most, cells.length), 1);
  const dimensions = [
    `${limit} ${longest}`,
    ...(format.numbers?.includes("NSEG") ? [`NSEG ${numbers.get("NSEG") ?? 1}`] : []),
  ];
  const periods = Array.from(lists, ([period, list]) =>
    block(`PERIOD ${period}`, asArrays ? arrayPeriod(list, owner, layerArray, dis) : listLines(list, dis)),
  );
  return {
    [file]: block("OPTIONS", options) + (asArrays ? "" : block("DIMENSIONS", dimensions)) + periods.join(""),
    ...series.files,
  };
}

export function formatWells(
  file: string,
  { flags, wells, controls }: WellPackage,
  dis: Discretization,
): SimulationFiles {
  const used = new Set<Series>();
  const timed = (value: Timed): string | number => {
    if (typeof value !== "number") used.add(value);
    return typeof value === "number" ? value : value.name;
  };
  const settingsOf = ({ status, rate, head, limit, flowing, scaling }: WellControl): (string | false | undefined)[] => [
    status && `STATUS ${status}`,
    rate !== undefined && `RATE ${timed(rate)}`,
    head !== undefined && `WELL_HEAD ${timed(head)}`,
    limit !== undefined && `HEAD_LIMIT ${Number.isNaN(limit) ? "OFF" : limit}`,
    flowing && `FLOWING_WELL ${flowing.join(" ")}`,
    scaling && `RATE_SCALING ${scaling.join(" ")}`,
  ];
  const heads = wells.map(({ radius, bottom, start, equation, screens, name }, n) =>
    [n + 1, radius, bottom, timed(start), equation, screens.length, ...quoted(name)].join(" "),
  );
  const screens = wells.flatMap((well, n) =>
    well.screens.map(({ cell, top, bottom, skinK, skinRadius }, m) =>
      [n + 1, m + 1, ...cellNumbers(dis, cell), top, bottom, skinK, skinRadius].join(" "),
    ),
  );
  const periods = Array.from(controls, ([period, changes]) =>
    block(
      `PERIOD ${period}`,
      changes.flatMap(([well, control]) =>
        settingsOf(control).flatMap((setting) => (setting ? `${well + 1} ${setting}` : [])),
      ),
    ),
  );
  const series = seriesFiles(file, used, dis.cells[0]);
  const start = block("OPTIONS", [...flags, ...series.options]) + block("DIMENSIONS", [`NMAWWELLS ${wells.length}`]);
  return {
    [file]: start + block("PACKAGEDATA", heads) + block("CONNECTIONDATA", screens) + periods.join(""),
    ...series.files,
  };
}
