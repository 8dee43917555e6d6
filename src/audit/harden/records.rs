//! Keeps, for each size of input, the one that has most of each measure.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::profile::{AnswerKind, Profile, bits};
use crate::audit::mutate::Trace;

/// Beyond this count a branch sets no record. Such records go to inputs that repeat one line.
const MAX_BRANCH_COUNT: u32 = 16;
/// An input may take this many times as many branches in all as is usual.
const USUAL_FACTOR: u64 = 16;
/// An input costs as much again as the start of a program for each so many bytes, and branches taken.
const BYTES_PER_START: f64 = 512.0;
const BRANCHES_PER_START: u64 = 50_000;

/// Something that an input can have more or less of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Measure {
    Branch(usize),
    /// An input has one path, so the first input with a new path sets a record.
    Path(u64),
    Sequences,
    /// It grows more with a further branch than with the same branch again.
    Breadth,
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
    branch_total: u64,
    /// About how long a run takes, in starts of a program.
    cost: f64,
}

impl Levels {
    pub(super) fn new(input: &[u8], answer: &[u8], trace: &Trace) -> Self {
        let (profile, counts) = (Profile::new(input, answer), trace.branch_counts.iter());
        let breadth = counts.clone().map(|it| f64::from(*it).ln_1p().ln_1p());
        let capped = counts.map(|it| level((*it).min(MAX_BRANCH_COUNT).into(), 0.2));
        let branches = (0..).map(Measure::Branch).zip(capped);
        let others = [
            (Measure::Path(trace.path()), 1),
            (Measure::Sequences, level(trace.sequence_count.into(), 0.02)),
            (Measure::Breadth, level(breadth.sum(), 0.005)),
            (Measure::Answer(AnswerKind::of(answer)), 1),
            (Measure::AnswerValue, level(profile.answer as f64, 0.2)),
            (Measure::AnswerLength, level((answer.len() / 4) as f64, 0.2)),
        ];
        let branch_total = trace.total();
        Self {
            size_class: bits(profile.size).max(3).div_ceil(2),
            levels: branches.chain(others).filter(|(_, it)| *it > 0).collect(),
            branch_total,
            cost: 1.0
                + input.len() as f64 / BYTES_PER_START
                + branch_total as f64 / BRANCHES_PER_START as f64,
        }
    }
}

/// An amount reaches the next level when it has grown by about the share `step`.
fn level(amount: f64, step: f64) -> u32 {
    (amount.ln_1p() / step) as u32
}

struct Record {
    level: u32,
    holder: usize,
    cost: f64,
}

/// Inputs are known by numbers that the caller gives them.
pub(super) struct Records {
    /// An input that takes more branches sets no record. One large number in it would set most.
    max_branch_total: u64,
    best: BTreeMap<(u32, Measure), Record>,
    /// How many of the inputs that were tried have a measure at all.
    input_counts: BTreeMap<Measure, u32>,
}

impl Records {
    /// `usual` are the traces of inputs that were not edited.
    pub(super) fn new<'a>(usual: impl Iterator<Item = &'a Trace>) -> Self {
        let mut totals = Vec::from_iter(usual.map(Trace::total));
        totals.sort_unstable();
        let median = totals.get(totals.len() / 2).copied().unwrap_or(0);
        Self {
            max_branch_total: (median * USUAL_FACTOR).max(BRANCHES_PER_START),
            best: BTreeMap::new(),
            input_counts: BTreeMap::new(),
        }
    }

    pub(super) fn count(&mut self, input: &Levels) {
        for (measure, _) in &input.levels {
            *self.input_counts.entry(*measure).or_default() += 1;
        }
    }

    /// Returns the measures in which an input would set a record, with their levels.
    fn beaten_by<'a>(&'a self, input: &'a Levels) -> impl Iterator<Item = (Measure, u32)> {
        input.levels.iter().copied().filter(|(measure, level)| {
            let record = self.best.get(&(input.size_class, *measure));
            input.branch_total <= self.max_branch_total && record.is_none_or(|it| it.level < *level)
        })
    }

    pub(super) fn would_take(&self, input: &Levels) -> bool {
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
        // Nearly every input has these two, so they need turns of their own.
        let only = match rng.u32(0..20) {
            0..5 => Some(Measure::Sequences),
            5..8 => Some(Measure::Breadth),
            _ => None,
        };
        let only = only.filter(|it| self.input_counts.contains_key(it));
        let open =
            (self.best.iter()).filter(|((_, measure), _)| only.is_none_or(|it| it == *measure));
        let weighted = open.map(|((_, measure), record)| {
            let input_count = self.input_counts.get(measure).copied().unwrap_or(1);
            let weight = 1.0 / f64::from(input_count).sqrt() / record.cost;
            (record.holder, weight)
        });
        let mut left = rng.f64() * weighted.clone().map(|(_, weight)| weight).sum::<f64>();
        let mut drawn = weighted.skip_while(|(_, weight)| {
            left -= weight;
            left > 0.0
        });
        drawn.next().map(|(holder, _)| holder)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(input: &str, branch_counts: [u32; 2]) -> Levels {
        let trace = Trace {
            branch_counts: branch_counts.to_vec(),
            sequence_count: 3,
        };
        Levels::new(input.as_bytes(), b"NO\n", &trace)
    }

    #[test]
    fn a_record_needs_a_new_branch_a_higher_count_or_another_size() {
        let mut records = Records::new([].iter());
        assert!(records.offer(0, &levels("1 2", [2, 0])));
        assert!(!records.would_take(&levels("3 4", [2, 0])));
        assert!(!records.would_take(&levels("3 4", [1, 0])));
        assert!(records.would_take(&levels("3 4", [4, 0])));
        assert!(records.would_take(&levels("3 4", [1, 1])));
        assert!(records.would_take(&levels(&"1 ".repeat(40), [1, 0])));
        assert!(!records.would_take(&levels("3 4", [1_000_000, 1])));
    }

    #[test]
    fn the_holder_of_a_rare_branch_is_drawn_most() {
        let (mut records, rng) = (Records::new([].iter()), &mut Rng::with_seed(1));
        assert_eq!(records.draw(rng), None);
        let inputs = [levels("1", [9, 0]), levels("2", [0, 1])];
        (0..500).for_each(|_| records.count(&inputs[0]));
        records.count(&inputs[1]);
        assert!(records.offer(0, &inputs[0]) && records.offer(1, &inputs[1]));
        let rare = (0..1000).filter(|_| records.draw(rng) == Some(1)).count();
        assert!((500..700).contains(&rare), "{rare}");
    }
}
