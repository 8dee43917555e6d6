//! Which tests can still change a submission's verdict or score.
//!
//! It learns results in pack order only, so what is skipped never depends on the number of jobs.

use crate::model::{Aggregate, CreditRule, Group, Member, Scoring, TestResult, Verdict};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Known {
    #[default]
    NotFailed,
    Failed,
    /// The test failed, and the checker gave it no credit.
    FailedOutright,
}

#[derive(Debug)]
pub(super) struct Relevance<'a> {
    scoring: Option<&'a Scoring>,
    runs_all: bool,
    known: Vec<Known>,
    is_needed: Vec<bool>,
}

impl<'a> Relevance<'a> {
    pub(super) fn new(scoring: Option<&'a Scoring>, test_count: usize, runs_all: bool) -> Self {
        Self {
            scoring,
            runs_all,
            known: vec![Known::default(); test_count],
            is_needed: vec![true; test_count],
        }
    }

    pub(super) fn is_needed(&self, test: usize) -> bool {
        self.is_needed[test]
    }

    pub(super) fn learn(&mut self, test: usize, result: &TestResult) {
        if !result.verdict.is_failure() {
            return;
        }
        self.known[test] = if result.credit.is_some() {
            Known::Failed
        } else {
            Known::FailedOutright
        };
        match self.scoring {
            // A broken checker is reported once, not on every test.
            _ if result.verdict == Verdict::Je => self.is_needed.fill(false),
            _ if self.runs_all => {}
            Some(scoring) => self.is_needed = needed(scoring, &self.known),
            None if result.credit.is_some() => {}
            None => self.is_needed.fill(false),
        }
    }
}

/// What is certain about a group so far.
#[derive(Clone, Copy, Default)]
struct State {
    /// Some test in it has failed, or it will not be run, so it meets no requirement.
    has_failure: bool,
    is_rejected: bool,
    /// How many of its first members can still count.
    open_members: usize,
}

fn needed(scoring: &Scoring, known: &[Known]) -> Vec<bool> {
    let mut states: Vec<State> = Vec::with_capacity(scoring.groups.len());
    for group in &scoring.groups {
        states.push(state(group, known, &states));
    }
    let mut is_needed = vec![false; known.len()];
    // A group matters for its score, or as a requirement, for which all of it must be run.
    let (mut counts, mut is_required) = (vec![false; states.len()], vec![false; states.len()]);
    counts.last_mut().into_iter().for_each(|root| *root = true);
    for (index, group) in scoring.groups.iter().enumerate().rev() {
        let must_pass = is_required[index] && !states[index].has_failure;
        let open_members = if counts[index] {
            states[index].open_members
        } else {
            0
        };
        for (position, member) in group.members.iter().enumerate() {
            match *member {
                Member::Test { index, .. } => {
                    is_needed[index] |= must_pass || position < open_members
                }
                Member::Group(inner) => {
                    counts[inner] |= position < open_members;
                    is_required[inner] |= must_pass;
                }
            }
        }
        // Even a settled score is void if a requirement fails.
        let is_blocked = group
            .requires
            .iter()
            .any(|required| states[*required].has_failure);
        for required in &group.requires {
            is_required[*required] |= must_pass || counts[index] && !is_blocked;
        }
    }
    is_needed
}

fn state(group: &Group, known: &[Known], earlier: &[State]) -> State {
    if group
        .requires
        .iter()
        .any(|required| earlier[*required].has_failure)
    {
        return State {
            has_failure: true,
            is_rejected: true,
            open_members: 0,
        };
    }
    let of_member = |member: &Member| match *member {
        Member::Test { index, .. } => (
            match known[index] {
                Known::NotFailed => false,
                Known::Failed => group.credit_rule != CreditRule::MeetsRequirements,
                Known::FailedOutright => true,
            },
            known[index] != Known::NotFailed,
        ),
        Member::Group(inner) => (earlier[inner].has_failure, earlier[inner].is_rejected),
    };
    let first_rejected = group.members.iter().position(|member| of_member(member).1);
    let is_zero = |member: &Member| matches!(member, Member::Test { index, rejected_points, .. } if known[*index] == Known::FailedOutright && rejected_points.is_zero());
    let rule = group.verdict_rule;
    let is_lenient = rule.always_accept
        || rule.accept_if_any_accepted
        || matches!(group.aggregate, Aggregate::Custom { .. });
    let is_settled = match group.aggregate {
        Aggregate::AllOrNothing(_) => first_rejected.is_some(),
        // An earlier rejection would cut the zero off.
        Aggregate::Min => !group.stops_at_rejection && group.members.iter().any(is_zero),
        _ => false,
    };
    let open_members = match first_rejected {
        _ if is_settled && !is_lenient => 0,
        // A rejected group still adds its own score.
        Some(position) if group.stops_at_rejection => position + 1,
        _ => group.members.len(),
    };
    State {
        has_failure: group.members.iter().any(|member| of_member(member).0),
        is_rejected: first_rejected.is_some() && !is_lenient,
        open_members,
    }
}
