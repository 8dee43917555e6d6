//! Finds which of the facts that hold in the tests the validator enforces.

use super::prober::{Prober, can_generate, small_inputs, spec};
use crate::infer::describe::draft::{Draft, Source};
use crate::infer::describe::facts::{Fact, holds};
use crate::infer::describe::lines::Lines;
use crate::infer::describe::write;
use crate::model::Result;
use crate::spec::Size;

const MAX_ADDED_FACTS: usize = 6;
/// A fact is dropped if the validator accepts this many inputs that break it, and rejects none.
const BREAKING_INPUTS: usize = 5;
const MAX_SEARCHED_INPUTS: u64 = 80;
/// A list of words is added only if it mends this share of the invalid inputs.
const LIST_GAIN: f64 = 0.25;
/// The tests may stay a little below a real cap, so a cap is tried at this many times their most.
const CAP_FACTOR: i128 = 3;

/// Returns for each of `facts` whether the input breaks it.
fn broken<'f>(draft: &Draft<'_>, input: &[u8], facts: impl Iterator<Item = &'f Fact>) -> Vec<bool> {
    let lines = Lines::new(input.to_vec());
    let table = draft.survey.table(&lines);
    facts
        .map(|fact| {
            table
                .as_ref()
                .is_some_and(|table| !holds(fact, draft.survey, table))
        })
        .collect()
}

fn valid_share(verdicts: &[(Vec<u8>, bool)]) -> f64 {
    verdicts.iter().filter(|(_, is_valid)| *is_valid).count() as f64 / verdicts.len().max(1) as f64
}

impl Prober<'_> {
    /// States, one by one, the facts that rejected inputs break and accepted ones do not.
    pub(super) fn add_demanded_facts(&mut self, draft: &mut Draft<'_>) -> Result<()> {
        let (mut trial, mut verdicts) = (draft.clone(), self.evidence(draft)?);
        let mut best_share = valid_share(&verdicts);
        for _ in 0..MAX_ADDED_FACTS {
            let mut suspects = suspects(&trial, &verdicts).into_iter();
            let Some((index, next)) = suspects.find_map(|it| Some((it, with_fact(&trial, it)?)))
            else {
                break;
            };
            (verdicts, trial) = (self.evidence(&next)?, next);
            // A list of the tests' own words forbids so much that a lucky input must not decide.
            let is_list = matches!(trial.findings[index].fact, Fact::Listed(_));
            let least_gain = if is_list {
                LIST_GAIN * (1.0 - best_share)
            } else {
                0.0
            };
            if valid_share(&verdicts) > best_share + least_gain {
                best_share = valid_share(&verdicts);
                draft.clone_from(&trial);
            }
        }
        self.lacks_a_rule = best_share < 0.5;
        Ok(())
    }

    fn evidence(&mut self, draft: &Draft<'_>) -> Result<Vec<(Vec<u8>, bool)>> {
        let earlier = self.earlier_verdicts(draft);
        Ok([earlier, self.verdicts(draft)?].concat())
    }

    pub(super) fn drop_needless_facts(&mut self, draft: &mut Draft<'_>) -> Result<()> {
        let mut untried: Vec<usize> = (0..draft.findings.len()).collect();
        untried
            .retain(|index| draft.findings[*index].is_stated && !draft.findings[*index].is_certain);
        // A fact that another implies can be broken only after that one has gone.
        loop {
            let before = untried.len();
            for index in std::mem::take(&mut untried) {
                match self.is_needless(draft, index)? {
                    Some(is_needless) => draft.findings[index].is_stated = !is_needless,
                    None => untried.push(index),
                }
            }
            if untried.len() == before {
                return Ok(());
            }
        }
    }

    /// Returns `None` if no inputs were found that break the fact.
    fn is_needless(&mut self, draft: &Draft<'_>, index: usize) -> Result<Option<bool>> {
        let mut without = draft.clone();
        without.findings[index].is_stated = false;
        let fact = &draft.findings[index].fact;
        let has_effect = write::text(&without) != write::text(draft);
        if !self.has_budget() || !has_effect {
            return Ok(None);
        }
        if let Fact::Cap { quantity, limit } = *fact {
            let far_beyond = Fact::Cap {
                quantity,
                limit: limit.saturating_mul(CAP_FACTOR),
            };
            return self.accepts_beyond(&without, &far_beyond).map(Some);
        }
        let breaks = |input: &Vec<u8>| broken(draft, input, [fact].into_iter()) == [true];
        let mut accepted = 0;
        for input in small_inputs(&without, MAX_SEARCHED_INPUTS)
            .filter(breaks)
            .take(BREAKING_INPUTS)
        {
            if !self.accepts(&input)? {
                return Ok(Some(false));
            }
            accepted += 1;
        }
        Ok((accepted == BREAKING_INPUTS).then_some(true))
    }

    /// Whether the validator accepts the first of ever larger inputs that breaks a cap.
    fn accepts_beyond(&mut self, draft: &Draft<'_>, cap: &Fact) -> Result<bool> {
        let Some(spec) = spec(draft) else {
            return Ok(false);
        };
        for (seed, percent) in (0..).zip([50, 60, 70, 80, 90, 100, 100, 100]) {
            let input = self.input(&spec, seed, Size::percent(percent), 0);
            if let Some(input) = input.filter(|it| broken(draft, it, [cap].into_iter()) == [true]) {
                return self.accepts(&input);
            }
        }
        Ok(false)
    }
}

/// Returns the unstated facts that may explain the rejections, the likeliest first.
fn suspects(draft: &Draft<'_>, verdicts: &[(Vec<u8>, bool)]) -> Vec<usize> {
    let rejected = verdicts.iter().filter(|(_, is_valid)| !is_valid).count();
    // For each fact, how many rejected and how many accepted inputs break it.
    let mut counts = vec![[0; 2]; draft.findings.len()];
    for (input, is_valid) in verdicts.iter().filter(|_| rejected > 0) {
        let broken = broken(draft, input, draft.findings.iter().map(|it| &it.fact));
        for (count, is_broken) in counts.iter_mut().zip(broken) {
            count[usize::from(*is_valid)] += usize::from(is_broken);
        }
    }
    let explains = |index: &usize| {
        let [by_rejected, by_accepted] = counts[*index];
        !draft.findings[*index].is_stated
            && by_accepted == 0
            && by_rejected > 0
            && 4 * by_rejected >= rejected
    };
    let mut suspects: Vec<usize> = (0..counts.len()).filter(explains).collect();
    // A list of the tests' own words explains any rejection, and allows almost nothing new.
    let merit = |index: &usize| {
        let finding = &draft.findings[*index];
        (
            !matches!(finding.fact, Fact::Listed(_) | Fact::Cap { .. }),
            counts[*index][0],
            (finding.bits * 10.0) as u64,
        )
    };
    suspects.sort_by_key(|index| std::cmp::Reverse(merit(index)));
    suspects
}

/// Returns the draft with one more fact, if that can be written and still allows inputs to be made.
fn with_fact<'a>(draft: &Draft<'a>, index: usize) -> Option<Draft<'a>> {
    let mut with = draft.clone();
    with.findings[index].is_stated = true;
    // What looked like a limit of the field may have been this fact.
    let high = &mut with.ranges[draft.findings[index].fact.ids()[0]].high;
    if high.source == Source::Limit {
        high.source = Source::Accepted;
    }
    (write::text(&with) != write::text(draft) && can_generate(&with)).then_some(with)
}
