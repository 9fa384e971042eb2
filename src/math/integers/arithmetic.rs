//! Arithmetic as it is done by hand.

use crate::Result;
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, Observer, Radix, brief, mistake};
use crate::working::steps::{conclusion, equation, heading, note, row, show};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use strum::{EnumString, VariantNames};

/// How [`multiply`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum MultiplyMethod {
    /// One partial product for each digit, in the base of [`Radix::scope`].
    #[default]
    School,
    /// Halve one number and double the other.
    Halving,
    /// Three products of half the length in place of four.
    Karatsuba,
}

/// How [`divmod`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum DivmodMethod {
    /// Round the quotient down.
    #[default]
    Floor,
    /// Divide half the number, then double the result.
    Binary,
}

/// a + b, bit by bit with a row of carries. Negative numbers are added in two's complement.
pub fn add(a: &BigInt, b: &BigInt, observer: &mut dyn Observer) -> BigInt {
    heading!(observer, "Adding ${}$ and ${}$ in binary", a, b);
    let is_signed = a.is_negative() || b.is_negative();
    let width = a.bits().max(b.bits()) + 1 + u64::from(is_signed);
    note!(
        observer,
        "Add each column from the right. Where its sum is two or three, carry 1 into the next \
         column."
    );
    if is_signed {
        note!(
            observer,
            "A negative number is written in two's complement: of its {} bits, the leftmost \
             counts $−2^{}$. A carry out of that bit is dropped.",
            BigInt::from(width),
            BigInt::from(width - 1)
        );
    }
    let (mut sum, mut carries) = (BigInt::ZERO, BigInt::ZERO);
    for position in 0..width {
        let column = [a, b, &carries].iter().filter(|x| x.bit(position)).count();
        sum.set_bit(position, column % 2 == 1);
        carries.set_bit(position + 1, column >= 2);
    }
    let bits =
        |x: &BigInt, zero| (0..width).rev().map(|at| if x.bit(at) { '1' } else { zero }).collect();
    show!(observer, Digits("carry", bits(&carries, ' ')));
    for (label, x) in [("", a), ("+", b), ("=", &sum)] {
        show!(observer, Digits(label, bits(x, '0')));
    }
    if is_signed && sum.bit(width - 1) {
        sum -= BigInt::one() << width;
    }
    equation!(observer, "{} + {} = {}", a, b, sum);
    conclusion!(observer, "The sum is ${}$.", sum);
    sum
}

/// The product a·b, by the chosen method.
pub fn multiply(
    a: &BigInt,
    b: &BigInt,
    method: MultiplyMethod,
    observer: &mut dyn Observer,
) -> BigInt {
    heading!(observer, "Multiplying ${}$ by ${}$", a, b);
    if a.is_negative() || b.is_negative() {
        note!(
            observer,
            "Multiply without the signs. The product is negative if just one factor is."
        );
    }
    let product = match method {
        _ if !observer.is_listening() => (a * b).abs(),
        MultiplyMethod::School => school(&a.abs(), &b.abs(), observer),
        MultiplyMethod::Halving => halving(a.abs(), b.abs(), observer),
        MultiplyMethod::Karatsuba => {
            note!(
                observer,
                "Split each number into a high and a low half at a place value $t$: $x = a·t + \
                 b$ and $y = c·t + d$. Then $x·y = a·c·t^2 + (a·d + b·c)·t + b·d$. Karatsuba's \
                 method gets the middle term as $(a + b)·(c + d) − a·c − b·d$, so it needs \
                 three short products and not four. After each split come $a·c$, $b·d$ and $(a \
                 + b)·(c + d)$, each found in the same way."
            );
            // By hand the splitting goes down to single digits. Long numbers stop at a machine word.
            let smallest_split = BigInt::from(if a.bits().max(b.bits()) <= 128 {
                Radix::current().base().into()
            } else {
                u64::MAX
            });
            karatsuba(&a.abs(), &b.abs(), &smallest_split, observer)
        }
    };
    let product = if a.is_negative() == b.is_negative() { product } else { -product };
    conclusion!(observer, "The product is ${}·{} = {}$.", a, b, product);
    product
}

