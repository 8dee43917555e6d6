//! Adds the results of tests up to a score.

mod credit;

use crate::model::{
    Aggregate, Credit, CreditRule, Error, Group, GroupResult, Member, Result, Score, Scoring,
    TestResult, Verdict,
};

/// What a pack with no scoring of its own is worth.
const UNSCORED_POINTS: i64 = 100;
const SEVERITY: [Verdict; 7] = [
    Verdict::Je,
    Verdict::Rte,
    Verdict::Mle,
    Verdict::Tle,
    Verdict::Ole,
    Verdict::Wa,
    Verdict::Pe,
];

/// The verdict and the score of one member of a group.
pub(super) type Mark = (Verdict, Score);
/// Asks the custom grader of the group with this index.
pub(super) type Grader<'a> = dyn FnMut(usize, &[Mark]) -> Result<Mark> + 'a;

pub(super) fn first_failure(mut verdicts: impl Iterator<Item = Verdict>) -> Verdict {
    verdicts
        .find(|verdict| verdict.is_failure())
        .unwrap_or(Verdict::Ac)
}

fn earned(result: &TestResult, points: Option<&Score>, rejected_points: &Score) -> Score {
    match (&result.credit, result.verdict) {
        (Some(Credit::Points(given)), _) => given.clone(),
        (Some(Credit::Fraction(share)), _) => {
            share.clone() * points.cloned().unwrap_or(Score::from(1))
        }
        (None, Verdict::Ac) => points.cloned().unwrap_or_default(),
        (None, _) => rejected_points.clone(),
    }
}

/// Tests share 100 points equally. Unless `counts_share`, a failure with no credit loses them all.
pub(super) fn unscored(results: &[TestResult], counts_share: bool) -> GroupResult {
    let max_score = Score::from(UNSCORED_POINTS);
    let each = max_score.share(results.len());
    let is_void = !counts_share
        && results
            .iter()
            .any(|result| result.verdict != Verdict::Ac && result.credit.is_none());
    let plain_count = results
        .iter()
        .filter(|result| result.verdict == Verdict::Ac && result.credit.is_none())
        .count();
    let credited = results
        .iter()
        .filter(|result| result.credit.is_some())
        .map(|result| earned(result, Some(&each), &Score::zero()));
    let score = if is_void {
        Score::zero()
    } else {
        credited.sum::<Score>() + each.clone() * Score::from(plain_count as i64)
    };
    GroupResult {
        name: String::new(),
        verdict: first_failure(results.iter().map(|result| result.verdict)),
        // A checker's own points know no bound.
        max_score: Some(max_score).filter(|max| score <= *max),
        score,
    }
}

/// Returns one result for each group. The last one holds the whole score.
pub(super) fn scored(
    scoring: &Scoring,
    results: &[TestResult],
    grader: &mut Grader<'_>,
) -> Result<Vec<GroupResult>> {
    let mut done: Vec<GroupResult> = Vec::with_capacity(scoring.groups.len());
    let mut has_passed: Vec<bool> = Vec::with_capacity(scoring.groups.len());
    // Whether a group was skipped because a requirement failed, its own or a member's. Other groups
    // are skipped only because they can no longer change the score.
    let mut is_blocked: Vec<bool> = Vec::with_capacity(scoring.groups.len());
    for ((index, group), max_score) in scoring.groups.iter().enumerate().zip(maxima(scoring)) {
        let is_open = group.requires.iter().all(|required| has_passed[*required]);
        let mark = |member: &Member| match member {
            Member::Test {
                index,
                points,
                rejected_points,
            } => {
                let (result, points) = (&results[*index], points.as_ref());
                let score = earned(result, points, rejected_points);
                Ok((
                    result.verdict,
                    credit::checked(group, result, points, score)?,
                ))
            }
            Member::Group(inner) => Ok((done[*inner].verdict, done[*inner].score.clone())),
        };
        let mut marks = group
            .members
            .iter()
            .map(mark)
            .collect::<Result<Vec<Mark>>>()?;
        let is_rejected = |(member, (verdict, _)): (&Member, &Mark)| match member {
            Member::Group(inner) if *verdict == Verdict::Skipped => is_blocked[*inner],
            _ => verdict.is_failure(),
        };
        if let Some(position) = (group.members.iter().zip(&marks))
            .position(is_rejected)
            .filter(|_| group.stops_at_rejection)
        {
            marks.truncate(position + 1);
        }
        let was_not_run = !marks.is_empty()
            && marks
                .iter()
                .all(|(verdict, score)| *verdict == Verdict::Skipped && score.is_zero());
        let (verdict, score) = match &group.aggregate {
            _ if !is_open || was_not_run => (Verdict::Skipped, Score::zero()),
            Aggregate::Custom { .. } if !marks.is_empty() => grader(index, &marks)?,
            aggregate => (group_verdict(group, &marks), combine(aggregate, &marks)),
        };
        check_range(group, verdict, &score)?;
        let holds_blocked =
            |member: &Member| matches!(member, Member::Group(inner) if is_blocked[*inner]);
        is_blocked.push(
            !is_open || verdict == Verdict::Skipped && group.members.iter().any(holds_blocked),
        );
        has_passed.push(
            is_open
                && group.members.iter().all(|member| match member {
                    Member::Test { index, .. } => {
                        let result = &results[*index];
                        result.verdict == Verdict::Ac
                            || result.credit.is_some()
                                && group.credit_rule == CreditRule::MeetsRequirements
                    }
                    Member::Group(inner) => has_passed[*inner],
                }),
        );
        done.push(GroupResult {
            name: group.name.clone(),
            verdict,
            score,
            max_score,
        });
    }
    Ok(done)
}

