// The order in which a coarse level stores and sweeps its nodes. Rows are short, so what costs most is a row whose
// length the processor did not foresee, or one that waits for the row before. So within windows that fit the cache,
// nodes are sorted by colour, and within a colour by the length of their row.
import { Graph } from "./graph";
import { F64, I32, tailI32, U8 } from "./memory";

const COLOURS: i32 = 16;
const LENGTHS: i32 = 16;
/** The tallies that each window needs: one for each colour and length. */
export const ROW_KEYS: i32 = COLOURS * LENGTHS;

/**
 * Window w is the nodes windows[w] to windows[w + 1], and has 256 zeros of `tallies`. Node i moves to place[i], and
 * `order` is the inverse of that.
 */
export function orderRows(
  from: i32,
  to: i32,
  record: I32,
  windows: I32,
  tallies: I32,
  colours: U8,
  place: I32,
  order: I32,
): void {
  const g = changetype<Graph>(record);
  const column = g.column;
  for (let window = from; window < to; window++) {
    const first = windows[window];
    const last = windows[window + 1];
    const tally = tailI32(tallies, window * ROW_KEYS);
    for (let i = first; i < last; i++) {
      let taken = 1 << (COLOURS - 1);
      for (let e = g.rowStart[i], end = g.rowEnd[i]; e < end; e++) {
        const j = column[e];
        taken |= ((((j - first) as u32) < ((i - first) as u32)) as i32) << (colours[j] as i32);
      }
      colours[i] = ctz(~taken | (1 << (COLOURS - 1))) as u8;
    }
    for (let i = first; i < last; i++) {
      const colour = colours[i] as i32;
      let length = 0;
      for (let e = g.rowStart[i], end = g.rowEnd[i]; e < end; e++) {
        const j = column[e];
        length += ((j < first) as i32) | (((j < last) as i32) & (((colours[j] as i32) < colour) as i32));
      }
      place[i] = colour * LENGTHS + min(length, LENGTHS - 1);
      tally[place[i]]++;
    }
    for (let key = 0, next = first; key < ROW_KEYS; key++) {
      const count = tally[key];
      tally[key] = next;
      next += count;
    }
    for (let i = first; i < last; i++) {
      const moved = tally[place[i]]++;
      place[i] = moved;
      order[moved] = i;
    }
  }
}

/** Gives the finer level's nodes the new numbers of their aggregates. Spare slots, from `size` on, keep theirs. */
export function renumberAggregates(from: i32, to: i32, aggregate: I32, place: I32, size: i32): void {
  for (let i = from; i < to; i++) if (aggregate[i] < size) aggregate[i] = place[aggregate[i]];
}

export function gatherValues(from: i32, to: i32, out: F64, values: F64, order: I32): void {
  for (let n = from; n < to; n++) out[n] = values[order[n]];
}

export function gatherIndices(from: i32, to: i32, out: I32, indices: I32, order: I32): void {
  for (let n = from; n < to; n++) out[n] = indices[order[n]];
}

/** Counts, for each part, its couplings to earlier nodes of the same part and to earlier parts. */
export function countLower(from: i32, to: i32, record: I32, inner: I32, outer: I32): void {
  const g = changetype<Graph>(record);
  for (let part = from; part < to; part++) {
    const first = g.runs[2 * part];
    let lower = 0;
    let across = 0;
    for (let i = first; i < g.runs[2 * part + 1]; i++) {
      const end = g.rowEnd[i];
      for (let e = g.rowStart[i]; e < end; e++) {
        lower += (g.column[e] < i) as i32;
        across += (g.column[e] < first) as i32;
      }
    }
    inner[part] = lower - across;
    outer[part] = across;
  }
}

/** Packs the lower triangle within parts, and lists the links between parts. `inner` and `outer` are offsets. */
export function packLower(
  from: i32,
  to: i32,
  record: I32,
  inner: I32,
  outer: I32,
  place: I32,
  order: I32,
  start: I32,
  column: I32,
  weight: F64,
  linkFirst: I32,
  linkSecond: I32,
  linkWeight: F64,
): void {
  const g = changetype<Graph>(record);
  for (let part = from; part < to; part++) {
    const first = g.runs[2 * part];
    let next = inner[part];
    let link = outer[part];
    for (let i = first; i < g.runs[2 * part + 1]; i++) {
      const end = g.rowEnd[order[i]];
      for (let e = g.rowStart[order[i]]; e < end; e++) {
        const j = place[g.column[e]];
        if (j < first) {
          linkFirst[link] = i;
          linkSecond[link] = j;
          linkWeight[link++] = g.weight[e];
        } else if (j < i) {
          column[next] = j;
          weight[next++] = g.weight[e];
        }
      }
      start[i + 1] = next;
    }
  }
}
