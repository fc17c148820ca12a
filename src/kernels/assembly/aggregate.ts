// Pairwise aggregation (Notay 2010, 2012), one part of the graph to a thread. A group is a linked list of nodes,
// known by its first node, the leader.
import { EXCLUDED, Graph } from "./graph";
import { F64, I32, tail, tailI32, U8 } from "./memory";

/** Adds w to the total for `group`, and lists the group if it is new. Returns the length of the list. */
function tally(group: i32, w: f64, total: F64, list: I32, count: i32): i32 {
  const before = total[group];
  total[group] = before + w;
  list[count] = group;
  return count + ((before === 0) as i32);
}

/** Tallies the coupling w to node j under j's label. With a `part` of 0 or more, only nodes of that part count. */
function visit(j: i32, w: f64, part: i32, owner: U8, label: I32, total: F64, list: I32, count: i32): i32 {
  return w > 0 && (part < 0 || (owner[j] as i32) === part) ? tally(label[j], w, total, list, count) : count;
}

/** Sums the couplings of a group to each label around it. Returns how many labels that lists. */
function survey(g: Graph, leader: i32, next: I32, part: i32, label: I32, total: F64, list: I32): i32 {
  const owner = g.owner;
  let count = 0;
  for (let i = leader; i >= 0; i = next[i]) {
    if (g.o1) {
      count = visit(i + g.o1, g.w1[i], part, owner, label, total, list, count);
      if (g.o2) count = visit(i + g.o2, g.w2[i], part, owner, label, total, list, count);
      if (g.o3) count = visit(i + g.o3, g.w3[i], part, owner, label, total, list, count);
      count = visit(i - g.o1, g.w1[i - g.o1], part, owner, label, total, list, count);
      if (g.o2) count = visit(i - g.o2, g.w2[i - g.o2], part, owner, label, total, list, count);
      if (g.o3) count = visit(i - g.o3, g.w3[i - g.o3], part, owner, label, total, list, count);
    }
    if (!g.hasRows) continue;
    const end = g.rowEnd[i];
    for (let e = g.rowStart[i]; e < end; e++) {
      count = visit(g.column[e], g.weight[e], part, owner, label, total, list, count);
    }
  }
  return count;
}

/** Makes each node of a part a group of its own, and lists those that are not excluded. Returns their number. */
function singleNodes(g: Graph, part: i32, own: I32, label: I32, next: I32, mergedIn: U8): i32 {
  let groups = 0;
  for (let run = g.partRuns[part]; run < g.partRuns[part + 1]; run++) {
    for (let i = g.runs[2 * run]; i < g.runs[2 * run + 1]; i++) {
      label[i] = i;
      next[i] = -1;
      mergedIn[i] = 0;
      if ((g.owner[i] as i32) !== EXCLUDED) own[groups++] = i;
    }
  }
  return groups;
}

/** The listed group that `a` should merge with, or -1. Clears the totals. `pairNodes` explains the rest. */
function bestPartner(
  a: i32,
  list: I32,
  count: i32,
  total: F64,
  mass: F64,
  mergedIn: U8,
  pass: i32,
  threshold: f64,
  bias: f64,
  join: f64,
): i32 {
  total[a] = 0;
  const lightness = 1 / mass[a];
  let best = -1;
  let bestQuality: f64 = 0;
  for (let c = 0; c < count; c++) {
    const b = list[c];
    const quality = total[b] * (lightness + 1 / mass[b]);
    total[b] = 0;
    // Joining a group that has already merged in this pass is a last resort.
    const merit = (mergedIn[b] as i32) === pass ? join * quality : quality;
    // The bias settles near ties for the first neighbour, which keeps aggregates regular in smooth media.
    if (merit > bestQuality && quality >= threshold) {
      best = b;
      bestQuality = bias * merit;
    }
  }
  return best;
}

function merge(host: i32, guest: i32, label: I32, next: I32): void {
  let last = guest;
  for (let i = guest; i >= 0; i = next[i]) {
    label[i] = host;
    last = i;
  }
  next[last] = next[host];
  next[host] = guest;
}

