//! Keeps, for each size of input, the one that takes each branch most often, and one for each kind of answer.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::profile::{AnswerKind, Profile, bits};

/// Counts up to this one all have levels of their own. Above it, a doubling has half as many levels.
const EXACT_COUNT: u128 = 8;
/// An input costs as much again as the start of a program for each so many bytes, and branches taken.
const BYTES_PER_START: f64 = 512.0;
const BRANCHES_PER_START: f64 = 50_000.0;

/// Something that an input can have more or less of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Measure {
    Branch(usize),
    Answer(AnswerKind),
    AnswerValue,
    AnswerLength,
}

/// How much an input has of each measure.
pub(super) struct Levels {
    /// Each class has inputs about four times as large as the one before.
    size_class: u32,
    /// A measure at level 0 is left out.
    levels: Vec<(Measure, u32)>,
    /// About how long a run takes, in starts of a program.
    cost: f64,
}

impl Levels {
    pub(super) fn new(input: &[u8], answer: &[u8], branch_counts: &[u32]) -> Self {
        let profile = Profile::new(input, answer);
        let counts = branch_counts.iter().map(|it| u128::from(*it));
        let branches = (0..).map(Measure::Branch).zip(counts.clone());
        let answer = [
            (Measure::Answer(AnswerKind::of(answer)), 1),
            (Measure::AnswerValue, profile.answer),
            (Measure::AnswerLength, answer.len() as u128 / 4),
        ];
        let present = branches.chain(answer).filter(|(_, count)| *count > 0);
        Self {
            size_class: bits(profile.size).max(3).div_ceil(2),
            levels: present.map(|(it, count)| (it, level(count))).collect(),
            cost: 1.0
                + input.len() as f64 / BYTES_PER_START
                + counts.sum::<u128>() as f64 / BRANCHES_PER_START,
        }
    }
}

/// Grows with the logarithm of a count, so that a large count must grow clearly to make a record.
fn level(count: u128) -> u32 {
    let halvings = bits(count).saturating_sub(bits(EXACT_COUNT - 1));
    (count >> halvings) as u32 + halvings * EXACT_COUNT as u32 / 2
}

struct Record {
    level: u32,
    holder: usize,
    cost: f64,
}

/// Inputs are known by numbers that the caller gives them.
#[derive(Default)]
pub(super) struct Records {
    best: BTreeMap<(u32, Measure), Record>,
    /// How many of the inputs that were tried have a measure at all.
    input_counts: BTreeMap<Measure, u32>,
}

impl Records {
    pub(super) fn count(&mut self, input: &Levels) {
        for (measure, _) in &input.levels {
            *self.input_counts.entry(*measure).or_default() += 1;
        }
    }

    /// Returns the measures in which an input would set a record, with their levels.
    fn beaten_by<'a>(&'a self, input: &'a Levels) -> impl Iterator<Item = (Measure, u32)> {
        input.levels.iter().copied().filter(|(measure, level)| {
            let record = self.best.get(&(input.size_class, *measure));
            record.is_none_or(|it| it.level < *level)
        })
    }

    pub(super) fn would_fall_to(&self, input: &Levels) -> bool {
        self.beaten_by(input).next().is_some()
    }

    /// Returns whether the input has set a record.
    pub(super) fn offer(&mut self, holder: usize, input: &Levels) -> bool {
        let beaten = Vec::from_iter(self.beaten_by(input));
        for &(measure, level) in &beaten {
            let record = Record {
                level,
                holder,
                cost: input.cost,
            };
            self.best.insert((input.size_class, measure), record);
        }
        !beaten.is_empty()
    }

    /// Draws the holder of a record. It favours measures that few inputs have, and inputs that cost little.
    pub(super) fn draw(&self, rng: &mut Rng) -> Option<usize> {
        let weighted = self.best.iter().map(|((_, measure), record)| {
            let input_count = self.input_counts.get(measure).copied().unwrap_or(1);
            (
                record.holder,
                1.0 / f64::from(input_count).sqrt() / record.cost,
            )
        });
        let mut left = rng.f64() * weighted.clone().map(|(_, weight)| weight).sum::<f64>();
        let mut drawn = weighted.skip_while(|(_, weight)| {
            left -= weight;
            left > 0.0
        });
        drawn.next().map(|(holder, _)| holder)
    }

    pub(super) fn is_held_by(&self, holder: usize) -> bool {
        self.best.values().any(|it| it.holder == holder)
    }
}
