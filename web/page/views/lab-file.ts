// The Lab's section for textbook RSA on a file.

import { choicesOf } from "../field";
import type { Form } from "../form";
import { jobSection } from "./job";

export function fileSection(key: Form, layouts: string[]): HTMLElement {
  return jobSection({
    job: "lab file",
    title: "Encrypt or decrypt a file",
    about:
      "The file's bytes become numbers, so no alphabet is used. With the defaults, any file comes back exactly. " +
      "To check your own program, give the options that your assignment describes.",
    action: "Run",
    fields: [
      { name: "file", label: "File", pastedName: "message.txt", offers: ["textbook ciphertext"] },
      { name: "direction", label: "Job", choices: [["encrypt", "Encrypt"], ["decrypt", "Decrypt"]] },
      { name: "layout", label: "Layout", choices: choicesOf(layouts) },
      { name: "block", label: "Bytes in a block", placeholder: "as many as fit" },
      { name: "prefix", label: "Prefix, in hex", placeholder: "01, or type none" },
      { name: "fill", label: "Or a filler, in hex", placeholder: "for the last block" },
    ],
    plainInput: "file",
    hasPlainOutput: true,
    sharedForms: [key],
  });
}
