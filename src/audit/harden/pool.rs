//! Makes new inputs and their answers once, for the searches and for the choice of tests.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::boundary;
use super::counter::BranchCounter;
use super::evolve::Evolution;
use super::groups::Groups;
use super::maker::InputMaker;
use super::pooled::{PooledInput, Source};
use crate::audit::stress::search::{SearchLimit, search_inputs};
use crate::audit::stress::tester::{Failure, Solved};
use crate::judge::Judge;
use crate::model::Result;
use crate::model::sync::lock;

const MAX_CASES: u64 = 512;
/// The cases and the extremes may each hold this much. It is in memory twice.
const MAX_BYTES: usize = 128 << 20;
/// So many extremes are made however long they take, and also within the bounds of each group.
const FIRST_EXTREMES: usize = 2;
/// The cases may take this share of the pool's time, and the extremes take the rest.
const CASE_SHARE: f64 = 0.45;
/// The search for boundaries may add this share to the pool's time.
const BOUNDARY_SHARE: f64 = 0.25;
/// Counting the branches of the inputs so far may take this share of the time for evolving.
const COUNTING_SHARE: f64 = 0.3;

#[derive(Default)]
pub(super) struct Pool {
    /// Small cases come first, then the boundaries and the extremes, then the other cases by size,
    /// and last the edited inputs. No two are equal.
    pub inputs: Vec<PooledInput>,
    /// The numbered cases up to this one have been made.
    pub last_case: u64,
    /// Whether the inputs that are not extremes may be invalid.
    pub has_unchecked_cases: bool,
    pub notes: Vec<String>,
    pub reference_failure: Option<Box<Failure>>,
}

impl Pool {
    /// At most half of `max_cases` go to the numbered cases, so that a search reaches the extremes.
    pub(super) fn fill(
        judge: &Judge,
        maker: &InputMaker<'_>,
        groups: &Groups,
        max_cases: u64,
        time: Duration,
    ) -> Result<Self> {
        let (mut pool, deadline) = (Self::default(), Instant::now() + time);
        let limit = SearchLimit {
            first_case: 1,
            cases: Some(max_cases.div_ceil(2).min(MAX_CASES)),
            time: Some(time.mul_f64(CASE_SHARE)),
        };
        let cases = pool.cases(judge, maker, limit)?;
        let (small, mut large): (Vec<_>, Vec<_>) =
            (cases.into_iter()).partition(PooledInput::is_small);
        large.sort_by_key(|it| it.solved.input.bytes.len());
        let extremes = match pool.reference_failure {
            None => pool.extremes(judge, maker, groups, deadline)?,
            Some(_) => Vec::new(),
        };
        let starts = Vec::from_iter(small.iter().chain(&extremes).map(|it| &it.solved));
        let deadline = Instant::now() + time.mul_f64(BOUNDARY_SHARE);
        let sides = boundary::find(judge, maker, &starts, deadline)?.into_iter();
        let boundaries = Vec::from_iter(sides.map(|it| PooledInput::new(it, Source::Boundary)));
        pool.has_unchecked_cases = maker.sequence.has_unchecked_cases();
        let mut seen = HashSet::new();
        let mut is_new = |it: &PooledInput| seen.insert(blake3::hash(&it.solved.input.bytes));
        // An extreme that is also a case keeps its name.
        let [extremes, boundaries, small, large] = [extremes, boundaries, small, large]
            .map(|part| Vec::from_iter(part.into_iter().filter(&mut is_new)));
        pool.inputs = [small, boundaries, extremes, large]
            .into_iter()
            .flatten()
            .collect();
        Ok(pool)
    }

    /// Counts the branches that the inputs take, and adds edited inputs that take others.
    pub(super) fn evolve(
        &mut self,
        judge: &Judge,
        maker: &InputMaker<'_>,
        max_cases: u64,
        time: Duration,
    ) -> Result<()> {
        let small = self.inputs.iter().filter(|it| it.is_small());
        let small = Vec::from_iter(small.map(|it| &it.solved));
        let counter = BranchCounter::new(judge, maker.tester, &small)?;
        let start = Instant::now();
        // In this order, a short time gives a sample of all the small inputs.
        let mut order = Vec::from_iter(0..self.inputs.len());
        order.sort_by_key(|at| (!self.inputs[*at].is_small(), at.reverse_bits()));
        let counts = judge.map("counting branches", &order, |runner, at| {
            let (solved, budget) = (&self.inputs[*at].solved, maker.affordable.budget);
            match start.elapsed() > time.mul_f64(COUNTING_SHARE) {
                true => Ok(None),
                false => counter.count(runner, &solved.input, budget),
            }
        })?;
        for (at, counted) in order.into_iter().zip(counts) {
            self.inputs[at].trace = counted.map(|(_, trace)| trace);
        }
        let evolution = Evolution {
            judge,
            maker,
            counter: &counter,
            deadline: start + time,
            valid_streak: 0.into(),
        };
        let evolved = evolution.run(&self.inputs, max_cases)?;
        self.inputs.extend(evolved);
        Ok(())
    }

