// Where a keyword's data ends. Only keywords whose data could be taken for a keyword, or that are read, need an entry.

export const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

export const SECTIONS = words("RUNSPEC GRID EDIT PROPS REGIONS SOLUTION SUMMARY SCHEDULE");

/** Keywords that change cell arrays, within a box or a region. */
export const ARRAY_EDITS = words(
  "EQUALS COPY ADD MULTIPLY MINVALUE MAXVALUE OPERATE OPERATER COPYBOX EQUALREG ADDREG MULTIREG COPYREG",
);

const WITHOUT_DATA = words(
  `OIL WATER GAS DISGAS VAPOIL METRIC FIELD LAB PVT-M UNIFIN UNIFOUT FMTIN FMTOUT ECHO NOECHO INIT NOGGF NOGRAV NONNC
   NEWTRAN OLDTRAN ENDBOX ENDFIN ENDSKIP SKIP300 ENDACTIO FILLEPS NOSIM SKIPREST`,
);
const ONE_RECORD = words(
  "DIMENS TABDIMS FAULTDIM START TSTEP BOX EQLOPTS SATOPTS ENDSCALE GRIDOPTS GRIDUNIT MAPUNITS ROCKOPTS WHISTCTL SCALECRS",
);
const LISTS = words(
  `WELSPECS COMPDAT COMPLUMP COMPSEGS COMPORD WELSEGS WELOPEN WPIMULT WCONPROD WCONINJE WCONHIST WCONINJH WELTARG WEFAC
   WLIST DATES GRUPTREE GCONPROD GCONINJE FAULTS MULTFLT THPRESFT AQUANCON UDQ ACTIONX`,
);
const SUMMARY_SWITCHES = words("ALL DATE EXCEL SEPARATE RUNSUM RPTONLY RPTONLYO GMWSET STEPTYPE CPU WNEWTON");

/**
 * `none` has no data, `record` ends at its first slash, and `list` at an empty record. The data of an `open` keyword
 * runs up to the next line that holds a keyword.
 */
export type Shape = "none" | "record" | "list" | "open";

function summaryShape(keyword: string): Shape {
  if (SUMMARY_SWITCHES.has(keyword) || keyword[0] === "F") return "none";
  if (/^[BC]/.test(keyword)) return "list";
  // A vector of segments, completions or pairs of regions is a list too, which goes on after its first record.
  return /^[WGRA]/.test(keyword) ? "record" : "open";
}

export function shapeOf(keyword: string, section: string): Shape {
  if (SECTIONS.has(keyword) || WITHOUT_DATA.has(keyword)) return "none";
  if (ONE_RECORD.has(keyword)) return "record";
  if (LISTS.has(keyword) || ARRAY_EDITS.has(keyword)) return "list";
  if (section === "SUMMARY") return summaryShape(keyword);
  return /^RPT(GRIDL?|INIT|PROPS|REGS|RST|SCHED|SOL)$/.test(keyword) ? "record" : "open";
}

/** Whether a word that has more on its line is a keyword all the same, and no name in another keyword's data. */
export function opensData(word: string): boolean {
  return ONE_RECORD.has(word) || LISTS.has(word) || ARRAY_EDITS.has(word) || /^(INCLUDE|IMPORT|TITLE)$/.test(word);
}
