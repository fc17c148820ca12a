// What the system lets this process use. Linux states its limits in files; elsewhere none is known.

// Asked for at run time, not imported, so that the same module loads in a browser.
const fs = globalThis.process?.getBuiltinModule?.("node:fs");

/** The text of a file, or "" if there is none. */
export type ReadText = (path: string) => string;

const readText: ReadText = (path) => {
  try {
    return fs?.readFileSync(path, "utf8") ?? "";
  } catch {
    return "";
  }
};

/**
 * The cores that the process's control group, or one above it, may keep busy. Node 20 does not count them
 * (libuv issue 4146), so in a container it would start a thread for each core of the host.
 */
export function cpuQuota(read: ReadText = readText): number {
  const groups = read("/proc/self/cgroup");
  const versions = [
    { group: /^0::(.*)$/m, root: "/sys/fs/cgroup", files: ["cpu.max"] },
    {
      group: /^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$/m,
      root: "/sys/fs/cgroup/cpu",
      files: ["cpu.cfs_quota_us", "cpu.cfs_period_us"],
    },
  ];
  let cores = Infinity;
  for (const { group, root, files } of versions) {
    const parts = group.exec(groups)?.[1].split("/").filter(Boolean);
    for (let depth = 0; parts && depth <= parts.length; depth++) {
      const text = files.map((file) => read([root, ...parts.slice(0, depth), file].join("/"))).join(" ");
      const [quota, period] = text.trim().split(/\s+/).map(Number);
      if (quota > 0 && period > 0) cores = Math.min(cores, Math.max(1, Math.floor(quota / period)));
    }
  }
  return cores;
}

/** In bytes: what `ulimit -v` allows, and how much of that is not yet reserved. */
export function addressSpace(): { limit: number; free: number } {
  const limit = Number(/^Max address space\s+(\d+)/m.exec(readText("/proc/self/limits"))?.[1] ?? Infinity);
  const used = 1024 * Number(/^VmSize:\s*(\d+)/m.exec(readText("/proc/self/status"))?.[1] ?? 0);
  return { limit, free: limit - used };
}
