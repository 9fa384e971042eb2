//! Collecting the steps of a calculation. If there are too many, those in the middle are left out.

use super::{Style, render};
use crate::working::{Observer, Radix, Step, Value};
use std::collections::VecDeque;

/// Even a complete working stops growing at this many bits of numbers, to stay within memory.
const MAX_BITS: u64 = 1 << 29;

/// An [`Observer`] that keeps steps for rendering.
#[derive(Clone, Debug)]
pub struct Working {
    /// The steps before the last heading.
    finished: Excerpt,
    /// The steps since the last heading.
    section: Excerpt,
}

/// The first `head` and the last `tail` of any number of steps.
#[derive(Clone, Debug, Default)]
struct Excerpt {
    head: usize,
    tail: usize,
    first: Vec<Step>,
    /// Roughly how many bits of memory `first` takes.
    bits: u64,
    /// How many steps were dropped between `first` and `last`.
    omitted: usize,
    last: VecDeque<Step>,
}

impl Excerpt {
    fn new(head: usize, tail: usize) -> Self {
        Self { head, tail, ..Self::default() }
    }

    fn push(&mut self, step: Step) {
        if self.first.len() < self.head && self.bits < MAX_BITS {
            self.bits += approximate_bits(&step);
            return self.first.push(step);
        }
        self.last.push_back(step);
        if self.last.len() > self.tail {
            // The dropped step may itself stand for many omitted ones.
            self.omitted +=
                if let Some(Step::Omitted(count)) = self.last.pop_front() { count } else { 1 };
        }
    }

    fn into_steps(self) -> impl Iterator<Item = Step> {
        self.first
            .into_iter()
            .chain((self.omitted > 0).then_some(Step::Omitted(self.omitted)))
            .chain(self.last)
    }
}

/// Roughly the bits of memory that a step takes.
fn approximate_bits(step: &Step) -> u64 {
    let values = match step {
        Step::Heading(line) | Step::Note(line) | Step::Equation(line, _) => &line.values[..],
        Step::Row(_, cells) => cells,
        _ => &[],
    };
    values.iter().map(|value| if let Value::Number(x) = value { x.bits() } else { 0 }).sum::<u64>()
        + 512
}

impl Working {
    /// Keeps up to 100 steps under one heading and 500 in all, and leaves out the middle beyond that.
    pub fn new() -> Self {
        Self { finished: Excerpt::new(300, 200), section: Excerpt::new(60, 40) }
    }

    /// Keeps every step, up to about a million of them or 64 MiB of numbers.
    pub fn complete() -> Self {
        Self { finished: Excerpt::new(usize::MAX, 200), section: Excerpt::new(usize::MAX, 40) }
    }

    /// The steps that were kept, with [`Step::Omitted`] in place of the others.
    pub fn steps(&self) -> Vec<Step> {
        let mut all = self.clone();
        all.end_section();
        all.finished.into_steps().collect()
    }

    /// The working as a document that ends with the lines of `answer`, if there are any.
    pub fn render(&self, style: Style, radix: Radix, answer: &str) -> String {
        render::document(&self.steps(), style, radix, answer)
    }

    fn end_section(&mut self) {
        let next = Excerpt::new(self.section.head, self.section.tail);
        std::mem::replace(&mut self.section, next)
            .into_steps()
            .for_each(|step| self.finished.push(step));
    }
}

impl Default for Working {
    fn default() -> Self {
        Self::new()
    }
}

impl Observer for Working {
    fn step(&mut self, step: Step) {
        if let Step::Heading(_) = step {
            self.end_section();
        }
        self.section.push(step);
    }
}
