// The Files view: real keys and real files.

import { withContents } from "../dom";
import { choicesOf, type Field } from "../field";
import { FileControl, type FileField } from "../file-control";
import type { Menus } from "../protocol";
import { goTo, type View } from "../router";
import { certificateList, INSECURE, PASSPHRASE, PASSPHRASES, PRIVATE_KEY, PUBLIC_KEYS, SKIP_UNUSABLE, WHICH_KEY } from "./common-fields";
import { explaining } from "./explain";
import { type Job, jobSection } from "./job";

const MESSAGE: FileField = { name: "file", label: "Message", pastedName: "message.txt", offers: ["message"] };
const AS_TEXT: Field = { name: "armor", label: "As text, for mail", kind: "checkbox" };
const SIGNERS: (Field | FileField)[] = [
  { ...PUBLIC_KEYS, label: "Signer's public key" },
  certificateList("root", "For CMS, in place of the key: trusted roots", true),
  certificateList("chain", "With a root: intermediate certificates", true),
  { ...certificateList("crl", "With a root: revocation lists", true), pastedName: "pasted.crl", offers: ["revocation list"] },
  { name: "name", label: "With a root: the signer's name", placeholder: "anyone", isRare: true },
  WHICH_KEY,
  { name: "any", label: "Accept any of the keys", kind: "checkbox", isRare: true },
  { name: "hash", label: "Hash", placeholder: "any but sha1", isRare: true },
  { name: "at", label: "As of the date", placeholder: "such as 2026-03-01", isWayThrough: true },
  SKIP_UNUSABLE,
  INSECURE,
];
const NAMESPACE: Field = { name: "namespace", label: "SSH namespace", placeholder: "file", isRare: true };
const BLOCK_SCHEMES: [string, string][] = [["oaep", "OAEP blocks"], ["pkcs1", "PKCS#1 v1.5 blocks"]];
const OAEP_OPTIONS: Field[] = [
  { name: "hash", label: "OAEP's hash", placeholder: "sha256", isRare: true },
  { name: "mgf1-hash", label: "OAEP's mask hash", placeholder: "the same", isRare: true },
  { name: "label", label: "OAEP's label, in hex", placeholder: "if any", isRare: true },
];

