//! Encrypts and decrypts a file of any length, a batch of blocks at a time.

use super::layout::{Layout, Reader, widened, with_likely_cause};
use super::packing::{Framing, Packer, Packing};
use super::powers::{Decryption, Power};
use crate::math::{BigInt, Deadline, Observer};
use crate::text::to_hex;
use crate::textbook::KeyNumbers;
use crate::textbook::operations::{public_half, show_public};
use crate::textbook::unchanged::warn_if_messages_are_unchanged;
use crate::working::steps::{conclusion, equation, heading, note};
use crate::{Error, Result};
use std::io::{BufReader, Read, Write};

const BLOCKS_IN_BATCH: usize = 2048;
const BLOCKS_SHOWN: usize = 3;
/// This much of a ciphertext is kept, to tell its layout if it cannot be read.
const SAMPLE_LENGTH: usize = 1 << 16;

fn read_up_to(input: &mut dyn Read, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(length as u64).read_to_end(&mut bytes).map_err(Error::read)?;
    Ok(bytes)
}

fn in_hex(bytes: &[u8]) -> String {
    format!("0x{}", to_hex(bytes).to_uppercase())
}

fn show_packing(packer: &Packer, observer: &mut dyn Observer) {
    heading!(observer, "The file as numbers");
    let framing = match &packer.framing {
        Framing::Prefix(prefix) => {
            format!(
                "The prefix {} stands before each block, and keeps its leading zeros.",
                to_hex(prefix)
            )
        }
        Framing::Fill(fill) => format!("The last block is filled up with the byte {fill:02x}."),
        Framing::Bare => "Nothing is added to a block.".into(),
    };
    note!(
        observer,
        format!(
            "The file is cut into blocks of length {}, counted in bytes. {framing} The bytes, side \
             by side in hex, are then one number $m$, which is less than $n$.",
            packer.block
        )
    );
}

fn show_end(count: u64, observer: &mut dyn Observer) {
    conclusion!(observer, format!("Every block is treated in this way. Their number is {count}."));
}

/// Encrypts `input`, and returns the number of blocks. The deadline is only for checking the key.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the key is incomplete or invalid, or if the
/// blocks do not fit below n. [`Read`](crate::ErrorKind::Read) and [`Write`](crate::ErrorKind::Write).
pub fn encrypt(
    given: &KeyNumbers,
    packing: &Packing,
    layout: Layout,
    input: &mut dyn Read,
    output: &mut dyn Write,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<u64> {
    let (n, e) = public_half(given, deadline)?;
    let packer = packing.for_modulus(&n)?;
    let power = Power::new(&n, &e)?;
    if packing.framing.is_none() && packer.framing == Framing::Bare {
        observer.remark("n is too small for a prefix, so each byte is a block of its own");
    }
    warn_if_messages_are_unchanged(&n, &e, deadline, observer);
    show_public(&n, &e, observer);
    show_packing(&packer, observer);
    let (mut count, mut last_piece) = (0, Vec::new());
    loop {
        let bytes = read_up_to(input, BLOCKS_IN_BATCH * packer.block)?;
        let pieces: Vec<_> = bytes.chunks(packer.block).collect();
        let message = pieces.iter().map(|piece| packer.pack(piece)).collect::<Result<Vec<_>>>()?;
        let ciphertext = power.of_each(&message);
        for index in (0..pieces.len().min(BLOCKS_SHOWN)).filter(|_| count == 0) {
            let (m, c) = (&message[index], &ciphertext[index]);
            heading!(observer, format!("Block {}", index + 1));
            note!(observer, "The bytes of the file are {}.", in_hex(pieces[index]));
            equation!(observer, "m = {} = {}", in_hex(&widened(m, 1)), m);
            equation!(observer, "c = m^e mod n = {}^{} mod {} = {}", m, e, n, c);
            if layout != Layout::Decimal {
                equation!(observer, "c = {}", in_hex(&widened(c, 1)));
            }
        }
        let written: Vec<u8> = ciphertext.iter().flat_map(|c| layout.written(c, &n)).collect();
        output.write_all(&written).map_err(Error::write)?;
        count += pieces.len() as u64;
        last_piece = pieces.last().map_or(last_piece, |piece| piece.to_vec());
        if bytes.len() < BLOCKS_IN_BATCH * packer.block {
            break;
        }
    }
    if layout == Layout::Joined && count > 0 {
        output.write_all(b"\n").map_err(Error::write)?;
    }
    packer.warn_of_lost_zeros(&last_piece, observer);
    show_end(count, observer);
    Ok(count)
}

/// Decrypts `input`, and returns the number of blocks. The deadline is only for checking the key.
/// After an error, whatever was written to `output` must be discarded.
///
/// # Errors
///
/// [`Decryption`](crate::ErrorKind::Decryption) if the key, the packing or the layout is not the
/// file's, with advice that names the likely one. [`Ambiguous`](crate::ErrorKind::Ambiguous) if the
/// block length must be given. Otherwise as for [`encrypt`].
pub fn decrypt(
    given: &KeyNumbers,
    packing: &Packing,
    layout: Layout,
    input: &mut dyn Read,
    output: &mut dyn Write,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<u64> {
    let decryption = Decryption::new(given, deadline)?;
    let Decryption { n, d, .. } = &decryption;
    let packer = packing.for_modulus(n)?;
    heading!(observer, "The private key");
    note!(observer, "The modulus is $n = {}$, and the private exponent is $d = {}$.", n, d);
    show_packing(&packer, observer);
    let sample = read_up_to(input, SAMPLE_LENGTH)?;
    let explained = |error| {
        with_likely_cause(error, layout, Layout::likely(&sample, sample.len() < SAMPLE_LENGTH, n))
    };
    let mut blocks = Reader::new(BufReader::new(sample.chain(input)), layout, n).peekable();
    let mut count = 0;
    while blocks.peek().is_some() {
        let batch: Result<Vec<BigInt>> = blocks.by_ref().take(BLOCKS_IN_BATCH).collect();
        let ciphertext = batch.map_err(explained)?;
        let message = decryption.of_each(&ciphertext);
        let pieces = packer.unpack(&message, count, blocks.peek().is_none(), observer);
        // These steps also help to find out why the blocks cannot be unpacked.
        for index in (0..message.len().min(BLOCKS_SHOWN)).filter(|_| count == 0) {
            let (m, c) = (&message[index], &ciphertext[index]);
            heading!(observer, format!("Block {}", index + 1));
            equation!(observer, "m = c^d mod n = {}^{} mod {} = {}", c, d, n, m);
            equation!(observer, "m = {}", in_hex(&widened(m, 1)));
            if let Ok(pieces) = &pieces {
                note!(observer, "The bytes of the file are {}.", in_hex(&pieces[index]));
            }
        }
        output.write_all(&pieces.map_err(explained)?.concat()).map_err(Error::write)?;
        count += message.len() as u64;
    }
    show_end(count, observer);
    Ok(count)
}
