//! The gcd of each of many numbers with the product of the others, in less than quadratic time
//! (Bernstein 2004; Heninger, Durumeric, Wustrow and Halderman 2012).
//!
//! Let P be the product of all, and S = Σ P/nᵢ. Then S ≡ P/nᵢ (mod nᵢ), since nᵢ divides every
//! other term.
//! A product tree builds P and S together, and a remainder tree takes S down to each nᵢ.

use crate::math::{BigUint, QuickGcd};
use crate::runtime::threads;

/// For each number, its gcd with the product of all the others. Needs numbers above 1.
pub(super) fn with_the_others(numbers: &[&BigUint]) -> Vec<BigUint> {
    let mut products = vec![numbers.iter().map(|&n| n.clone()).collect::<Vec<_>>()];
    let mut sums = vec![BigUint::from(1u8); numbers.len()];
    while let Some(level) = products.last().filter(|_| sums.len() > 1) {
        // Over two subtrees, P = P₁·P₂ and S = S₁·P₂ + S₂·P₁. A node with no sibling moves up as it is.
        let indices: Vec<_> = (0..level.len()).collect();
        let terms = threads::map(&indices, |&i| {
            level.get(i ^ 1).map_or(sums[i].clone(), |sibling| &sums[i] * sibling)
        });
        sums = terms.chunks(2).map(|pair| pair.iter().sum()).collect();
        // The product at the root is never needed.
        if sums.len() > 1 {
            products.push(threads::map(&level.chunks(2).collect::<Vec<_>>(), |pair| {
                pair.iter().product()
            }));
        }
    }
    let mut remainders = sums;
    while let Some(level) = products.pop() {
        remainders = threads::map(&level.iter().enumerate().collect::<Vec<_>>(), |&(i, node)| {
            &remainders[i / 2] % node
        });
    }
    threads::map(&numbers.iter().zip(remainders).collect::<Vec<_>>(), |(n, remainder)| {
        n.quick_gcd(remainder)
    })
}
