//! The steps of `jury harden`, from opening the pack to writing new tests.

use std::path::Path;
use std::time::{Duration, Instant};

use super::add::Chooser;
use super::candidates::{Candidate, Candidates, Status};
use super::gaps::{self, Gap};
use super::groups::Groups;
use super::maker::InputMaker;
use super::offers::{self, Survey};
use super::options::HardenOptions;
use super::pool::Pool;
use super::report::HardenReport;
use super::search_phase::{MAX_SHRINK_TIME, SearchPhase, SearchResults};
use super::target::Proof;
use super::test_phase::TestPhase;
use super::write::{self, PackWriter};
use crate::audit::stress::afford::Affordable;
use crate::audit::stress::counterexample::Counterexample;
use crate::audit::stress::inputs::InputSequence;
use crate::audit::stress::run::announce;
use crate::audit::stress::tester::InputTester;
use crate::class::Class;
use crate::judge::Judge;
use crate::model::{PackOptions, Problem, ProblemSummary, Result, text};

/// One case in this many has the largest size. The pool has all the listed extremes besides.
const LARGE_PERIOD: u64 = 64;
/// A brute force may take this long on the largest new test, if the time limit allows it.
const CASE_TIME: Duration = Duration::from_millis(200);
/// Making the pool may take this share of the whole time.
const POOL_SHARE: f64 = 0.35;
/// Evolving inputs may take this share of the whole time.
const EVOLVING_SHARE: f64 = 0.25;
/// With extra tests, this share is added to the time, for evolving.
const ADDED_SHARE: f64 = 0.5;
/// So many edited inputs are tried for each case that a survivor may get.
const EDITS_PER_CASE: u64 = 4;
/// Real programs get this share of the remaining time before the mutants have their turn.
const REAL_PROGRAM_SHARE: f64 = 0.7;
/// The test phase may take this share of a turn before the search phase begins.
const TEST_PHASE_SHARE: f64 = 0.7;
/// Killing every mutant says little for a pack with fewer tests than this.
const FEW_TESTS: usize = 8;

/// `read_class` returns the submissions of `--each`, if it is given.
pub(crate) fn run(
    judge: &Judge,
    pack: &Path,
    pack_options: &PackOptions,
    options: &HardenOptions,
    read_class: impl FnOnce(&Problem, &ProblemSummary) -> Result<Option<Class>>,
) -> Result<HardenReport> {
    options.check()?;
    options
        .write_to
        .as_deref()
        .map(write::check_folder)
        .transpose()?;
    let task = judge.ready_task(pack, pack_options, &[])?;
    if options.write {
        write::check_pack(pack, &task.problem)?;
    }
    let summary = announce(judge, &task, pack);
    let class = read_class(&task.problem, &summary)?;
    let candidates = Candidates::new(judge, &task, class.as_ref(), options)?;
    let tester = InputTester::new(judge, &task)?;
    let mut sequence = InputSequence::new(judge, &tester, &options.inputs, LARGE_PERIOD)?;
    let test_phase = TestPhase::new(judge, &tester, &candidates)?;
    let allowance = CASE_TIME.min(task.budget.time / 4);
    let affordable = Affordable::learn(
        &mut judge.runner(),
        &tester,
        &mut sequence,
        allowance,
        pack_options,
        &options.inputs,
    )?;
    let maker = InputMaker {
        tester: &tester,
        sequence: &sequence,
        affordable: &affordable,
    };
    // Extra tests are chosen from the edited inputs, so those get more time.
    let may_add_extra = options.asks_for_tests() && options.extra_count(0, true) > 0;
    let added_time = options
        .time
        .mul_f64(if may_add_extra { ADDED_SHARE } else { 0.0 });
    let (groups, deadline) = (
        Groups::new(&tester, sequence.model_test),
        Instant::now() + options.time + added_time,
    );
    let mut pool = Pool::fill(
        judge,
        &maker,
        &groups,
        options.cases,
        options.time.mul_f64(POOL_SHARE),
    )?;
    if pool.reference_failure.is_none() {
        let time = options.time.mul_f64(EVOLVING_SHARE) + added_time;
        pool.evolve(
            judge,
            &maker,
            options.cases.saturating_mul(EDITS_PER_CASE),
            time,
        )?;
    }
    let mut results = SearchResults {
        reference_failure: pool.reference_failure.take(),
        ..SearchResults::default()
    };
    let hardening = Hardening {
        judge,
        options,
        candidates: &candidates,
        maker: &maker,
        pool: &pool,
    };
    hardening.search(test_phase, deadline, &mut results)?;
    let gaps = gaps::find(judge, &tester, &groups, &pool)?;
    let mut report = HardenReport {
        problem: summary,
        adds_to_pack: options.write,
        seed: options.inputs.seed,
        source: sequence.origin(),
        gaps: gaps.iter().map(|gap| gap.description.clone()).collect(),
        notes: [
            &tester.notes[..],
            &candidates.notes,
            &pool.notes,
            &results.notes,
        ]
        .concat(),
        ..HardenReport::default()
    };
    report.notes.extend(affordable.note());
    if let Some(failure) = results.reference_failure {
        let reference = tester.reference(task.reference_budget());
        let shrunk = tester.shrink(&mut judge.runner(), reference, *failure, MAX_SHRINK_TIME)?;
        report.reference_failure = Some(Counterexample::new(&tester, shrunk)?);
    } else if options.asks_for_tests() {
        let writer = PackWriter {
            judge,
            tester: &tester,
            pack,
            options: pack_options,
        };
        let added = hardening.add_tests(&writer, &groups, &results.proofs, &gaps, &mut report);
        report.write_error = added.err();
    }
    report.notes.extend(tester.inference_notes());
    report.count(&candidates);
    Ok(report)
}