const JOBS: Job[] = [
  {
    job: "keygen",
    title: "Make a key pair",
    about: "You can use a new pair below at once. Save both files, because they are lost when the page closes. Hand out only the public one.",
    action: "Generate",
    fields: [
      { name: "name", label: "Name", value: "alice" },
      { name: "bits", label: "Bits", choices: ["2048", "3072", "4096"].map((bits) => [bits, bits]), value: "3072" },
      { ...PASSPHRASE, placeholder: "if wanted" },
      { name: "again", label: "Repeat the passphrase", kind: "password" },
      { name: "format", label: "Format", choices: [["", "PEM (PKCS#8)"], ["openssh", "OpenSSH"]] },
    ],
  },
  {
    job: "encrypt",
    title: "Encrypt",
    about:
      "A typed message gives text to copy, and a file may have up to 1,000 MB. The rsakit command opens the result. " +
      "So does age, if the private key has no passphrase or is in the OpenSSH format. OpenSSL opens the other schemes.",
    action: "Encrypt",
    fields: [
      MESSAGE,
      PUBLIC_KEYS,
      { name: "scheme", label: "Scheme", choices: [["", "age"], ["cms", "CMS envelope"], ...BLOCK_SCHEMES] },
      AS_TEXT,
      ...OAEP_OPTIONS,
      WHICH_KEY,
      SKIP_UNUSABLE,
      INSECURE,
    ],
    plainInput: "file",
  },
  {
    job: "decrypt",
    title: "Decrypt",
    about: "Opens an age file, a CMS envelope, a JWE, or plain RSA blocks as from openssl pkeyutl. Nothing is shown until all of it has been decrypted.",
    action: "Decrypt",
    fields: [
      { name: "file", label: "Encrypted message", pastedName: "message.txt.age", offers: ["encrypted message"] },
      { ...PRIVATE_KEY, isList: true },
      PASSPHRASES,
      { name: "scheme", label: "Scheme", choices: [["", "age, CMS or JWE"], ...BLOCK_SCHEMES] },
      ...OAEP_OPTIONS,
      WHICH_KEY,
      INSECURE,
    ],
    hasPlainOutput: true,
  },
  {
    job: "sign",
    title: "Sign",
    about: "Send the signature along with the message. Or attach the message, and send one file.",
    action: "Sign",
    fields: [
      MESSAGE,
      PRIVATE_KEY,
      PASSPHRASE,
      { name: "attached", label: "Attach the message", kind: "checkbox" },
      AS_TEXT,
      { name: "scheme", label: "Scheme", choices: choicesOf(["the usual", "pss", "pkcs1", "ssh", "cms", "cms-pss"]), isRare: true },
      { name: "hash", label: "Hash", placeholder: "sha256", isRare: true },
      NAMESPACE,
      WHICH_KEY,
      certificateList("cert", "For CMS: your certificate and its issuers", true),
      INSECURE,
    ],
    plainInput: "file",
    isDetached: ({ values }) => !values.attached,
  },
  {
    job: "verify",
    title: "Verify",
    about: "The scheme and the hash are found from the signature. A token (JWT or JWS) carries its message, so give it alone.",
    action: "Verify",
    fields: [
      MESSAGE,
      { name: "signature", label: "Signature or token", pastedName: "message.txt.sig", offers: ["signature"] },
      ...SIGNERS,
      NAMESPACE,
      { name: "audience", label: "For a token: your name as its audience", isRare: true },
      { name: "issuer", label: "For a token: its issuer", placeholder: "anyone", isRare: true },
      { name: "signature-only", label: "Check none of the token's claims", kind: "checkbox", isWayThrough: true },
      { name: "crlf", label: "The pasted message had CRLF line ends", kind: "checkbox", isWayThrough: true },
    ],
    plainInput: "file",
    isDetached: () => true,
  },
  {
    job: "verify attached",
    title: "Open a signed message",
    about: "For a signature with its message attached (CMS or S/MIME). The message is shown only if the signature is valid.",
    action: "Verify and open",
    fields: [
      { name: "file", label: "Signed message", pastedName: "message.txt.p7m", offers: ["signed message"] },
      ...SIGNERS,
      { name: "signature-only", label: "Read it without checking who signed", kind: "checkbox", isWide: true },
      { name: "recover", label: "It is one RSA block that holds its message", kind: "checkbox", isRare: true },
    ],
    hasPlainOutput: true,
  },
];

function exporting(formats: [string, string][]): Job {
  return {
    job: "key public",
    title: "Export a public key",
    about: "Writes the public half of a key or a certificate in another form, such as OpenSSH's.",
    action: "Export",
    fields: [
      { ...PRIVATE_KEY, label: "Key", offers: ["public key"] },
      { name: "format", label: "Format", choices: formats },
      { name: "encoding", label: "Written as", choices: [["", "Text"], ["der", "Binary DER"], ["one-line", "One line of base64"]] },
      { ...PASSPHRASE, isRare: true },
      WHICH_KEY,
      SKIP_UNUSABLE,
      INSECURE,
    ],
  };
}

/** The section also takes files that are dropped outside any field. By default, the browser would navigate to them. */
function inspecting(): HTMLElement {
  const inspected = new FileControl({ name: "file", label: "Files", pastedName: "pasted.txt", isList: true });
  const made = jobSection({
    job: "inspect",
    title: "What is this file?",
    about: "Drop any files on the page, or give them here. No secret is shown.",
    fields: [inspected, { ...PUBLIC_KEYS, label: "Keys, to name recipients and signers" }],
  });
  document.addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  document.addEventListener("drop", (event) => {
    const dropped = [...(event.dataTransfer?.files ?? [])];
    if (event.defaultPrevented || dropped.length === 0) return;
    event.preventDefault();
    goTo(made);
    inspected.set(dropped);
  });
  return made;
}

export function files({ publicFormats }: Menus): View {
  const jobs = [...JOBS, exporting(publicFormats)].map(jobSection);
  return { content: withContents([...jobs, inspecting(), explaining]) };
}
