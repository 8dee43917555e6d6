//! Chooses the new tests and adds them. A test that would harm the pack is replaced by another.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::accepted::Accepted;
use super::cover::greedy_cover;
use super::gaps::Gap;
use super::groups::Groups;
use super::offers::{Goal, Offer};
use super::pooled::Source;
use super::recheck::Validation;
use super::report::{HardenReport, NewTest};
use super::variety::Variety;
use super::write::{self, PackWriter, TestCopy};
use crate::audit::stress::tester::InputTester;
use crate::judge::Judge;
use crate::model::{Result, text};

/// Refused tests are replaced this many times.
const MAX_CHOICES: usize = 6;
/// `validate` shows one failed test for each solution, so it may need many turns.
const MAX_VALIDATIONS: usize = 12;

pub(super) struct Chooser<'a> {
    judge: &'a Judge,
    offers: &'a [Offer<'a>],
    gaps: &'a [Gap],
    variety: Variety<'a>,
    extra_count: usize,
    accepted: Accepted<'a>,
    /// The offers that the accepted solutions pass.
    passed: BTreeSet<usize>,
    /// The offers that must not become tests, each with the reason.
    refused: BTreeMap<usize, String>,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(
        judge: &'a Judge,
        tester: &'a InputTester<'a>,
        offers: &'a [Offer<'a>],
        gaps: &'a [Gap],
        extra_count: usize,
    ) -> Result<Self> {
        Ok(Self {
            judge,
            offers,
            gaps,
            variety: Variety::new(tester, offers),
            extra_count,
            accepted: Accepted::new(judge, tester)?,
            passed: BTreeSet::new(),
            refused: BTreeMap::new(),
        })
    }

    pub(super) fn add_to_folder(mut self, folder: &Path, report: &mut HardenReport) -> Result<()> {
        let chosen = self.checked_choice()?;
        let tests = Vec::from_iter(chosen.iter().map(|it| &self.offers[*it].input.solved));
        let paths = write::into_folder(folder, &tests)?;
        let places = paths.into_iter().map(|path| (vec![path], Vec::new()));
        self.describe(&chosen, places.collect(), report)
    }

    pub(super) fn add_to_pack(
        mut self,
        writer: &PackWriter<'_>,
        groups: &Groups,
        report: &mut HardenReport,
    ) -> Result<()> {
        let validate = || Validation::of(writer.judge, writer.pack, writer.options);
        let (problem, before) = (&writer.tester.task.problem, validate()?);
        let mut chosen = self.checked_choice()?;
        for turn in 1.. {
            if chosen.is_empty() {
                break;
            }
            let (owners, copies) = self.copies(writer.tester, groups, &chosen)?;
            let written = writer.write(&copies)?;
            let after = validate()?;
            let errors = after.errors_since(&before);
            for error in &errors {
                let reason = format!(
                    "`validate` would then report {}: {}",
                    error.path, error.message
                );
                let culprits = after.culprits(error, problem, &written.tests);
                if culprits.is_empty() || turn == MAX_VALIDATIONS {
                    return Err(write::refusal(writer.pack, &reason));
                }
                self.refused
                    .extend(culprits.into_iter().map(|at| (owners[at], reason.clone())));
            }
            if !errors.is_empty() {
                // An extra test that is refused here is not replaced, so that the turns come to an end.
                let needed = self.needed(|index| !self.refused.contains_key(&index));
                let is_kept =
                    |index: &&usize| !self.refused.contains_key(index) && !needed.contains(index);
                self.extra_count = self.extra_count.min(chosen.iter().filter(is_kept).count());
                chosen = self.checked_choice()?;
                continue;
            }
            let places = chosen.iter().map(|index| {
                let own = written
                    .tests
                    .iter()
                    .zip(&owners)
                    .filter(|(_, owner)| *owner == index);
                let names: BTreeSet<&String> =
                    own.clone().flat_map(|(test, _)| &test.groups).collect();
                let paths = own.map(|(test, _)| problem.relative(&test.input));
                (paths.collect(), names.into_iter().cloned().collect())
            });
            self.describe(&chosen, places.collect(), report)?;
            written.additions.keep();
            report.notes.extend(groups.note());
            report.notes.extend(after.errors.first().map(|first| {
                let errors = text::count(after.errors.len(), "error");
                format!(
                    "`validate` still reports {errors} that the pack had before, such as {}: {}",
                    first.path, first.message
                )
            }));
            return Ok(());
        }
        self.describe(&[], Vec::new(), report)
    }

    /// Returns a copy of each chosen test for each of its groups, and the offer of each copy.
    fn copies(
        &self,
        tester: &InputTester<'_>,
        groups: &Groups,
        chosen: &[usize],
    ) -> Result<(Vec<usize>, Vec<TestCopy<'a>>)> {
        let solved = |index: usize| &self.offers[index].input.solved;
        let models = self
            .judge
            .map("sorting tests into groups", chosen, |runner, index| {
                groups.models_for(runner, tester, &solved(*index).input)
            })?;
        let copies = chosen.iter().zip(models).flat_map(|(&index, models)| {
            let copy = move |model_test| {
                (
                    index,
                    TestCopy {
                        solved: solved(index),
                        model_test,
                    },
                )
            };
            models.into_iter().map(copy)
        });
        Ok(copies.unzip())
    }

    /// Returns few offers that reach all the goals that can be reached.
    fn needed(&self, is_allowed: impl Fn(usize) -> bool) -> Vec<usize> {
        let goals = |(index, offer): (usize, &Offer<'_>)| match is_allowed(index) {
            true => offer.goals.clone(),
            false => BTreeSet::new(),
        };
        greedy_cover(&Vec::from_iter(self.offers.iter().enumerate().map(goals)))
    }

    /// The needed tests come before the extra ones, and small tests before large ones.
    fn choice(&self, is_allowed: impl Fn(usize) -> bool) -> Vec<usize> {
        let needed = self.needed(&is_allowed);
        let extra = self.variety.choose(&needed, is_allowed, self.extra_count);
        let by_size = |mut part: Vec<usize>| {
            part.sort_by_key(|index| self.offers[*index].input.solved.input.bytes.len());
            part
        };
        [needed, extra].map(by_size).concat()
    }

    /// Chooses tests that all the accepted solutions pass.
    fn checked_choice(&mut self) -> Result<Vec<usize>> {
        for _ in 0..MAX_CHOICES {
            let mut unchecked = self.choice(|index| !self.refused.contains_key(&index));
            unchecked.retain(|index| !self.passed.contains(index));
            let objections = self.judge.map(
                "trying the accepted solutions",
                &unchecked,
                |runner, index| {
                    self.accepted
                        .objection(runner, &self.offers[*index].input.solved)
                },
            )?;
            for (index, objection) in unchecked.into_iter().zip(objections) {
                match objection {
                    Some(reason) => self.refused.extend([(index, reason)]),
                    None => self.passed.extend([index]),
                }
            }
        }
        Ok(self.choice(|index| self.passed.contains(&index) && !self.refused.contains_key(&index)))
    }

    /// `places` has the paths and the groups of each chosen test.
    fn describe(
        &self,
        chosen: &[usize],
        places: Vec<(Vec<String>, Vec<String>)>,
        report: &mut HardenReport,
    ) -> Result<()> {
        report.disputed = self.accepted.disputed(self.judge)?;
        let mut reached = BTreeSet::new();
        for (index, (paths, groups)) in chosen.iter().zip(places) {
            let offer = &self.offers[*index];
            let goals = Vec::from_iter(
                offer
                    .goals
                    .iter()
                    .copied()
                    .filter(|goal| reached.insert(*goal)),
            );
            report.written.extend(paths.iter().cloned());
            let purpose = self.purpose(offer, &goals);
            report.new_tests.push(NewTest {
                paths,
                groups,
                purpose,
            });
        }
        report.caught = reached
            .iter()
            .filter(|it| matches!(it, Goal::Catch(_)))
            .count();
        report
            .notes
            .extend(self.refused.values().next().map(|reason| {
                let inputs = text::count(self.refused.len(), "input");
                format!("did not add {inputs}, such as one on which {reason}")
            }));
        Ok(())
    }

    /// `goals` are those that no earlier test reaches.
    fn purpose(&self, offer: &Offer<'_>, goals: &[Goal]) -> String {
        let catch_count = goals
            .iter()
            .filter(|it| matches!(it, Goal::Catch(_)))
            .count();
        let catches =
            (catch_count > 0).then(|| format!("catches {}", text::count(catch_count, "program")));
        let filled = goals.iter().find_map(|goal| match goal {
            Goal::Fill(gap) => Some(&self.gaps[*gap].description),
            Goal::Catch(_) => None,
        });
        let has = offer.input.extreme().map(|it| &it.name).or(filled);
        match Vec::from_iter(catches.into_iter().chain(has.map(|it| format!("has {it}")))) {
            parts if parts.is_empty() => match offer.input.source {
                Source::Boundary => "is next to a change of the answer",
                Source::Evolved => "leads a solution where random inputs did not",
                _ => "adds variety",
            }
            .to_owned(),
            parts => parts.join(", and "),
        }
    }
}
