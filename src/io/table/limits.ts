// The limits of size for tables and workbooks, which docs/formats.md states.

/** Lines of text above the first row. Comments do not count. */
export const MAX_TITLES = 50;
export const MAX_HEADER_BYTES = 1 << 16;
/** As in Excel. */
export const MAX_COLUMNS = 16_384;
/** Rows times columns. */
export const MAX_TABLE_VALUES = 250_000_000;

/** Of the XML in a workbook, once unpacked. */
export const MAX_WORKBOOK_BYTES = 2 ** 28;
/** From A1 to the last row and the last column that hold anything, over all sheets. */
export const MAX_WORKBOOK_CELLS = 20_000_000;
