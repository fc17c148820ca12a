// A figure as the bytes of an SVG or PNG file, at a size for print.

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { crc32 } from "node:zlib";
import { InputError } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import type { Markup } from "../plot/markup.ts";

/** How wide a picture is on paper, or in dots. */
export interface PictureWidth {
  readonly value: number;
  readonly unit: "mm" | "cm" | "in" | "px";
}

export interface Picture {
  readonly bytes: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly unit: PictureWidth["unit"];
  readonly warnings: readonly string[];
}

const PER_INCH = { mm: 25.4, cm: 2.54, in: 1, px: 96 };
const DEFAULT_DPI = 300;
const LEAST_WIDTH = 16;
const FONTS = ["400Regular/Arimo_400Regular.ttf", "700Bold/Arimo_700Bold.ttf"];
/** Characters outside Latin, Greek, Cyrillic and the common signs, which is what those fonts hold. */
const FOREIGN =
  /(?![\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Hebrew}µ])[\p{L}\p{Emoji_Presentation}]/gu;
const SIZE = /^(<svg [^>]*?)width="([\d.]+)" height="([\d.]+)"/;

function sizeOf(svg: Markup): { width: number; aspect: number } {
  const [width, height] = (SIZE.exec(svg.source) ?? []).slice(2).map(Number);
  if (!(width > 0 && height > 0)) throw new InputError("The figure has no size. Write the report again.");
  return { width, aspect: height / width };
}

export function svgPicture(svg: Markup, wanted?: PictureWidth): Picture {
  const own = sizeOf(svg);
  const { value: width, unit } = wanted ?? { value: own.width, unit: "px" };
  const height = Number((width * own.aspect).toPrecision(6));
  const sized = svg.source.replace(SIZE, `$1width="${width}${unit}" height="${height}${unit}"`);
  const bytes = new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8"?>\n${sized}\n`);
  return { bytes, width, height, unit, warnings: [] };
}

/** Adds the pHYs chunk after the header, so that a page sets the picture at its size. */
function withResolution(png: Uint8Array, dpi: number): Uint8Array {
  const HEADER_END = 33;
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write("pHYs", 4);
  for (const at of [8, 12]) chunk.writeUInt32BE(Math.round(dpi / 0.0254), at);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return Buffer.concat([png.subarray(0, HEADER_END), chunk, png.subarray(HEADER_END)]);
}

let started: Promise<void> | undefined;

/** Draws with fonts of its own, so the result is the same on every machine. Throws an InputError for a wild size. */
export async function pngPicture(svg: Markup, wanted?: PictureWidth, dpi: number = DEFAULT_DPI): Promise<Picture> {
  const own = sizeOf(svg);
  const inches = wanted ? wanted.value / PER_INCH[wanted.unit] : own.width / PER_INCH.px;
  const dots = Math.round(wanted?.unit === "px" ? wanted.value : inches * dpi);
  if (dots < LEAST_WIDTH || dots * dots * own.aspect > LIMITS.pixels) {
    throw new InputError(
      `The picture would be ${dots} by ${Math.round(dots * own.aspect)} pixels. Choose a width and a resolution ` +
        `that make it at least ${LEAST_WIDTH} wide and at most ${LIMITS.pixels / 1e6} million in all.`,
    );
  }
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  const { resolve } = createRequire(import.meta.url);
  started ??= initWasm(readFile(resolve("@resvg/resvg-wasm/index_bg.wasm")));
  await started;
  const fontBuffers = await Promise.all(FONTS.map((font) => readFile(resolve(`@expo-google-fonts/arimo/${font}`))));
  const renderer = new Resvg(svg.source, {
    font: { fontBuffers },
    fitTo: { mode: "width", value: dots },
    background: "#fff",
  });
  const image = renderer.render();
  const picture = { bytes: withResolution(image.asPng(), dpi), width: image.width, height: image.height };
  image.free();
  renderer.free();
  const missing = [...new Set(svg.source.replace(/<[^>]*>/g, "").match(FOREIGN))].slice(0, 10).join(" ");
  return {
    ...picture,
    unit: "px",
    warnings: missing ? [`The font of PNG files lacks ${missing}. Write SVG instead.`] : [],
  };
}
