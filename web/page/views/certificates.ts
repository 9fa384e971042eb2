// The Certificates view.

import { withContents } from "../dom";
import type { Field } from "../field";
import type { View } from "../router";
import { certificateList, INSECURE, PASSPHRASE, PRIVATE_KEY, WHICH_KEY } from "./common-fields";
import { type Job, jobSection } from "./job";

const ALT_NAMES: Field = { name: "san", label: "Hosts and addresses", placeholder: "if any, with commas between", isWide: true };
const DAYS: Field = { name: "days", label: "Days valid", placeholder: "365" };

const JOBS: Job[] = [
  {
    job: "cert show",
    title: "Show a certificate",
    about: "Prints what certificates and requests say. This checks nothing.",
    fields: [
      { ...certificateList("file", "Certificates or requests"), offers: ["certificate", "request"] },
      { ...PASSPHRASE, isRare: true },
    ],
  },
  {
    job: "cert make",
    title: "Make a certificate or a request",
    about: "Make its key pair in the Files view first. A certificate authority (CA) may issue other certificates.",
    action: "Make",
    fields: [
      PRIVATE_KEY,
      { name: "subject", label: "Subject", placeholder: "a name, or CN=Lab CA,O=Example", isWide: true },
      {
        name: "kind",
        label: "What to make",
        choices: [["", "A self-signed certificate"], ["ca", "A self-signed certificate of a CA"], ["request", "A request to a CA, which sets the days"]],
        isWide: true,
      },
      ALT_NAMES,
      DAYS,
      PASSPHRASE,
      WHICH_KEY,
      INSECURE,
    ],
  },
  {
    job: "cert issue",
    title: "Issue a certificate",
    about: "Answer a request, as a CA.",
    action: "Issue",
    fields: [
      { name: "file", label: "Request", pastedName: "pasted.csr", offers: ["request"] },
      { ...certificateList("issuer", "The CA's certificate"), isList: false },
      { ...PRIVATE_KEY, label: "The CA's private key" },
      PASSPHRASE,
      DAYS,
      { ...ALT_NAMES, isRare: true },
      { name: "ca", label: "Make it a CA", kind: "checkbox", isRare: true },
      WHICH_KEY,
      INSECURE,
    ],
  },
  {
    job: "cert verify",
    title: "Verify a certificate",
    about: "Checks that a chain leads from a certificate to a root that you trust.",
    action: "Verify",
    fields: [
      { ...certificateList("file", "Certificate"), isList: false },
      certificateList("root", "Trusted roots"),
      { name: "name", label: "Host or address that it must be for", placeholder: "if any", isWide: true },
      certificateList("chain", "Intermediate certificates", true),
      { name: "at", label: "As of the date", placeholder: "now, or 2026-03-01", isRare: true },
      { ...PASSPHRASE, isRare: true },
      INSECURE,
    ],
  },
];

export function certificates(): View {
  return { content: withContents(JOBS.map(jobSection)) };
}
