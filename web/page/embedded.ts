// Unpacks what `bundle.js` has put into the page.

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
  const unpacked = new Blob([fromBase85(embedded("library"))]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}
