// What passes between the page, its workers and the library.

/** What a form holds. A ticked box is "on", and whatever is empty stands for its default. */
export interface Entries {
  values: Record<string, string>;
  files: Record<string, File[]>;
}

export interface Request extends Entries {
  job: string;
  library: WebAssembly.Module;
  isWindows: boolean;
}

export interface Part {
  title?: string;
  command: string;
  answer: string;
  /** The working. It is the only markup that is ever taken in, and the library escapes what it quotes. */
  html?: string;
}

export interface Problem {
  field: string | null;
  message: string;
  hint: string | null;
}

export interface Operation {
  name: string;
  result: string;
  /** The name of each, and an example. */
  numbers: [string, string][];
  methods: string[];
  options: string[];
}

export interface Reply {
  parts: Part[];
  remarks: { level: "caution" | "warning" | "note"; text: string }[];
  /** The whole working, by the name of its style. */
  copies: Record<string, string> | null;
  problem: Problem | null;
  data: { operations?: Operation[]; attacks?: string[]; isClassroom?: boolean; p?: string; q?: string; e?: string };
  /** Empty unless the job succeeded. */
  saves: File[];
}

export interface Progress {
  /** From 0 to 1. */
  done: number;
  secondsLeft?: number;
}

export function failure(message: string, hint: string): Reply {
  return { parts: [], remarks: [], copies: null, problem: { field: null, message, hint }, data: {}, saves: [] };
}
