//! Encrypts a log line by line, then reads one line from its middle without decrypting the rest.

use rsakit::{keygen, stream};
use std::io::{BufRead, Seek, SeekFrom, Write};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let key = keygen::generate(3072)?;
    let mut writer = stream::Writer::new(&[key.public_key().clone()], tempfile::tempfile()?)?;
    for number in 0..100_000 {
        writeln!(writer, "entry {number:09}")?;
    }
    // Without this, the file would fail to decrypt.
    let mut file = writer.finish()?;

    file.rewind()?;
    let mut reader = stream::Reader::new(&[key], file)?;
    let mut line = String::new();
    reader.seek(SeekFrom::Start(16 * 76_543))?;
    reader.read_line(&mut line)?;
    assert_eq!(line, "entry 000076543\n");
    print!("{line}");
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
