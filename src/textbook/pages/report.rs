//! A self-contained web page that shows how one key is made and used.

use super::chart::{self, Chart, Series};
use crate::Result;
use crate::explain::layouts;
use crate::math::{self, Bases, BigInt, Deadline, PrimalityMethod, Radix, mistake};
use crate::textbook::bytes::{blocks_to_text, text_to_blocks};
use crate::textbook::operations::{DECRYPTING, SIGNING, check_range, private_op_by_crt, public_op};
use crate::textbook::{Alphabet, Key};
use crate::working::render::{Style, escape_html, page};
use crate::working::{Observer, Working, steps::note};

const MAX_POINTS: u32 = 4000;
const MAX_BITS_DRAWN: u64 = 64;

/// What a page is about, besides its key.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The heading of the page. The default is "RSA, step by step".
    pub title: Option<&'a str>,
    /// The message as text.
    pub text: Option<&'a str>,
    /// The message as numbers. If there are any, `text` is not used.
    pub numbers: &'a [BigInt],
    /// How letters become numbers. The default is UTF-8.
    pub alphabet: Option<&'a Alphabet>,
    /// The base in which numbers are shown.
    pub radix: Radix,
}

impl Report<'_> {
    /// The page for `key`. `making` holds the steps by which the key was made.
    ///
    /// With no text and no numbers, the message is "Hi", or the number 2 if n is too small for text.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the message cannot be turned into blocks
    /// below n. [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
    pub fn page(self, key: &Key, making: &Working, deadline: Deadline) -> Result<String> {
        self.radix.scope(|| write_page(self, key, making, deadline))
    }
}