struct Hardening<'a> {
    judge: &'a Judge,
    options: &'a HardenOptions,
    candidates: &'a Candidates,
    maker: &'a InputMaker<'a>,
    pool: &'a Pool,
}

impl<'a> Hardening<'a> {
    /// The two phases take turns until the time is up or every candidate has been tested.
    fn search(
        &self,
        test_phase: TestPhase<'_>,
        deadline: Instant,
        results: &mut SearchResults<'a>,
    ) -> Result<()> {
        let (judge, candidates) = (self.judge, self.candidates);
        let is_waiting = |status: &Status| matches!(status, Status::Untried | Status::Slow(_));
        let mutant_count = candidates.all.iter().filter(|it| it.is_mutant()).count();
        // Real programs have the first turn to themselves.
        let mut has_mutants = mutant_count == 0 || mutant_count == candidates.all.len();
        while let Some(left) = deadline.checked_duration_since(Instant::now())
            && results.reference_failure.is_none()
            && !candidates.with_status(is_waiting).is_empty()
        {
            let start = Instant::now();
            let time = left.mul_f64(if has_mutants { 1.0 } else { REAL_PROGRAM_SHARE });
            test_phase.run(judge, has_mutants, start + time.mul_f64(TEST_PHASE_SHARE))?;
            let survivors = candidates.with_status(|status| matches!(status, Status::Survived));
            SearchPhase::new(judge, self.maker, &survivors, start + time).run(
                self.pool,
                self.options.cases,
                results,
            )?;
            has_mutants = true;
        }
        if let count @ 1.. = test_phase.judge_error_count.into_inner() {
            results.notes.push(format!("the checker or interactor failed (JE) on {} counted as killed; `jury validate` tests it on junk", text::count(count, "program")));
        }
        Ok(())
    }

    fn add_tests(
        &self,
        writer: &PackWriter<'_>,
        groups: &Groups,
        proofs: &[Proof<'_>],
        gaps: &[Gap],
        report: &mut HardenReport,
    ) -> Result<()> {
        let (judge, tester) = (self.judge, self.maker.tester);
        let is_thin = tester.task.problem.tests.len() < FEW_TESTS
            && self.candidates.all.iter().any(Candidate::is_mutant);
        let is_weak =
            is_thin || !gaps.is_empty() || proofs.iter().any(|it| it.candidate.is_mutant());
        let extra_count = self
            .options
            .extra_count(tester.task.problem.tests.len(), is_weak);
        if proofs.is_empty() && gaps.is_empty() && extra_count == 0 {
            return Ok(());
        }
        let proving = offers::proving_inputs(judge, tester, proofs)?;
        let survey = Survey {
            tester,
            proofs,
            gaps,
            deadline: Instant::now() + self.options.time / 4,
        };
        let offers = survey.offers(judge, &proving, self.pool)?;
        let chooser = Chooser::new(judge, tester, &offers, gaps, extra_count)?;
        match &self.options.write_to {
            Some(folder) => chooser.add_to_folder(folder, report),
            None => chooser.add_to_pack(writer, groups, report),
        }
    }
}