    fn cases(
        &mut self,
        judge: &Judge,
        maker: &InputMaker<'_>,
        limit: SearchLimit,
    ) -> Result<Vec<PooledInput>> {
        let (made, held_bytes) = (Mutex::new(Vec::new()), AtomicUsize::new(0));
        let outcome = search_inputs(judge, maker.sequence, limit, |runner, number, input| {
            Ok(match maker.case(runner, number, &input)? {
                Ok(None) => None,
                Ok(Some(solved)) => {
                    let is_full = fills_up(&held_bytes, &solved);
                    lock(&made).push((number, solved));
                    is_full.then_some(None)
                }
                Err(failure) => Some(Some(failure)),
            })
        })?;
        self.notes.extend(outcome.note);
        self.reference_failure = outcome.stop.and_then(|(_, failure)| failure);
        let mut made = std::mem::take(&mut *lock(&made));
        made.sort_by_key(|(number, _)| *number);
        self.last_case = made.last().map_or(0, |(number, _)| *number);
        let pooled = |(_, solved)| PooledInput::new(solved, Source::Case);
        Ok(made.into_iter().map(pooled).collect())
    }

    fn extremes(
        &mut self,
        judge: &Judge,
        maker: &InputMaker<'_>,
        groups: &Groups,
        deadline: Instant,
    ) -> Result<Vec<PooledInput>> {
        let listed = maker
            .sequence
            .description()
            .map(|spec| spec.extremes())
            .unwrap_or_default();
        let (first, rest) = listed.split_at(FIRST_EXTREMES.min(listed.len()));
        let models = [groups.main]
            .into_iter()
            .chain(groups.others.iter().copied());
        let wanted = models
            .flat_map(|model| first.iter().map(move |extreme| (model, extreme)))
            .chain(rest.iter().map(|extreme| (groups.main, extreme)));
        let wanted = Vec::from_iter(wanted.enumerate());
        let (held_bytes, unmade_count) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let made = judge.map(
            "making extreme inputs",
            &wanted,
            |runner, (index, (model, extreme))| {
                let is_late = *index >= FIRST_EXTREMES && Instant::now() > deadline;
                if is_late || held_bytes.load(Relaxed) > MAX_BYTES {
                    unmade_count.fetch_add(1, Relaxed);
                    return Ok(Ok(None));
                }
                let made = maker.extreme(runner, extreme, *index as u64, *model)?;
                if let Ok(Some(solved)) = &made {
                    fills_up(&held_bytes, solved);
                }
                Ok(made)
            },
        )?;
        if let count @ 1.. = unmade_count.into_inner() {
            let cause = match held_bytes.into_inner() > MAX_BYTES {
                true => "they would pass 128 MiB",
                false => "the time ran out; raise --time",
            };
            self.notes.push(format!(
                "{count} of {} extreme inputs were not made, as {cause}",
                wanted.len()
            ));
        }
        let mut pooled = Vec::new();
        for (made, (_, (_, extreme))) in made.into_iter().zip(wanted) {
            match made {
                Ok(solved) => pooled.extend(
                    solved.map(|solved| PooledInput::new(solved, Source::Extreme(extreme.clone()))),
                ),
                Err(failure) => {
                    self.reference_failure = self.reference_failure.take().or(Some(failure))
                }
            }
        }
        Ok(pooled)
    }
}

/// Counts an input as held, and tells whether there is no room for more.
fn fills_up(held_bytes: &AtomicUsize, solved: &Solved) -> bool {
    let bytes = solved.input.bytes.len() + solved.answer.len();
    held_bytes.fetch_add(bytes, Relaxed) + bytes > MAX_BYTES
}