fn write_page(
    Report { title, text, numbers, alphabet, radix }: Report,
    key: &Key,
    making: &Working,
    deadline: Deadline,
) -> Result<String> {
    let Key { n, e, p, q, .. } = key;
    let title = title.unwrap_or("RSA, step by step");
    check_range("m", numbers, n)?;
    let [mut primes, mut encrypting, mut decrypting, mut signing] =
        std::array::from_fn(|_| Working::new());
    for prime in [p, q] {
        math::is_prime(
            prime,
            PrimalityMethod::MillerRabin,
            &bases_for(prime),
            deadline,
            &mut primes,
        )?;
    }
    let text = text.or((*n > 255.into() || alphabet.is_some()).then_some("Hi"));
    let text = text.filter(|_| numbers.is_empty());
    let message = match (text, alphabet) {
        (Some(text), Some(alphabet)) => alphabet.to_blocks(text, n, &mut encrypting)?.blocks,
        (Some(text), None) => text_to_blocks(text, n, &mut encrypting)?,
        (None, _) if numbers.is_empty() => vec![2.into()],
        (None, _) => numbers.to_vec(),
    };
    // Compute every block, and then record the working for the first block only.
    let ciphertext = public_op(n, e, &message, deadline, &mut ())?;
    let signature = private_op_by_crt(key, SIGNING, &message, deadline, &mut ())?;
    let decrypted = private_op_by_crt(key, DECRYPTING, &ciphertext, deadline, &mut ())?;
    public_op(n, e, &message[..1], deadline, &mut encrypting)?;
    private_op_by_crt(key, DECRYPTING, &ciphertext[..1], deadline, &mut decrypting)?;
    private_op_by_crt(key, SIGNING, &message[..1], deadline, &mut signing)?;
    let as_text = text.map(|_| {
        alphabet.map_or_else(
            || blocks_to_text(&decrypted),
            |alphabet| alphabet.to_text(&decrypted, n, &mut ()),
        )
    });

    let listed = |name: &str, blocks: &[BigInt]| {
        format!(
            "{name} = {}",
            blocks.iter().map(|x| radix.format(x)).collect::<Vec<_>>().join(", ")
        )
    };
    let section = |title: &str, introduction: &str, working: &Working, result: &str| {
        format!(
            "<h2>{title}</h2>\n<p>{introduction}</p>\n{}",
            working.clone().render_within(Style::Html, radix, result, deadline)
        )
    };
    let [n, e, d] = [n, e, &key.d].map(|x| radix.format(x));
    let first_block_only = match message.len() {
        1 => String::new(),
        count => format!(" The working is shown for the first of the {count} blocks."),
    };
    let body = [
        format!("<h1>{}</h1>\n", escape_html(title)),
        "<p class=\"notice\">This is textbook RSA, for teaching. It \
         has no padding, and the private key is on this page.</p>\n"
            .into(),
        section(
            "1. Two primes",
            "Miller–Rabin tests a number without looking for its factors. It is shown here \
             with a few bases; a real test uses more.",
            &primes,
            "",
        ),
        section(
            "2. The key",
            "A key is a modulus and two exponents that undo each other. The primes, and all that \
             follows from them, stay secret.",
            making,
            &format!("public key:  n = {n}, e = {e}\nprivate key: d = {d}"),
        ),
        section(
            "3. Encryption",
            &format!(
                "Anyone can turn a message <var>m</var> into its ciphertext <var>c</var>, since \
                 that takes only the public key.{first_block_only}"
            ),
            &encrypting,
            &listed("c", &ciphertext),
        ),
        square_and_multiply(key)?,
        power_map(key)?,
        section(
            "4. Decryption by CRT",
            &format!(
                "By the Chinese remainder theorem, two short powers take the place of one long \
                 one.{first_block_only}"
            ),
            &decrypting,
            &listed("m", &decrypted),
        ),
        as_text.transpose()?.map_or(String::new(), |text| {
            format!("<p>As text, that is <q>{}</q>.</p>\n", escape_html(&text))
        }),
        section(
            "5. A signature",
            &format!(
                "To sign, the owner raises the message to the private exponent, which gives \
                 the signature <var>s</var>. The check at the end is the verification, which \
                 anyone can do.{first_block_only}"
            ),
            &signing,
            &listed("s", &signature),
        ),
        section(
            "6. What real RSA adds",
            "Textbook RSA is not safe, so real RSA first builds a block of bytes around the \
             message. The pictures show a key of 2048 bits with SHA-256, and are not to scale.",
            &real_layouts(),
            "",
        ),
    ];
    Ok(page(title, &body.concat()))
}

/// Every layout with a sentence about it, for a key of 2048 bits, SHA-256 and a message of 16 bytes.
fn real_layouts() -> Working {
    let mut working = Working::new();
    for (sentence, pictures) in [
        (
            "To encrypt, OAEP hides the data block DB under a mask that comes from a random \
             seed. So one message never gives the same ciphertext twice.",
            vec![layouts::oaep_data(256, 32, 16), layouts::oaep_block(256, 32)],
        ),
        (
            "The older PKCS#1 v1.5 puts random bytes before the message.",
            vec![layouts::pkcs1_encryption(256, 16)],
        ),
        (
            "To sign, PSS hashes the digest of the message together with a random salt, which \
             gives H.",
            vec![layouts::pss_data(223, 32), layouts::pss_block(223, 32)],
        ),
        (
            "PKCS#1 v1.5 signs the digest after a fixed pattern.",
            vec![layouts::pkcs1_signature(256, 19, 32)],
        ),
        (
            "A file is encrypted in chunks with a random key. Only that key is encrypted with \
             RSA, and it stands in the header.",
            vec![layouts::age_file(436, 200_064)],
        ),
    ] {
        note!(working, sentence);
        pictures.into_iter().for_each(|picture| working.step(picture));
    }
    working
}

/// The Miller–Rabin bases to show. A few are enough to explain the test.
fn bases_for(prime: &BigInt) -> Bases {
    Bases::Given([2, 3, 5].map(BigInt::from).into_iter().filter(|base| base < prime).collect())
}

