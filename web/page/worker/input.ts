// Reads one of the user's files for the library, a piece at a time.

import { canPause, expect } from "./pause";

/** A read that blocks the worker is slow to start, so it takes a large piece. */
export const BLOCKING_PIECE = 1 << 23;
/** While the library works on one piece of this size, the browser can read the next. */
const STREAMED_PIECE = 1 << 20;

/** What `read` returns in place of a count. `src/worker.rs` knows these too. */
export const UNREADABLE = -1;
const NOT_READY = -2;

/** WebKit's workers cannot, if the page was opened from disk. */
export function canReadFiles(): boolean {
  try {
    return new FileReaderSync().readAsText(new Blob(["x"])) === "x";
  } catch {
    return false;
  }
}

export class Input {
  /** The bytes that have been read last, and where they start in the file. */
  private piece = new Uint8Array();
  private start = 0;
  /** Continues where `piece` ends. */
  private stream?: ReadableStreamBYOBReader;
  private hasFailed = false;

  /** `contents` is the whole file, if the page had to read it for the worker. */
  constructor(
    private readonly file: File,
    private readonly contents?: ArrayBuffer | null,
  ) {}

  get isStreamed(): boolean {
    return canPause && !this.contents && this.file.size > BLOCKING_PIECE;
  }

  /** Copies bytes from `offset` on into `buffer`, and returns their count. */
  read(offset: number, buffer: Uint8Array): number {
    if (this.hasFailed) return UNREADABLE;
    if (offset < this.start || offset >= this.start + this.piece.length) {
      if (this.isStreamed && offset < this.file.size) {
        expect(this.streamPiece(offset));
        return NOT_READY;
      }
      if (!this.readPiece(offset)) return UNREADABLE;
    }
    const wanted = this.piece.subarray(offset - this.start).subarray(0, buffer.length);
    buffer.set(wanted);
    return wanted.length;
  }

  private readPiece(offset: number): boolean {
    this.stopStream();
    const end = offset + BLOCKING_PIECE;
    // A slice of an empty file would hide that it is a folder, or gone.
    const slice = this.file.size > 0 ? this.file.slice(offset, end) : this.file;
    try {
      this.piece = new Uint8Array(this.contents?.slice(offset, end) ?? new FileReaderSync().readAsArrayBuffer(slice));
    } catch {
      return false;
    }
    this.start = offset;
    return true;
  }

  private async streamPiece(offset: number): Promise<void> {
    if (offset !== this.start + this.piece.length) this.stopStream();
    try {
      const space = this.stream ? this.piece.buffer : new ArrayBuffer(STREAMED_PIECE);
      this.stream ??= this.file.slice(offset).stream().getReader({ mode: "byob" });
      const { value, done } = await this.stream.read(new Uint8Array(space));
      // The offset is inside the file, so an end here means that the file has become shorter.
      this.hasFailed = done;
      [this.piece, this.start] = [value ?? new Uint8Array(), offset];
    } catch {
      this.hasFailed = true;
    }
  }

  private stopStream(): void {
    this.stream?.cancel().catch(() => undefined);
    this.stream = undefined;
  }
}