fn school(a: &BigInt, b: &BigInt, observer: &mut dyn Observer) -> BigInt {
    let (mut sum, mut shifted, mut place) = (BigInt::ZERO, a.clone(), BigInt::one());
    note!(
        observer,
        "Take the digits of ${}$ from the right. Multiply ${}$ by each digit and by its place \
         value, and add up these partial products.",
        b,
        a
    );
    let base = Radix::current().base();
    let (_, digits) = b.to_radix_le(base);
    for digit in digits {
        let partial = &shifted * digit;
        sum += &partial;
        row!(
            observer,
            &["digit", "place", "partial product", "sum so far"],
            BigInt::from(digit),
            place,
            partial,
            sum
        );
        shifted *= base;
        place *= base;
    }
    sum
}

fn halving(mut a: BigInt, mut b: BigInt, observer: &mut dyn Observer) -> BigInt {
    note!(
        observer,
        "In each row, halve the first number, drop any remainder, and double the second. The \
         product is the sum of the doubled numbers in the rows where the halved number is odd."
    );
    let mut sum = BigInt::ZERO;
    while !a.is_zero() {
        if a.is_odd() {
            sum += &b;
        }
        row!(
            observer,
            &["halved", "doubled", "action", "sum so far"],
            a,
            b,
            if a.is_odd() { "add" } else { "skip" },
            sum
        );
        a >>= 1;
        b <<= 1;
    }
    sum
}

/// Each level halves the length, so the recursion is at most 15 deep.
fn karatsuba(
    x: &BigInt,
    y: &BigInt,
    smallest_split: &BigInt,
    observer: &mut dyn Observer,
) -> BigInt {
    if x.min(y) < smallest_split {
        let product = x * y;
        equation!(observer, "{}·{} = {}", x, y, product);
        return product;
    }
    let radix = Radix::current().base();
    let digits = x.max(y).bits() as f64 / f64::from(radix).log2();
    let base = BigInt::from(radix).pow(((digits / 2.0).round() as u32).max(1));
    let (a, b) = x.div_rem(&base);
    let (c, d) = y.div_rem(&base);
    equation!(observer, "{}·{} = ({}·{} + {})·({}·{} + {})", x, y, a, base, b, c, base, d; "split");
    let [high, low, both] = [(&a, &c), (&b, &d), (&(&a + &b), &(&c + &d))]
        .map(|(x, y)| karatsuba(x, y, smallest_split, observer));
    let product = (&high * &base + &both - &high - &low) * &base + &low;
    equation!(observer, "{}·{} = {}·{}^2 + ({} − {} − {})·{} + {} = {}", x, y, high, base, both, high, low, base, low, product; "join");
    product
}

/// (q, r) with a = q·n + r and 0 ≤ r < n, also for a negative a.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if n is below 1.
pub fn divmod(
    a: &BigInt,
    n: &BigInt,
    method: DivmodMethod,
    observer: &mut dyn Observer,
) -> Result<(BigInt, BigInt)> {
    if !n.is_positive() {
        return Err(mistake(
            format!("the divisor must be positive, and {} is not", brief(n)),
            "divide by a number that is at least 1",
        ));
    }
    heading!(observer, "Dividing ${}$ by ${}$", a, n);
    let (q, r) = if method == DivmodMethod::Floor || !observer.is_listening() {
        a.div_mod_floor(n)
    } else {
        divide_by_halving(a, n, observer)
    };
    note!(
        observer,
        "The quotient is rounded down, also for a negative number. So the remainder is at \
         least 0 and less than ${}$.",
        n
    );
    equation!(observer, "{} = {}·{} + {}", a, q, n, r);
    conclusion!(observer, "The quotient is ${}$, and the remainder is ${}$.", q, r);
    Ok((q, r))
}

