import type { Experiments } from "./paper.ts";

/** Every paper, by the name of its file here and in `datasets/published`. */
export const PAPERS: Readonly<Record<string, () => Promise<{ experiments: Experiments }>>> = {
  "dendy-1982": () => import("./dendy-1982.ts"),
  "khalil-1992": () => import("./khalil-1992.ts"),
  "xiao-1994": () => import("./xiao-1994.ts"),
  "crumpton-1995": () => import("./crumpton-1995.ts"),
  "schmidt-1995": () => import("./schmidt-1995.ts"),
  "molenaar-1996": () => import("./molenaar-1996.ts"),
  "shapira-1996": () => import("./shapira-1996.ts"),
  "moulton-1998-homogenization": () => import("./moulton-1998-homogenization.ts"),
  "moulton-1998-nodal": () => import("./moulton-1998-nodal.ts"),
  "maclachlan-2004": () => import("./maclachlan-2004.ts"),
  "lai-2007": () => import("./lai-2007.ts"),
  "shapira-2008": () => import("./shapira-2008.ts"),
  "coon-2010": () => import("./coon-2010.ts"),
  "wilson-2010": () => import("./wilson-2010.ts"),
  "darsney-2012": () => import("./darsney-2012.ts"),
};
