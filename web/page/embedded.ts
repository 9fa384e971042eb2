// Unpacks what `bundle.js` has put into the page.

import startUnpack, { unpack } from "../dist/bindings/unpack";

export function embedded(id: string): string {
  return document.getElementById(id)?.textContent ?? "";
}

/** The inverse of `toBase85` in `bundle.js`. */
function fromBase85(text: string): ArrayBuffer {
  const digits = new TextEncoder().encode(text.replaceAll("~", "<"));
  const zero = "(".charCodeAt(0);
  const words = new DataView(new ArrayBuffer((digits.length / 5) * 4));
  for (let word = 0; word < digits.length / 5; word++) {
    let value = 0;
    for (let place = 0; place < 5; place++) value = value * 85 + (digits[5 * word + place] ?? zero) - zero;
    words.setUint32(4 * word, value);
  }
  return words.buffer.slice(4, 4 + words.getUint32(0));
}

export async function compileLibrary(): Promise<WebAssembly.Module> {
  await startUnpack({ module_or_path: fromBase85(embedded("unpack")) });
  const library = unpack(new Uint8Array(fromBase85(embedded("library"))));
  return WebAssembly.compile(library as Uint8Array<ArrayBuffer>);
}
