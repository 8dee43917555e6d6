//! How tests add up to a score: a tree of groups whose leaves are tests.

use serde::{Deserialize, Serialize};

use super::program::Program;
use super::score::Score;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Scoring {
    /// A group comes after its members and after those that it requires. The last is the root.
    pub groups: Vec<Group>,
    /// Whether a lower score is better.
    pub minimise: bool,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Group {
    pub name: String,
    /// A test may be a member of several groups.
    pub members: Vec<Member>,
    pub aggregate: Aggregate,
    /// Indices of groups whose every test must be accepted; otherwise this one scores nothing.
    pub requires: Vec<usize>,
    /// Whether the members after the first rejected one are left out (Kattis `on_reject: break`).
    pub stops_at_rejection: bool,
    pub verdict_rule: VerdictRule,
    pub credit_rule: CreditRule,
    /// A score outside these bounds is a judge error. The upper one is also the group's maximum
    /// where checkers give points with no bound.
    pub min_score: Option<Score>,
    pub max_score: Option<Score>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Member {
    Test {
        /// An index into [`super::Problem::tests`].
        index: usize,
        /// What the test earns when it is accepted, and what a checker's fraction is taken of.
        /// It is `None` where only the checker gives points.
        points: Option<Score>,
        rejected_points: Score,
    },
    /// An index into [`Scoring::groups`].
    Group(usize),
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) enum Aggregate {
    #[default]
    Sum,
    Min,
    Max,
    Average,
    /// These points if every member is accepted, otherwise none.
    AllOrNothing(Score),
    /// A Kattis grader: reads a verdict and a score per member, and prints one pair.
    Custom {
        grader: Program,
        args: Vec<String>,
    },
    /// These points, times the share of them that each member earned.
    Product(Score),
}

/// Which scores a checker may give to the tests of a group. Any other score is a judge error.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum CreditRule {
    #[default]
    Any,
    /// The rules of the 2025-09 format: a score lies between zero and the test's points, a test
    /// with no points of its own must get one, and a test of a pass-or-fail group must get none.
    Kattis,
    /// A part of a test's points is rounded down to a whole number.
    WholePoints,
    /// Any score, and a test that gets one counts as passed for the groups that require its group.
    MeetsRequirements,
}

/// How a group's own verdict follows from its members'. It decides `stops_at_rejection` in the
/// parent and what jury solutions are held to, never a submission's verdict.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct VerdictRule {
    /// Whether the group takes its most severe failure, and not its first.
    pub worst_error: bool,
    pub accept_if_any_accepted: bool,
    pub always_accept: bool,
}

impl Scoring {
    /// The custom graders, each with the index of its group.
    pub(crate) fn graders(&self) -> impl Iterator<Item = (usize, &Program)> {
        self.groups
            .iter()
            .enumerate()
            .filter_map(|(index, group)| match &group.aggregate {
                Aggregate::Custom { grader, .. } => Some((index, grader)),
                _ => None,
            })
    }
}