fn figure(chart: Chart, caption: &str) -> Result<String> {
    // Inside HTML the namespace is implied, and without it the page names no address at all.
    let svg =
        chart::svg(&[chart])?.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", " role=\"img\"", 1);
    Ok(format!("<figure>\n{svg}<figcaption>{caption}</figcaption>\n</figure>\n"))
}

/// A chart of the exponent reached after each operation. For a large e, the scale is logarithmic.
fn square_and_multiply(key: &Key) -> Result<String> {
    let shift = key.e.bits().saturating_sub(MAX_BITS_DRAWN);
    let e = u64::try_from(&key.e >> shift)
        .map_err(|_| mistake("e is negative", "give a positive e"))?;
    let mut squares = Vec::new();
    let mut multiplies = Vec::new();
    for reached in (0..e.ilog2()).rev().map(|position| e >> position) {
        let count = (squares.len() + multiplies.len()) as f64;
        squares.push((count + 1.0, (reached & !1) as f64));
        multiplies.extend((reached & 1 == 1).then_some((count + 2.0, reached as f64)));
    }
    let (y_label, scale): (_, fn(f64) -> f64) = if e < 1000 {
        ("exponent reached", |y| y)
    } else {
        ("bits of the exponent reached", f64::log2)
    };
    let scaled =
        |points: &[(f64, f64)]| points.iter().map(|&(x, y)| (x, scale(y))).collect::<Vec<_>>();
    let mut path = [&[(0.0, 1.0)], &squares[..], &multiplies].concat();
    path.sort_by(|(left_x, _), (right_x, _)| left_x.total_cmp(right_x));
    let series = vec![
        Series { name: "square: the exponent doubles", points: scaled(&path), is_joined: true },
        Series {
            name: "multiply: the exponent grows by 1",
            points: scaled(&multiplies),
            is_joined: false,
        },
    ];
    let which = if shift > 0 {
        "The top 64 bits of <var>e</var> are"
    } else {
        "In binary, <var>e</var> is"
    };
    let caption = format!(
        "{which} {e:b}. Each bit after the first costs a square, and each such 1 a multiplication \
         too."
    );
    figure(
        Chart {
            title: "Square-and-multiply".into(),
            x_label: "multiplications done",
            y_label,
            is_time: false,
            series,
        },
        &caption,
    )
}

/// m ↦ mᵉ mod n, or for a large n its first points, as a share of n.
fn power_map(key: &Key) -> Result<String> {
    let count = u32::try_from(&key.n).ok().filter(|&n| n <= MAX_POINTS);
    let shown = count.unwrap_or(if key.n.bits() > 256 { 0 } else { 1000 });
    let height = count.unwrap_or(1000);
    if shown == 0 {
        return Ok(format!(
            "<p>With an <var>n</var> up to {MAX_POINTS}, this page also draws the whole map from \
             messages to ciphertexts.</p>\n"
        ));
    }
    // A short exponent with the same effect as e. Adding λ keeps it above 0.
    let e = &key.e % &key.lambda + &key.lambda;
    let point = |m: u32| {
        (
            m.into(),
            u32::try_from(BigInt::from(m).modpow(&e, &key.n) * height / &key.n)
                .map_or(0.0, f64::from),
        )
    };
    let series =
        vec![Series { name: "", points: (0..shown).map(point).collect(), is_joined: false }];
    let (y_label, caption) = match count {
        Some(_) => (
            "ciphertext c",
            "Every message and its ciphertext. Each height is taken exactly once, which is why \
             decryption is possible. The picture is the same upside down, because <var>e</var> is \
             odd.",
        ),
        None => (
            "ciphertext c, in thousandths of n",
            "The first thousand messages and their ciphertexts. Neighbours land far apart.",
        ),
    };
    figure(
        Chart {
            title: "The map m → m^e mod n".into(),
            x_label: "message m",
            y_label,
            is_time: false,
            series,
        },
        caption,
    )
}
