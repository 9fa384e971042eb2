// Each view with a result of every kind on it, for the checks of layout and accessibility.

import { buttonOf } from "./browser.js";

/** Calls `check` with the name of each view, once that view is shown and filled. */
export async function eachFilledView(visit, check) {
  const press = async (title, name) => {
    await buttonOf(visit.section(title), name).click();
    await visit.idle();
  };
  await visit.go("#lab");
  await visit.submit("The key", { bits: "64" }, "Draw primes");
  await visit.fill("Verify a signature", { claimed: "NO" });
  await press("Break this key", "Break this key");
  await press("Classroom attacks", "Run the attack");
  await check("lab");

  await visit.view("Number theory");
  await visit.submit("Number theory", { operation: "crt" });
  await check("theory");

  await visit.view("Files");
  await visit.submit("Make a key pair", { bits: "2048" }, "Generate");
  await visit.save(visit.section("Make a key pair"), "alice.pem");
  await press("Encrypt", "Use alice.pub.pem");
  await visit.submit("Encrypt", { "file-text": "Meet at noon." }, "Encrypt");
  await press("Decrypt", "Decrypt");
  await press("Sign", "Use alice.pem");
  const signed = await visit.submit("Sign", { "file-text": "I agree." }, "Sign");
  await press("Verify", "Use alice.pub.pem");
  await visit.submit("Verify", { "file-text": "I agree.", "signature-text": await signed.locator("pre.text").textContent(), hash: "" }, "Verify");
  await press("Sign", "Explain message.txt.sig");
  await check("files");

  await visit.view("Certificates");
  await press("Make a certificate or a request", "Use alice.pem");
  const made = await visit.submit("Make a certificate or a request", { subject: "www.example.test" }, "Make");
  const certificate = await made.locator("pre.text").textContent();
  await visit.submit("Verify a certificate", { "file-text": certificate, "root-text": certificate, name: "other.test" }, "Verify");
  await check("certificates");
}
