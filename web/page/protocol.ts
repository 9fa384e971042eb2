// What passes between the page, its workers and the library.

/** The type of a file that stands for pasted text. */
export const PASTED = "text/x-pasted";

/** A field as the user sees it, so that advice can name it. */
export interface ControlNames {
  label: string;
  isCheckbox?: boolean;
  /** The label of each choice, by its value. */
  choices?: Record<string, string>;
}

/** What a form holds. A ticked box is "on", and whatever is empty stands for its default. */
export interface Entries {
  values: Record<string, string>;
  files: Record<string, File[]>;
  controls: Record<string, ControlNames>;
}

export interface Request extends Entries {
  job: string;
  library: WebAssembly.Module;
  isWindows: boolean;
  /** For a worker that has answered `NEEDS_CONTENTS`: the bytes of each of `files` in order, or null if unreadable. */
  contents?: (ArrayBuffer | null)[];
}

/** A worker's answer if it cannot read files itself, as in WebKit when the page is opened from disk. */
export const NEEDS_CONTENTS = "needs contents";

export interface Working {
  /** The only markup that is ever taken in. The library escapes what it quotes. */
  html: string;
  /** Whether steps were left out that the job can be asked for. */
  hasMoreSteps: boolean;
  /** The name of a style, and the working with its answer in that style. */
  copies: [string, string][];
}

export interface Part {
  title: string;
  answer: string;
  /** Null unless the answer is a verdict. */
  isGood: boolean | null;
  hint: string | null;
  command: string;
  /** The files in the command that stand for pasted text. */
  pasted: string[];
  working: Working | null;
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
  takesCongruences: boolean;
  methods: string[];
  options: string[];
}

export interface Attack {
  name: string;
  purpose: string;
  inputs: { name: string; isList: boolean; example: string }[];
  /** The Lab's key for its example. Null if the attack is on several keys, which have fields of their own. */
  exampleKey: Record<string, string> | null;
  exampleAlphabet: Record<string, string>;
}

/** The library's tables. */
export interface Menus {
  operations: Operation[];
  attacks: Attack[];
  recoverMethods: string[];
  /** The name and the label of each. */
  publicFormats: [string, string][];
  /** The ways to write the numbers of a file's ciphertext. */
  layouts: string[];
}

/** `src/output.rs` has the same list. */
export type Kind =
  | "private key"
  | "public key"
  | "certificate"
  | "request"
  | "revocation list"
  | "PKCS#12 file"
  | "encrypted message"
  | "signature"
  | "signed message"
  | "message"
  | "textbook ciphertext";

/** A file that a job made. */
export interface Output {
  file: File;
  kind: Kind;
  /** Its content, if that is a short text. */
  text: string | null;
}

/** What a job tells the page's code, and not the user. */
export interface ReplyData {
  menus?: Menus;
  /** Whether the Lab's key is too small to be a real one. */
  isClassroom?: boolean;
  /** Numbers for the Lab's key, by field. */
  key?: Record<string, string>;
  /** Numbers that have passed the test for primes. */
  primes?: string[];
  /** Whether the key has an error that stops every operation. */
  isUnusable?: boolean;
}

export interface Reply {
  parts: Part[];
  remarks: { level: "warning" | "note"; text: string }[];
  problem: Problem | null;
  /** The fields that the advice after a refusal names. */
  waysThrough: string[];
  data: ReplyData;
  /** Empty unless the job succeeded. */
  outputs: Output[];
  /** How long the library worked. */
  seconds: number;
}

export interface Progress {
  /** From 0 to 1. */
  done: number;
  secondsLeft?: number;
}

export function noEntries(): Entries {
  return { values: {}, files: {}, controls: {} };
}

export function failure(message: string, hint: string): Reply {
  return { parts: [], remarks: [], problem: { field: null, message, hint }, waysThrough: [], data: {}, outputs: [], seconds: 0 };
}
