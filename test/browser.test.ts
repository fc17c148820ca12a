import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { generateField } from "../geostat/index.ts";
import { parseModel } from "../src/index.ts";
import { upscale } from "../upscale/index.ts";
import { hasChromium, launchChromium, openPage } from "./chromium.ts";

const example = (name: string) => fileURLToPath(new URL(`../examples/browser/${name}`, import.meta.url));

async function bundle(contents: string) {
  const { outputFiles } = await build({ stdin: { contents, resolveDir: example("") }, bundle: true, write: false });
  return outputFiles[0].text;
}

const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const REFUSE_SHARED_MEMORY = `WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
  construct(Memory, [limits]) {
    if (limits.shared) throw new RangeError("Out of memory");
    return new Memory(limits);
  },
});`;

test("the portable entry points bundle for a browser with all that they export", async () => {
  const entries = ["permea", "permea/geostat", "permea/multigrid", "permea/upscale"];
  const script = await bundle(`globalThis.all = [${entries.map((name) => `require("${name}")`)}];`);
  expect(script).toContain("function solveFlow");
  expect(script).not.toMatch(/(require|import)\("node:/);
});

describe.skipIf(!hasChromium)("the example page", () => {
  let browser: Browser;
  let script: string;
  const server = createServer(({ url = "" }, response) => {
    const [, setting, name] = url.split("/");
    const type = name === "main.js" ? "text/javascript" : "text/html";
    response.writeHead(200, { "Content-Type": type, ...(setting === "isolated" && ISOLATION) });
    if (name === "main.js") response.end((setting === "unshared" ? REFUSE_SHARED_MEMORY : "") + script);
    else response.end(readFileSync(example("index.html")));
  });
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    [browser, script] = await Promise.all([launchChromium(), bundle('require("./main.ts");')]);
  }, 60_000);
  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  test.each(["isolated", "plain", "unshared"])(
    "draws, and saves the coarse model that Node gives: %s",
    async (setting) => {
      const { port } = server.address() as AddressInfo;
      const { page, errors } = await openPage(browser, `http://127.0.0.1:${port}/${setting}/`);
      await page.waitForSelector("#save");
      const seen = await page.evaluate(async () => ({
        isolated: crossOriginIsolated,
        colours: [...document.querySelectorAll<HTMLCanvasElement>(".maps canvas")].map((canvas) => {
          const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data;
          return new Set(new Uint32Array(pixels?.buffer ?? new ArrayBuffer(0))).size;
        }),
        file: await (await fetch(document.querySelector<HTMLAnchorElement>("#save")?.href ?? "")).text(),
      }));
      await page.close();
      expect([seen.isolated, errors]).toEqual([setting === "isolated", []]);
      expect(Math.min(...seen.colours)).toBeGreaterThan(30);

      const statistics = { lengthScale: [200, 60], angle: 30, geometricMean: 100, logVariance: 2, seed: 1 };
      const field = await generateField({ cells: [128, 128], cellSize: [10, 10], ...statistics });
      const expected = (await upscale(field.model, { coarse: [16, 16], check: false })).model.permeability.xx;
      const { model } = await parseModel([{ name: "coarse.grdecl", bytes: new TextEncoder().encode(seen.file) }]);
      const ratios = model.permeability.xx.map((value, cell) => Math.abs(value / expected[cell] - 1));
      expect([ratios.length, Math.max(...ratios)]).toEqual([256, expect.closeTo(0, 4)]);
    },
  );
});
