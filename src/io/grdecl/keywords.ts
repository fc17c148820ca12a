import type { LengthUnit } from "../../model/units.ts";
import type { FieldName } from "../draft.ts";

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Cell arrays that become the model's rock. */
export const ROCK: ReadonlyMap<string, FieldName> = new Map([
  ["PERMX", "xx"],
  ["PERMY", "yy"],
  ["PERMZ", "zz"],
  ["PERMXX", "xx"],
  ["PERMYY", "yy"],
  ["PERMZZ", "zz"],
  ["PERMXY", "xy"],
  ["PERMYX", "xy"],
  ["PERMZX", "xz"],
  ["PERMXZ", "xz"],
  ["PERMYZ", "yz"],
  ["PERMZY", "yz"],
  ["PORO", "porosity"],
  ["NTG", "netToGross"],
  ["ACTNUM", "active"],
]);

export const GEOMETRY = words("DX DY DZ TOPS DXV DYV DZV DEPTHZ COORD ZCORN");

export const MULTIPLIERS = words("MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTPV");

export const TRANSMISSIBILITIES = ["TRANX", "TRANY", "TRANZ"] as const;

/** Arrays that a simulator computes from the others, and that a deck may then edit. */
export const COMPUTED: ReadonlySet<string> = new Set(["PORV", ...TRANSMISSIBILITIES]);

/** Whether the flow depends on the array of this name. */
export function isModelArray(keyword: string): boolean {
  return [ROCK, GEOMETRY, MULTIPLIERS, COMPUTED].some((names) => names.has(keyword)) || keyword === "MINPVV";
}

/** The arrays that edits by region refer to, by their letters. */
export const REGION_SETS: ReadonlyMap<string, string> = new Map([
  ["M", "MULTNUM"],
  ["F", "FLUXNUM"],
  ["O", "OPERNUM"],
]);

const END_POINTS = "S[WG](?:L|U|CR|LPC)|SO[WG]CR|KR[WOG]|KR[WG]R|KROR[WG]|PC[WG]";

/** The further cell arrays that simulators know, by the section that they belong in. */
const SECTION_ARRAYS = {
  GRID: /^((MULT|FLUX|OPER|PINCH|ISOL)NUM|HEATCRT?|THC(ONR|ONSF|ROCK|OIL|GAS|WATER)|DISPERC)$/,
  PROPS: new RegExp(`^(SWATINIT|I?(${END_POINTS})([XYZ]-?)?)$`),
  REGIONS:
    /^((SAT|PVT|EQL|IMB|END|ROCK|MISC|SURF|PLMIX|LWSLT|LSLTW|HWSLT)NUM|(KR|IMB)NUM[XYZ]-?|FIP(?!OWG$|SEP$)\w{1,5})$/,
  SOLUTION: /^(PRESSURE|SWAT|SGAS|SOIL|RS|RV|RSW|RVW|PBUB|PDEW|TEMPI|SALTP?|SPOLY|SSOL|SURF|TBLK\w{2,4})$/,
} as const;

export type ArraySection = keyof typeof SECTION_ARRAYS;

/** The section in which a further cell array belongs; undefined if simulators do not know it. */
export function sectionOfArray(keyword: string): ArraySection | undefined {
  return (Object.keys(SECTION_ARRAYS) as ArraySection[]).find((section) => SECTION_ARRAYS[section].test(keyword));
}

/** Whether an array holds the numbers of regions, which are whole. */
export function isRegionArray(keyword: string): boolean {
  return sectionOfArray(keyword) === "REGIONS" || (sectionOfArray(keyword) === "GRID" && keyword.endsWith("NUM"));
}

export const GRID_UNITS: ReadonlyMap<string, LengthUnit> = new Map([
  ["METRES", "m"],
  ["METERS", "m"],
  ["FEET", "ft"],
  ["CM", "cm"],
]);

function withReasons(groups: readonly (readonly [keywords: string, reason: string])[]): ReadonlyMap<string, string> {
  return new Map(groups.flatMap(([keywords, reason]) => [...words(keywords)].map((word) => [word, reason] as const)));
}

/** Keywords without which the model would be meaningless, with what each does and what to do about it. */
export const REFUSED = withReasons([
  ["RADIAL SPIDER DR DRV DTHETA DTHETAV INRAD OUTRAD PERMR PERMTHT", "makes a radial grid. Export a Cartesian one"],
  ["DUALPORO DUALPERM TRPLPORO", "doubles the grid into matrix and fractures. Export one of the two"],
]);

/** Keywords that bear on single-phase flow and are passed over, with what the model is like without them. */
export const NOT_HONOURED = withReasons([
  ["PINCHREG PINCHXY", "only PINCH lets flow pass pinched cells"],
  ["PERMAVE", "the two halves of a connection act in series"],
  ["THPRES THPRESFT", "any difference of pressure drives a flow"],
  ["ROCKTAB ROCKTABH ROCKTABW ROCK2DTR", "pore volumes and connections do not change with pressure"],
  ["DZNET", "net thickness comes from the geometry and NTG"],
  ["AQUNUM AQUCON AQUNNC AQUANCON AQUCT AQUFETP AQUFLUX AQUCHWAT", "the model has no aquifer"],
  ["BC BCCON USEFLUX", "the sides are sealed unless a case says otherwise"],
  ["CARFIN RADFIN RADFIN4 REFINE COARSEN AUTOCOAR", "the main grid is used everywhere"],
  ["ADDZCORN EQLZCORN DEPTH", "depths are used as first given"],
  ["GETDATA", "arrays are not taken from restart files"],
]);

/** What follows these, up to ENDFIN, belongs to a local grid. */
export const LOCAL_GRIDS = words("CARFIN RADFIN RADFIN4 REFINE");

/** The sections after these hold fluids, wells and output, and the rock is settled by then. */
export const ROCK_SECTIONS = words("RUNSPEC GRID EDIT");
export const LATER_SECTIONS = words("PROPS REGIONS SOLUTION SUMMARY SCHEDULE");
/** Of the later sections, those that hold cell arrays. */
export const ARRAY_SECTIONS = words("PROPS REGIONS SOLUTION");

/** Keywords without data that have no bearing on the model. */
export const SWITCHES = words("ECHO NOECHO INIT NOGGF SKIP300 ENDSKIP NOWARN WARN");

/** Keywords with data that may stand among those of the rock, and have no bearing on it. */
export const HARMLESS = words("GRIDFILE MESSAGES GDORIENT COORDSYS JFUNC JFUNCR MULTREGH MULTREGD DEBUG BOUNDARY");

/** The comment after an ENDINC that hides arrays from simulators, which refuse names that they do not know. */
export const READ_ON = "-- Simulators stop here. Permea and viewers read the arrays below.";