/// Recursive division by halving, written as a loop from the base case up. Repeated halving ends
/// at 0, or at −1 for a negative number.
fn divide_by_halving(a: &BigInt, n: &BigInt, observer: &mut dyn Observer) -> (BigInt, BigInt) {
    const COLUMNS: &[&str] = &["x", "q", "r"];
    note!(
        observer,
        "Halve ${}$ again and again, rounding down. The table lists these halves $x$ from the \
         last to the first, each with its quotient $q$ and remainder $r$. To get a new row, \
         double $q$ and $r$, and add 1 to $r$ if $x$ is odd. If $r$ is then ${}$ or more, \
         subtract ${}$ from $r$ and add 1 to $q$.",
        a,
        n,
        n
    );
    let (mut q, mut r) =
        if a.is_negative() { (-BigInt::one(), n - 1u8) } else { (BigInt::ZERO, BigInt::ZERO) };
    row!(observer, COLUMNS, (a >> a.bits()), q, r);
    // These are the bits of a in two's complement. Calling `bit` on a negative number is slow.
    let bits = a.mod_floor(&(BigInt::one() << a.bits()));
    for position in (0..a.bits()).rev() {
        q <<= 1u8;
        r = (r << 1u8) + u8::from(bits.bit(position));
        if r >= *n {
            q += 1u8;
            r -= n;
        }
        row!(observer, COLUMNS, (a >> position), q, r);
    }
    (q, r)
}

/// The digits of n in a base from 2 up, in upper case. Above base 36 they are decimal, with spaces.
///
/// With a width there is no sign: a negative n is written as baseʷⁱᵈᵗʰ + n, its two's complement.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the base is below 2, the width is 0 or
/// over about 65,536 bits, or n does not fit in the width.
pub fn base(
    n: &BigInt,
    base: u32,
    width: Option<u32>,
    observer: &mut dyn Observer,
) -> Result<String> {
    if base < 2 {
        return Err(mistake(
            format!("a number cannot be written in base {base}"),
            "choose a base of 2 or more",
        ));
    }
    heading!(observer, "${}$ in base {}", n, BigInt::from(base));
    let mut rest = match width {
        Some(width) => complement(n, base, width, observer)?,
        None => n.abs(),
    };
    let (divisor, mut digits) = (BigInt::from(base), Vec::new());
    if !rest.is_zero() {
        note!(
            observer,
            "Divide by ${}$, and then divide each quotient again, until the quotient is 0. The \
             remainders are the digits, from right to left.",
            divisor
        );
    }
    let digit = |r: BigInt| r.to_str_radix(if base <= 36 { base } else { 10 }).to_uppercase();
    if base <= 256 && !observer.is_listening() {
        digits.extend(rest.to_radix_le(base).1.into_iter().map(|r| digit(r.into())));
    } else {
        while !rest.is_zero() {
            let (q, r) = rest.div_rem(&divisor);
            equation!(observer, "{} = {}·{} + {}", rest, q, divisor, r);
            digits.push(digit(r));
            rest = q;
        }
    }

    digits.resize(digits.len().max(width.unwrap_or(1) as usize), "0".into());
    digits.reverse();
    let sign = if n.is_negative() && width.is_none() { "-" } else { "" };
    let written = format!("{sign}{}", digits.join(if base <= 36 { "" } else { " " }));
    conclusion!(observer, "In base ${}$, the number ${}$ is written {}.", divisor, n, written);
    Ok(written)
}

/// n mod baseʷⁱᵈᵗʰ, if n fits in `width` digits with a sign.
fn complement(n: &BigInt, base: u32, width: u32, observer: &mut dyn Observer) -> Result<BigInt> {
    if width == 0 || u64::from(width) * u64::from(base.ilog2()) > 65_600 {
        return Err(mistake(
            format!(
                "the width must be from 1 digit up to the limit of 65,536 bits, and {width} \
                 digits is not"
            ),
            "choose another width",
        ));
    }
    let range = BigInt::from(base).pow(width);
    let (least, most) = (-(&range / 2u8), (&range - 1u8) / 2u8);
    if *n < least || *n > most {
        let reason = format!(
            "{} does not fit: with a sign, {width} digits hold the numbers from {} to {}",
            brief(n),
            brief(&least),
            brief(&most)
        );
        return Err(mistake(
            reason,
            Advice::set(Setting::WIDTH, (n.abs() * 2u8).bits().div_ceil(base.ilog2().into())),
        ));
    }
    if n.is_negative() {
        note!(observer, "There is no minus sign. A negative number is written as its complement:");
        equation!(
            observer,
            "{}^{} + {} = {}",
            BigInt::from(base),
            BigInt::from(width),
            n,
            (&range + n)
        );
    }
    Ok(n.mod_floor(&range))
}
