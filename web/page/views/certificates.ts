// The Certificates view.

import { withContents } from "../dom";
import type { Field } from "../field";
import type { FileField } from "../file-control";
import type { View } from "../router";
import { certificateList, INSECURE, PASSPHRASE, PASSPHRASES, PRIVATE_KEY, WHICH_KEY } from "./common-fields";
import { type Job, jobSection } from "./job";

const ALT_NAMES: Field = { name: "san", label: "Hosts and addresses", placeholder: "if any, with commas between", isWide: true };
const DAYS: Field = { name: "days", label: "Days valid", placeholder: "365" };
const REVOCATION_LIST: FileField = { name: "crl", label: "Revocation lists, if any", pastedName: "pasted.crl", offers: ["revocation list"] };
const AUTHORITY = [
  { ...certificateList("issuer", "The CA's certificate"), isList: false },
  { ...PRIVATE_KEY, label: "The CA's private key" },
  PASSPHRASES,
];

const JOBS: Job[] = [
  {
    job: "cert show",
    title: "Show a certificate",
    about: "Prints what certificates, requests and revocation lists say. This checks nothing.",
    fields: [
      { ...certificateList("file", "Certificates, requests or lists"), offers: ["certificate", "request", "revocation list", "PKCS#12 file"] },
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
      ...AUTHORITY,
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
      { ...REVOCATION_LIST, isList: true },
      certificateList("chain", "Intermediate certificates", true),
      { name: "at", label: "As of the date", placeholder: "now, or 2026-03-01", isRare: true },
      { ...PASSPHRASE, isRare: true },
      { name: "partial-chain", label: "Trust a root that is not self-signed", kind: "checkbox", isWayThrough: true },
      INSECURE,
    ],
  },
  {
    job: "cert revoke",
    title: "Revoke a certificate",
    about: "Sign a revocation list (CRL), as a CA. A new list replaces the last one, so give that to keep its entries.",
    action: "Revoke",
    hasPlainOutput: true,
    fields: [
      certificateList("file", "Certificates to revoke"),
      ...AUTHORITY,
      { ...REVOCATION_LIST, label: "The CA's last list" },
      { ...DAYS, label: "Days that the list is valid", placeholder: "30" },
      WHICH_KEY,
      INSECURE,
    ],
  },
  {
    job: "cert export",
    title: "Export as PKCS#12",
    about: "Browsers, Windows and Java want a key and its certificates in one .p12 file.",
    action: "Export",
    hasPlainOutput: true,
    fields: [
      PRIVATE_KEY,
      { ...PASSPHRASE, label: "The key's passphrase" },
      certificateList("cert", "Its certificate and the issuing CAs"),
      { name: "new-passphrase", label: "New passphrase", kind: "password", placeholder: "for the .p12 file" },
      { name: "again", label: "Repeat it", kind: "password" },
      { name: "comment", label: "Name to show", placeholder: "the common name", isRare: true },
      { name: "legacy", label: "Use 3DES, for old systems", kind: "checkbox", isRare: true },
      WHICH_KEY,
      { name: "no-passphrase", label: "Leave it unprotected", kind: "checkbox", isWayThrough: true },
      INSECURE,
    ],
  },
  {
    job: "cert convert",
    title: "Convert certificates",
    about: "Writes the certificates in any files as PEM, with the leaf first and then each issuer. It never writes a key.",
    action: "Convert",
    fields: [
      { ...certificateList("file", "Certificates, .p12 files or signed messages"), offers: ["certificate", "PKCS#12 file"] },
      { ...PASSPHRASES, isWide: true },
      { name: "leaf", label: "Only the leaf", kind: "checkbox" },
      { name: "der", label: "Binary DER", kind: "checkbox" },
      INSECURE,
    ],
  },
];

export function certificates(): View {
  return { content: withContents(JOBS.map(jobSection)) };
}
