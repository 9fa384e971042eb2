//! Reading a message in pieces to hash or encrypt it. For a long one, a second thread does that work.

use crate::runtime::threads;
use crate::{Error, Result};
use std::io::{self, Read};
use std::sync::mpsc::channel;

const PIECE: usize = 1 << 17;
/// A shorter message is not worth a thread.
const LONG: usize = 1 << 20;
/// So many pieces may wait for the second thread, which lets the reading one sleep for longer.
const QUEUED_PIECES: usize = 8;

/// Reads `input` to its end in constant memory. For a long input, `take` runs on a second thread.
pub(crate) fn for_each_piece(input: impl Read, mut take: impl FnMut(&[u8]) + Send) -> Result<()> {
    transform(input, |piece| take(piece), |_| Ok(()))
}

/// As [`for_each_piece`], but `work` may change each piece, which then goes to `write` on this thread.
pub(crate) fn transform(
    mut input: impl Read,
    mut work: impl FnMut(&mut [u8]) + Send,
    mut write: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    // The buffer starts small, so that a short message does not pay for zeroing a large one.
    let mut buffer = vec![0; 1 << 10];
    let mut may_use_thread = true;
    let mut total = 0usize;
    while let length @ 1.. = read_some(&mut input, &mut buffer)? {
        work(&mut buffer[..length]);
        write(&buffer[..length])?;
        if length == buffer.len() {
            buffer.resize(PIECE, 0);
        }
        total = total.saturating_add(length);
        if total >= LONG && may_use_thread && threads::count() > 1 {
            match on_two_threads(&mut input, &mut work, &mut write) {
                Some(outcome) => return outcome,
                None => may_use_thread = false,
            }
        }
    }
    Ok(())
}

fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match input.read(buffer) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(Error::read),
        }
    }
}

/// Reading and writing stay on this thread, since they need not be `Send`. None if the system refuses a thread.
fn on_two_threads(
    input: &mut impl Read,
    work: &mut (impl FnMut(&mut [u8]) + Send),
    write: &mut impl FnMut(&[u8]) -> Result<()>,
) -> Option<Result<()>> {
    let (send_full, full) = channel::<(Vec<u8>, usize)>();
    let (send_done, done) = channel();
    std::thread::scope(|scope| {
        let consume = move || {
            for (mut buffer, length) in full {
                work(&mut buffer[..length]);
                let _ = send_done.send((buffer, length));
            }
        };
        threads::spawn(scope, consume)?;
        // Dropping the sender lets the other thread finish. A channel fails only if that thread has
        // panicked, which the scope then reports.
        let feed = move || {
            let mut buffers = 0;
            loop {
                let next =
                    if buffers < QUEUED_PIECES { done.try_recv().ok() } else { done.recv().ok() };
                let mut buffer = match next {
                    Some((buffer, length)) => write(&buffer[..length]).map(|()| buffer)?,
                    None => {
                        buffers += 1;
                        vec![0; PIECE]
                    }
                };
                let length = read_some(input, &mut buffer)?;
                if length == 0 || send_full.send((buffer, length)).is_err() {
                    drop(send_full);
                    return done.iter().try_for_each(|(buffer, length)| write(&buffer[..length]));
                }
            }
        };
        Some(feed())
    })
}

#[test]
fn a_long_message_has_the_same_digest_and_keeps_its_read_error() {
    use crate::Hash;
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
    }
    let message = crate::secret::Random::seeded(1).bytes(3 * LONG + 5);
    for hash in Hash::ALL {
        assert_eq!(hash.of_stream(&message[..]).unwrap(), hash.of(&[&message]), "{hash}");
    }
    assert_eq!(
        Hash::Sha256.of_stream(message.chain(Broken)).unwrap_err().kind(),
        crate::ErrorKind::Read
    );
}
