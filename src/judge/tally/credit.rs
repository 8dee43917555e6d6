//! Holds the score that a checker gave for one test to the rules of the test's group.

use crate::model::text::escape;
use crate::model::{
    Aggregate, Credit, CreditRule, Error, Group, Result, Score, TestResult, Verdict,
};

/// Packs write a third of 100 as 33.333334, so a score may pass its bound by this much.
pub(super) fn slack() -> Score {
    Score::from(1).share(10_000)
}

/// Returns `earned`, unless the group forbids that score for a test with these `points`.
pub(super) fn checked(
    group: &Group,
    result: &TestResult,
    points: Option<&Score>,
    earned: Score,
) -> Result<Score> {
    let exceeded = points.filter(|points| earned > (*points).clone() + slack());
    let is_pass_fail = matches!(group.aggregate, Aggregate::AllOrNothing(_));
    let is_accepted = result.verdict == Verdict::Ac;
    let fault = match (group.credit_rule, &result.credit, exceeded) {
        (CreditRule::Any | CreditRule::MeetsRequirements, ..) => return Ok(earned),
        (CreditRule::WholePoints, Some(_), _) => return Ok(earned.floor()),
        (CreditRule::WholePoints, None, _) => return Ok(earned),
        (CreditRule::Kattis, Some(_), _) if is_pass_fail => {
            "gave a score, although the group is pass-fail".to_owned()
        }
        (CreditRule::Kattis, None | Some(Credit::Fraction(_)), _)
            if is_accepted && points.is_none() =>
        {
            "wrote no score.txt, although the group's score is unbounded".to_owned()
        }
        (_, _, Some(points)) => format!("gave {earned} points, but the test is worth {points}"),
        _ if earned < Score::zero() => format!("gave {earned} points, which is less than none"),
        _ => return Ok(earned),
    };
    Err(Error::Judge(format!(
        "on test {} the checker {fault}; mend the checker or the pack's points",
        escape(&result.name)
    )))
}