fn group_verdict(group: &Group, marks: &[Mark]) -> Verdict {
    let has = |wanted: Verdict| marks.iter().any(|(verdict, _)| *verdict == wanted);
    let rule = group.verdict_rule;
    let failure = match rule.worst_error {
        _ if has(Verdict::Je) => return Verdict::Je,
        _ if rule.always_accept || rule.accept_if_any_accepted && has(Verdict::Ac) => {
            return Verdict::Ac;
        }
        true => SEVERITY.into_iter().find(|verdict| has(*verdict)),
        false => marks
            .iter()
            .map(|(verdict, _)| *verdict)
            .find(|verdict| verdict.is_failure()),
    };
    failure.unwrap_or(if has(Verdict::Skipped) {
        Verdict::Skipped
    } else {
        Verdict::Ac
    })
}

fn combine(aggregate: &Aggregate, marks: &[Mark]) -> Score {
    let scores = marks.iter().map(|(_, score)| score.clone());
    match aggregate {
        Aggregate::Sum | Aggregate::Custom { .. } => scores.sum(),
        Aggregate::Min => scores.min().unwrap_or_default(),
        Aggregate::Max => scores.max().unwrap_or_default(),
        Aggregate::Average => scores.sum::<Score>().share(marks.len()),
        Aggregate::AllOrNothing(points)
            if marks.iter().all(|(verdict, _)| *verdict == Verdict::Ac) =>
        {
            points.clone()
        }
        Aggregate::AllOrNothing(_) => Score::zero(),
        Aggregate::Product(points) => product(points, scores),
    }
}

/// The shares are multiplied as doubles, as CMS does; exact ones would grow with every test.
fn product(points: &Score, scores: impl Iterator<Item = Score>) -> Score {
    let share: f64 = scores.map(|it| it.to_f64() / points.to_f64()).product();
    Score::parse(&format!("{share:e}")).unwrap_or_default() * points.clone()
}

/// The most that each group can score, where the pack bounds that.
pub(crate) fn maxima(scoring: &Scoring) -> Vec<Option<Score>> {
    let mut maxima = Vec::with_capacity(scoring.groups.len());
    for group in &scoring.groups {
        maxima.push(best(group, &maxima));
    }
    maxima
}

fn best(group: &Group, maxima: &[Option<Score>]) -> Option<Score> {
    let of_member = |member: &Member| match member {
        Member::Test { points, .. } => points.clone().map(|points| (Verdict::Ac, points)),
        Member::Group(inner) => maxima[*inner].clone().map(|points| (Verdict::Ac, points)),
    };
    let from_members = match &group.aggregate {
        Aggregate::AllOrNothing(points) => Some(points.clone()),
        Aggregate::Custom { .. } => None,
        aggregate => group
            .members
            .iter()
            .map(of_member)
            .collect::<Option<Vec<Mark>>>()
            .map(|marks| combine(aggregate, &marks)),
    };
    from_members.or(group.max_score.clone())
}

fn check_range(group: &Group, verdict: Verdict, score: &Score) -> Result<()> {
    let slack = credit::slack();
    let is_low = verdict == Verdict::Ac
        && group
            .min_score
            .clone()
            .is_some_and(|min| *score < min - slack.clone());
    if is_low
        || group
            .max_score
            .clone()
            .is_some_and(|max| *score > max + slack)
    {
        return Err(Error::Judge(format!(
            "group `{}` scored {score}, outside the range that the pack gives it; mend the range or the checker",
            crate::model::text::escape(&group.name)
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