/**
 * Merges groups `passes` times. The quality of a merger is w (1/D_a + 1/D_b), with w the coupling between the two
 * groups and D their summed diagonals; none below `threshold` is made. Part p lists its leaders in `leaders` from
 * offsets[p] on, and their number in counts[p]. `total` must hold zeros.
 */
export function pairNodes(
  from: i32,
  to: i32,
  record: I32,
  passes: i32,
  threshold: f64,
  bias: f64,
  join: f64,
  offsets: I32,
  leaders: I32,
  counts: I32,
  label: I32,
  next: I32,
  mergedIn: U8,
  total: F64,
  lists: I32,
): void {
  const g = changetype<Graph>(record);
  // A leader's diagonal becomes that of its group.
  const mass = g.diagonal;
  for (let part = from; part < to; part++) {
    const own = tailI32(leaders, offsets[part]);
    const list = tailI32(lists, offsets[part] + part);
    let groups = singleNodes(g, part, own, label, next, mergedIn);
    for (let pass = 1; pass <= passes; pass++) {
      let left = 0;
      for (let n = 0; n < groups; n++) {
        const a = own[n];
        if (label[a] !== a) continue;
        own[left++] = a;
        if ((mergedIn[a] as i32) === pass) continue;
        const count = survey(g, a, next, part, label, total, list);
        const best = bestPartner(a, list, count, total, mass, mergedIn, pass, threshold, bias, join);
        if (best < 0) continue;
        const joining = (mergedIn[best] as i32) === pass;
        const host = joining ? best : a;
        const guest = joining ? a : best;
        merge(host, guest, label, next);
        mass[host] += mass[guest];
        mergedIn[host] = pass as u8;
      }
      groups = left;
    }
    let found = 0;
    for (let n = 0; n < groups; n++) if (label[own[n]] === own[n]) own[found++] = own[n];
    counts[part] = found;
  }
}

/**
 * Numbers the aggregates of part p from firsts[p] on. Excluded nodes go to a spare slot of their part, past the last
 * aggregate: the smoother may add to it, and it interpolates nothing.
 */
export function numberAggregates(
  from: i32,
  to: i32,
  record: I32,
  offsets: I32,
  leaders: I32,
  firsts: I32,
  spare: i32,
  next: I32,
  aggregate: I32,
): void {
  const g = changetype<Graph>(record);
  for (let part = from; part < to; part++) {
    for (let run = g.partRuns[part]; run < g.partRuns[part + 1]; run++) {
      for (let i = g.runs[2 * run]; i < g.runs[2 * run + 1]; i++) aggregate[i] = spare + 8 * part;
    }
    for (let a = firsts[part]; a < firsts[part + 1]; a++) {
      for (let i = leaders[offsets[part] + a - firsts[part]]; i >= 0; i = next[i]) aggregate[i] = a;
    }
  }
}

/**
 * The Galerkin product for piecewise constant interpolation: couplings between aggregates add up, and couplings to
 * excluded nodes become leaks. Part p writes its rows from rowOffsets[p] on, and has `width` zeros of `totals`.
 */
export function contract(
  from: i32,
  to: i32,
  fine: I32,
  coarse: I32,
  offsets: I32,
  leaders: I32,
  firsts: I32,
  spare: i32,
  next: I32,
  aggregate: I32,
  rowOffsets: I32,
  totals: F64,
  lists: I32,
  width: i32,
): void {
  const g = changetype<Graph>(fine);
  const c = changetype<Graph>(coarse);
  for (let part = from; part < to; part++) {
    const total = tail(totals, part * width);
    const list = tailI32(lists, part * width);
    let entry = rowOffsets[part];
    for (let a = firsts[part]; a < firsts[part + 1]; a++) {
      const leader = leaders[offsets[part] + a - firsts[part]];
      const count = survey(g, leader, next, -1, aggregate, total, list);
      let leak: f64 = 0;
      for (let i = leader; i >= 0; i = next[i]) leak += g.leak[i];
      c.rowStart[a] = entry;
      for (let n = 0; n < count; n++) {
        const b = list[n];
        if (b >= spare) leak += total[b];
        else if (b !== a) {
          c.column[entry] = b;
          c.weight[entry++] = total[b];
        }
        total[b] = 0;
      }
      c.rowEnd[a] = entry;
      c.leak[a] = leak;
    }
  }
}
