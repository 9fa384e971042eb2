// Collects a file that the library writes.

import type { Kind, Output } from "../protocol";
import { canReadFiles } from "./input";

/** The browser is slow to take each piece, so they are large. */
const PIECE = 1 << 24;
/** A longer output is offered only as a file. */
const MOST_TEXT_BYTES = 100_000;

/** The bytes as text, if they are short and read as text. */
function shortText(bytes: Uint8Array): string | null {
  if (bytes.length === 0 || bytes.length > MOST_TEXT_BYTES) return null;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return /[^\P{Cc}\n\r\t]/u.test(text) ? null : text;
  } catch {
    return null;
  }
}

export class Collector {
  private readonly pieces: Blob[] = [];
  private readonly last = new Uint8Array(PIECE);
  private used = 0;

  constructor(
    private readonly name: string,
    private readonly kind: Kind,
  ) {}

  write(bytes: Uint8Array): void {
    for (let rest = bytes; rest.length > 0; ) {
      const part = rest.subarray(0, PIECE - this.used);
      this.last.set(part, this.used);
      this.used = (this.used + part.length) % PIECE;
      if (this.used === 0) this.pieces.push(new Blob([this.last]));
      rest = rest.subarray(part.length);
    }
  }

  finish(): Output {
    const tail = this.last.subarray(0, this.used);
    const file = new File([...this.pieces, tail], this.name, { type: "application/octet-stream" });
    // A browser reports that it ran out of space only when the file is read.
    if (canReadFiles()) new FileReaderSync().readAsArrayBuffer(file.slice(-1));
    return { file, kind: this.kind, text: this.pieces.length === 0 ? shortText(tail) : null };
  }
}
