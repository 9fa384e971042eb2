// The fields that several jobs on real files share.

import type { Field } from "../field";
import type { FileField } from "../file-control";

export const PASSPHRASE: Field = { name: "passphrase", label: "Passphrase", kind: "password", placeholder: "if it has one" };
/** For a job that takes several files, each of which may have its own. */
export const PASSPHRASES: Field = { ...PASSPHRASE, isRepeated: true };
export const WHICH_KEY: Field = { name: "select", label: "Which key", placeholder: "if it has several", isRare: true };
export const INSECURE: Field = { name: "insecure", label: "Go on, although it is unsafe", kind: "checkbox", isWayThrough: true };
export const SKIP_UNUSABLE: Field = { name: "skip-unusable", label: "Leave out the unusable keys", kind: "checkbox", isWayThrough: true };
export const PRIVATE_KEY: FileField = { name: "key", label: "Private key", pastedName: "pasted-key.pem", offers: ["private key", "PKCS#12 file"] };
export const PUBLIC_KEYS: FileField = {
  name: "key",
  label: "Public keys",
  pastedName: "pasted-key.pem",
  isList: true,
  offers: ["public key"],
};

export function certificateList(name: string, label: string, isRare = false): FileField {
  return { name, label, pastedName: `pasted-${name}.crt`, isList: true, offers: ["certificate"], isRare };
}
