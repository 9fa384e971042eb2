//! No block of memory is given back with p, q or d in it.
//!
//! The allocator copies each block that is freed or moved into a log, which is searched afterwards,
//! since a key that is being generated is not known beforehand. This program has one test, because
//! a second would run beside it and write to the same log.

#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a helper of a test should panic")]

#[path = "../src/formats/tests/forms.rs"]
mod forms;

use rsakit::internal::keyfile::{self, Format, Passphrase, WriteOptions};
use rsakit::internal::keyring::Keyring;
use rsakit::internal::signature;
use rsakit::{PrivateKey, keygen, stream};
use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// A match of this many bytes is not a coincidence, and it is short enough to catch part of a number.
const WINDOW: usize = 16;

static IS_WATCHING: AtomicBool = AtomicBool::new(false);
static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static HAS_OVERFLOWED: AtomicBool = AtomicBool::new(false);

struct Watcher;

#[global_allocator]
static ALLOCATOR: Watcher = Watcher;

// SAFETY: every block comes from `System` and goes back to it with its own layout. The trait's own
// `realloc` allocates, copies and frees, so a block that moves passes through `dealloc` too.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Watcher {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises about `layout` are those that `System` asks for.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if IS_WATCHING.load(SeqCst) {
            // SAFETY: the block is still allocated. It was zeroed at first, and the volatile read
            // takes whatever it holds now, padding included.
            let bytes = (0..layout.size()).map(|index| unsafe { block.add(index).read_volatile() });
            let mut log = LOG.lock().unwrap();
            // Growing the log would call this allocator again.
            match log.capacity() - log.len() >= layout.size() {
                true if bytes.clone().any(|byte| byte != 0) => log.extend(bytes),
                true => {}
                false => HAS_OVERFLOWED.store(true, SeqCst),
            }
        }
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work`, and names each secret of the key it returns that was found in freed memory.
fn leaks(work: impl FnOnce() -> PrivateKey) -> Vec<&'static str> {
    *LOG.lock().unwrap() = Vec::with_capacity(1 << 28);
    IS_WATCHING.store(true, SeqCst);
    let key = work();
    IS_WATCHING.store(false, SeqCst);
    let [_, _, d, p, q, dp, dq, qinv] = forms::numbers(&key);
    IS_WATCHING.store(true, SeqCst);
    drop(key);
    IS_WATCHING.store(false, SeqCst);
    assert!(!HAS_OVERFLOWED.load(SeqCst));

    let mut pieces = HashMap::new();
    for (name, x) in [("d", d), ("p", p), ("q", q), ("dp", dp), ("dq", dq), ("qinv", qinv)] {
        let limbs_of_52: Vec<_> = x
            .to_radix_le(16)
            .chunks(13)
            .flat_map(|digits| {
                digits.iter().rfold(0u64, |limb, &digit| limb << 4 | u64::from(digit)).to_le_bytes()
            })
            .collect();
        let as_text = (0..3).map(|skipped| forms::base64(&x.to_bytes_be()[skipped..]).into_bytes());
        for spelling in [x.to_bytes_be(), x.to_bytes_le(), limbs_of_52]
            .into_iter()
            .chain(as_text.flat_map(|text| [text.to_ascii_lowercase(), text]))
        {
            pieces.extend(spelling.windows(WINDOW).map(|piece| (piece.to_vec(), name)));
        }
    }
    let log = std::mem::take(&mut *LOG.lock().unwrap());
    let mut found: Vec<_> =
        log.windows(WINDOW).filter_map(|piece| pieces.get(piece).copied()).collect();
    found.sort();
    found.dedup();
    found
}

#[test]
fn no_freed_block_holds_a_secret() {
    let key = keygen::generate(2048).unwrap();
    let der = forms::private_bytes(&key, Format::Pkcs8, true);
    let load = || keyfile::read_private(&der).unwrap();
    let mut failures = Vec::new();
    let mut check = |name: &str, work: &dyn Fn() -> PrivateKey| {
        let found = leaks(work);
        if !found.is_empty() {
            failures.push(format!("{name}: {found:?}"));
        }
    };
    let using = |work: &dyn Fn(&PrivateKey)| {
        let key = load();
        work(&key);
        key
    };

    // The controls: a plain copy in either byte order, and a buffer that moves as it grows.
    let p = key.secrets_vartime().p;
    let big_endian = p.to_bytes_be();
    let little_endian = p.to_bytes_le();
    assert_eq!(leaks(|| using(&|_| drop(std::hint::black_box(big_endian.clone())))), ["p"]);
    let grow = |_: &PrivateKey| {
        std::hint::black_box(zeroize::Zeroizing::new(little_endian.clone())).reserve(4096)
    };
    assert_eq!(leaks(|| using(&grow)), ["p"]);

    check("generating", &|| keygen::generate(2048).unwrap());
    for (name, file) in forms::private_files(&key, "secret") {
        let wide: Vec<_> =
            [0xff, 0xfe].into_iter().chain(file.iter().flat_map(|&byte| [byte, 0])).collect();
        for bytes in [&file].into_iter().chain(file.is_ascii().then_some(&wide)) {
            check(name, &|| keyfile::read_protected(bytes, "secret").expect(name));
        }
        let cut = &file[..file.len() * 9 / 10];
        check(&format!("{name}, truncated"), &|| using(&|_| drop(Keyring::of_bytes(cut))));
    }
    let formats =
        [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk, Format::Xml, Format::Putty];
    for format in formats {
        let secret = Some(Passphrase::new("secret"));
        for (passphrase, one_line) in
            [(None, false), (None, true), (secret.clone(), false), (secret, true)]
        {
            let mut options = WriteOptions::new(format);
            options.passphrase = passphrase;
            options.one_line = one_line;
            if options.check_for_private().is_ok() {
                check(&format!("writing {format}"), &|| {
                    using(&|key| drop(keyfile::write_private(key, &options).unwrap()))
                });
            }
        }
    }
    let putty = forms::private_bytes(&key, Format::Putty, false);
    check("protecting a PuTTY key in place", &|| {
        let file = Keyring::of_bytes(&putty).unwrap();
        file.with_passphrase(&putty, Some(&Passphrase::new("secret"))).unwrap();
        keyfile::read_private(&putty).unwrap()
    });
    check("signing", &|| using(&|key| drop(signature::sign(key, &b"message"[..]).unwrap())));
    let sign_many = |key: &PrivateKey| {
        signature::sign_many(
            key,
            &[&b"message"[..]; 9],
            |&message| Ok(message),
            &Default::default(),
        )
    };
    check("signing many", &|| using(&|key| drop(sign_many(key).unwrap())));
    let mut sealed = Vec::new();
    stream::encrypt(&[key.public_key().clone()], &b"message"[..], &mut sealed).unwrap();
    check("decrypting", &|| {
        using(&|key| stream::decrypt(std::slice::from_ref(key), &sealed[..], Vec::new()).unwrap())
    });
    for scheme in [stream::blocks::Scheme::Oaep, stream::blocks::Scheme::Pkcs1] {
        let mut options = stream::blocks::Options::default();
        let mut blocks = Vec::new();
        options.scheme = scheme;
        options.insecure = true;
        stream::blocks::encrypt(key.public_key(), &[7; 3000][..], &mut blocks, &options).unwrap();
        check("decrypting blocks", &|| {
            using(&|key| {
                _ = stream::blocks::decrypt(key, &blocks[..], Vec::new(), &options).unwrap()
            })
        });
    }
    assert_eq!(failures, [""; 0]);
}
