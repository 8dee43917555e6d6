//! Chooses extra tests, against the bugs that none of the known programs has.
//!
//! Some are extremes or boundaries. The others differ as much as possible in which mutants they catch, in the
//! bounds that they reach, in their size and in their kind of answer.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::offers::Offer;
use super::pool::SMALL_BYTES;
use super::profile::magnitude;
use crate::audit::stress::tester::InputTester;
use crate::spec::Coverage;

/// The inputs and answers of the extra tests may take this much together.
const MAX_TOTAL_BYTES: usize = 64 << 20;
/// One extra test in this many is an extreme.
const EXTREME_PERIOD: usize = 3;
/// Of the others, one in this many is a boundary.
const BOUNDARY_PERIOD: usize = 3;
/// An answer is common if more than one input in this many has it. It is then often a default, such
/// as `NO`, that a wrong program prints too.
const COMMON_PERIOD: usize = 5;
/// Of the different sizes that inputs have, one in this many is tiny, up to so many words.
const TINY_PERIOD: usize = 4;
const MAX_TINY_WORDS: usize = 16;
/// One turn in this many is open to dull inputs.
const OPEN_PERIOD: usize = 5;
/// A longer word in an answer is data, and not a verdict such as `impossible`.
const MAX_WORD_BYTES: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Feature<'a> {
    /// A program's number, and whether it fails.
    Outcome(usize, bool),
    Bound(usize),
    SizeBits(u32),
    /// The sign of the answer's first number, and about how many bits it has.
    AnswerNumber(bool, u32),
    AnswerWord(&'a [u8]),
}

pub(super) struct Variety<'a> {
    offers: &'a [Offer<'a>],
    /// These have one entry for each offer.
    features: Vec<Vec<Feature<'a>>>,
    /// Whether it has a common answer, or is so small that few bugs have room to show.
    is_dull: Vec<bool>,
}

impl<'a> Variety<'a> {
    pub(super) fn new(tester: &InputTester<'_>, offers: &'a [Offer<'a>]) -> Self {
        let features = offers.iter().map(|offer| features(tester, offer)).collect();
        let answers = offers.iter().map(|offer| &offer.input.solved.answer);
        let mut counts: HashMap<&Vec<u8>, usize> = HashMap::new();
        answers
            .clone()
            .for_each(|it| *counts.entry(it).or_default() += 1);
        let mut sizes = Vec::from_iter(offers.iter().map(|it| it.input.profile.word_count));
        sizes.sort_unstable();
        sizes.dedup();
        // Inputs that all have as many words are all large enough.
        let least = sizes
            .get(sizes.len() / TINY_PERIOD)
            .map_or(0, |it| MAX_TINY_WORDS.min(*it));
        let is_dull = |(offer, answer): (&Offer<'_>, _)| {
            counts[answer] * COMMON_PERIOD > offers.len() || offer.input.profile.word_count < least
        };
        let is_dull = offers.iter().zip(answers).map(is_dull).collect();
        Self {
            offers,
            features,
            is_dull,
        }
    }

    /// Returns up to `count` offers that are not among the `taken`.
    pub(super) fn choose(
        &self,
        taken: &[usize],
        is_allowed: impl Fn(usize) -> bool,
        count: usize,
    ) -> Vec<usize> {
        let mut uses: HashMap<Feature<'_>, u32> = HashMap::new();
        let (mut chosen, mut room_bytes) = (taken.to_vec(), MAX_TOTAL_BYTES);
        let bytes = |index: usize| {
            let solved = &self.offers[index].input.solved;
            solved.input.bytes.len() + solved.answer.len()
        };
        let mut counted = 0;
        for turn in 0..count {
            for feature in chosen[counted..].iter().flat_map(|it| &self.features[*it]) {
                *uses.entry(*feature).or_default() += 1;
            }
            counted = chosen.len();
            let open = (0..self.offers.len()).filter(|index| {
                is_allowed(*index) && !chosen.contains(index) && bytes(*index) <= room_bytes
            });
            // A feature is worth half as much each time that another test has it.
            let worth = |feature| {
                (1_u64 << 40)
                    .checked_shr(*uses.get(feature).unwrap_or(&0))
                    .unwrap_or(0)
            };
            let gain =
                |index: &usize| Reverse(self.features[*index].iter().map(worth).sum::<u64>());
            let is_due = |index: &usize| {
                let input = self.offers[*index].input;
                match turn % EXTREME_PERIOD {
                    0 => input.extreme.is_some(),
                    _ => input.is_boundary && (turn - turn / EXTREME_PERIOD) % BOUNDARY_PERIOD == 1,
                }
            };
            let is_dull = |index: &usize| self.is_dull[*index] && turn % OPEN_PERIOD != 0;
            let varied = || open.clone().min_by_key(|it| (is_dull(it), gain(it)));
            let Some(best) = open.clone().find(is_due).or_else(varied) else {
                break;
            };
            room_bytes -= bytes(best);
            chosen.push(best);
        }
        chosen.split_off(taken.len())
    }
}

fn features<'a>(tester: &InputTester<'_>, offer: &Offer<'a>) -> Vec<Feature<'a>> {
    let (solved, bits) = (&offer.input.solved, |number: u128| {
        u128::BITS - number.leading_zeros()
    });
    let outcomes = offer
        .outcomes
        .iter()
        .map(|(program, fails)| Feature::Outcome(*program, *fails));
    let mut features = Vec::from_iter(outcomes);
    features.push(Feature::SizeBits(bits(offer.input.profile.size)));
    let mut coverage = Coverage::default();
    if let Some(spec) = tester
        .spec()
        .filter(|_| solved.input.bytes.len() <= SMALL_BYTES)
        && spec
            .validate(&solved.input.bytes, &[], &mut coverage)
            .is_ok()
    {
        features.extend(coverage.bounds().map(Feature::Bound));
    }
    let first = solved
        .answer
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default();
    features.extend(match magnitude(first) {
        Some(number) => Some(Feature::AnswerNumber(
            first[0] == b'-',
            bits(bits(number).into()),
        )),
        None => (first.len() <= MAX_WORD_BYTES).then_some(Feature::AnswerWord(first)),
    });
    features
}
