// The fields that say how text and numbers stand for each other.

import type { Field } from "../field";

export const ALPHABET_FIELDS: Field[] = [
  {
    name: "alphabet",
    label: "Alphabet",
    choices: [
      ["a0", "A = 00, B = 01"],
      ["a1", "space = 00, A = 01"],
      ["base26", "Base 26"],
      ["base27", "Base 27, with space"],
      ["ascii", "ASCII codes"],
      ["bytes", "UTF-8 bytes"],
      ["numbers", "None: numbers"],
    ],
  },
  { name: "block", label: "Letters in a block", placeholder: "as many as fit" },
];
