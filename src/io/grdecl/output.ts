import { concatenate } from "../gzip.ts";

// Eclipse stops reading a line at column 132.
const LINE_WIDTH = 120;
const CHUNK_CHARACTERS = 1 << 16;

/** Builds a file in chunks, since a large model passes the longest string there can be. */
export class Output {
  private readonly chunks: Uint8Array[] = [];
  private readonly encoder = new TextEncoder();
  private text = "";

  line(line: string): void {
    this.text += `${line}\n`;
    if (this.text.length < CHUNK_CHARACTERS) return;
    this.chunks.push(this.encoder.encode(this.text));
    this.text = "";
  }

  /**
   * Writes `count` values, each `times` over, with repeat counts and the fewest digits that read back exactly.
   * NaN is written as a default.
   */
  array(keyword: string, count: number, valueAt: (index: number) => number, times = 1): void {
    this.line(`\n${keyword}`);
    let line = "";
    for (let start = 0, end = 1; start < count; start = end++) {
      const value = valueAt(start);
      const missing = Number.isNaN(value);
      while (end < count && (valueAt(end) === value || (missing && Number.isNaN(valueAt(end))))) end++;
      const repeats = (end - start) * times;
      const item = repeats > 1 || missing ? ` ${repeats}*${missing ? "" : value}` : ` ${value}`;
      if (line.length + item.length > LINE_WIDTH) {
        this.line(line);
        line = "";
      }
      line += item;
    }
    this.line(`${line} /`);
  }

  bytes(): Uint8Array {
    return concatenate([...this.chunks, this.encoder.encode(this.text)]);
  }
}
