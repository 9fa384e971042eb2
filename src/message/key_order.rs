//! The order in which to try many keys on many messages.
//!
//! A message may name its recipient in a way that a bare key does not show, such as by a certificate's
//! serial number. Then the keys must be tried one by one, but only the first time that the name is met.
//! This is only an order: every key still gets its turn.

use crate::runtime::threads;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Mutex;

#[derive(Default)]
pub struct KeyOrder {
    hasher: RandomState,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    /// From the hash of a name, which may be long, to the index of a key.
    by_name: HashMap<u64, usize>,
    last_used: usize,
}

impl KeyOrder {
    /// The indices of `count` keys, with the likeliest first, for a message that has these names.
    pub fn for_names(&self, names: &[Vec<u8>], count: usize) -> Vec<usize> {
        let known = threads::lock(&self.known);
        let named = self.named(&known, names);
        let mut order: Vec<_> = (0..count).collect();
        order.sort_by_key(|index| (!named.contains(index), *index != known.last_used));
        order
    }

    /// Notes that one of `names` stands for the key at `index`.
    pub fn remember(&self, names: &[Vec<u8>], index: usize) {
        let mut known = threads::lock(&self.known);
        known.last_used = index;
        // If one of the names led to this key, the others are somebody else's.
        if !self.named(&known, names).contains(&index) {
            known.by_name.extend(names.iter().map(|name| (self.hasher.hash_one(name), index)));
        }
    }

    fn named(&self, known: &Known, names: &[Vec<u8>]) -> Vec<usize> {
        let key_for = |name| known.by_name.get(&self.hasher.hash_one(name)).copied();
        names.iter().filter_map(key_for).collect()
    }
}

#[test]
fn a_known_name_comes_first_and_then_the_key_that_was_used_last() {
    let (order, [alice, bob, carol]) = (KeyOrder::default(), [b"a", b"b", b"c"].map(Vec::from));
    order.remember(std::slice::from_ref(&alice), 3);
    order.remember(std::slice::from_ref(&bob), 1);
    order.remember(&[alice.clone(), bob.clone()], 1);
    assert_eq!(order.for_names(&[alice], 4), [3, 1, 0, 2]);
    assert_eq!(order.for_names(&[carol], 4), [1, 0, 2, 3]);
}
