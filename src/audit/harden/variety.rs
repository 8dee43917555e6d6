//! Chooses extra tests, against the bugs that none of the known programs has.
//!
//! Some are extremes or boundaries. The others differ as much as possible in their features.

use std::collections::HashMap;

use super::offers::Offer;
use super::pooled::Source;
use super::profile::{AnswerKind, bits};
use crate::audit::stress::tester::InputTester;
use crate::spec::Coverage;

/// The inputs and answers of the extra tests may take this much together.
const MAX_TOTAL_BYTES: usize = 64 << 20;
/// One extra test in this many is an extreme.
const EXTREME_PERIOD: usize = 4;
/// Of the others, one in this many is a boundary.
const BOUNDARY_PERIOD: usize = 3;
/// An answer is common if more than one input in this many has it. It is then often a default, such
/// as `NO`, that a wrong program prints too. So only one turn in this many goes to such an input.
const COMMON_PERIOD: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Feature {
    /// A program's number, and whether it fails.
    Outcome(usize, bool),
    /// A branch, the bits of how often it is taken, and whether the answer is a common one.
    Branch(usize, u32, bool),
    Path(u64),
    Bound(usize),
    SizeBits(u32),
    Answer(AnswerKind),
}

pub(super) struct Variety<'a> {
    offers: &'a [Offer<'a>],
    /// These two have one entry for each offer. Features are numbered from 0.
    features: Vec<Vec<usize>>,
    has_common_answer: Vec<bool>,
    feature_count: usize,
}

impl<'a> Variety<'a> {
    pub(super) fn new(tester: &InputTester<'_>, offers: &'a [Offer<'a>]) -> Self {
        let answers = offers.iter().map(|offer| &offer.input.solved.answer);
        let mut answer_counts: HashMap<&Vec<u8>, usize> = HashMap::new();
        (answers.clone()).for_each(|it| *answer_counts.entry(it).or_default() += 1);
        let is_common = |answer| answer_counts[answer] * COMMON_PERIOD > offers.len();
        let has_common_answer = Vec::from_iter(answers.map(is_common));
        let mut numbers = HashMap::new();
        let mut number = |feature| {
            let next = numbers.len();
            *numbers.entry(feature).or_insert(next)
        };
        let features = (offers.iter().zip(&has_common_answer))
            .map(|(offer, is_common)| features(tester, offer, *is_common))
            .map(|own| own.into_iter().map(&mut number).collect())
            .collect();
        Self {
            offers,
            features,
            has_common_answer,
            feature_count: numbers.len(),
        }
    }

    /// Returns up to `count` offers that are not among the `taken`.
    pub(super) fn choose(
        &self,
        taken: &[usize],
        is_allowed: impl Fn(usize) -> bool,
        count: usize,
    ) -> Vec<usize> {
        let (mut chosen, mut room_bytes) = (taken.to_vec(), MAX_TOTAL_BYTES);
        let bytes = |index: usize| {
            let solved = &self.offers[index].input.solved;
            solved.input.bytes.len() + solved.answer.len()
        };
        let (mut worths, mut counted) = (vec![1.0; self.feature_count], 0);
        for turn in 0..count {
            // A feature is worth half as much each time that another test has it.
            for feature in chosen[counted..].iter().flat_map(|it| &self.features[*it]) {
                worths[*feature] /= 2.0;
            }
            counted = chosen.len();
            let open = (0..self.offers.len()).filter(|index| {
                is_allowed(*index) && !chosen.contains(index) && bytes(*index) <= room_bytes
            });
            let is_due = |index: &usize| match self.offers[*index].input.source {
                Source::Extreme(_) => turn % EXTREME_PERIOD == 0,
                Source::Boundary => {
                    turn % EXTREME_PERIOD != 0
                        && (turn - turn / EXTREME_PERIOD) % BOUNDARY_PERIOD == 1
                }
                Source::Case | Source::Evolved => false,
            };
            let merit = |index: &usize| {
                let gain: f64 = self.features[*index].iter().map(|it| worths[*it]).sum();
                let is_in_turn = self.has_common_answer[*index] == (turn % COMMON_PERIOD == 0);
                // The bits of a float that is not negative are in its order.
                (is_in_turn, gain.to_bits())
            };
            let varied = || open.clone().rev().max_by_key(merit);
            let Some(best) = open.clone().find(is_due).or_else(varied) else {
                break;
            };
            room_bytes -= bytes(best);
            chosen.push(best);
        }
        chosen.split_off(taken.len())
    }
}

fn features(tester: &InputTester<'_>, offer: &Offer<'_>, has_common_answer: bool) -> Vec<Feature> {
    let (input, bytes) = (offer.input, &offer.input.solved.input.bytes);
    let mut features = vec![
        Feature::SizeBits(bits(input.profile.size)),
        Feature::Answer(AnswerKind::of(&input.solved.answer)),
    ];
    let outcomes = offer.outcomes.iter();
    features.extend(outcomes.map(|(program, fails)| Feature::Outcome(*program, *fails)));
    let branch =
        |(at, count): (usize, &u32)| Feature::Branch(at, bits((*count).into()), has_common_answer);
    if let Some(trace) = &input.trace {
        features.extend(trace.branch_counts.iter().enumerate().map(branch));
        features.push(Feature::Path(trace.path()));
    }
    let mut coverage = Coverage::default();
    if let Some(spec) = tester.spec().filter(|_| input.is_small())
        && spec.validate(bytes, &[], &mut coverage).is_ok()
    {
        features.extend(coverage.bounds().map(Feature::Bound));
    }
    features
}
