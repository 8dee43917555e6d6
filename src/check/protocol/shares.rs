//! Protocols that are close to testlib's, and state a share of the points in a way of their own.

use super::output::{
    CheckerOutput, after_prefix, first_number, fraction, looks_like_crash, one_line, with_credit,
};
use super::testlib;
use crate::model::{CheckResult, JudgeProgram, Score, Verdict};

fn with_share(share: Score, message: String) -> Result<CheckResult, String> {
    Ok(match share.is_zero() {
        true => CheckResult::new(Verdict::Wa, message),
        false => with_credit(Verdict::Ac, message, fraction(share)?),
    })
}

pub(super) fn coci(
    checker: &JudgeProgram,
    output: &CheckerOutput<'_>,
) -> Result<CheckResult, String> {
    if output.exit_code != 7 {
        return testlib::decide(checker, output);
    }
    let share = |line: &[u8]| {
        let (earned, whole) = str::from_utf8(line).ok()?.trim_end().split_once('/')?;
        let whole = whole.parse().ok().filter(|it| *it > 0)?;
        Some(Score::from(i64::from(earned.parse::<u32>().ok()?)).share(whole))
    };
    let share = after_prefix(output.stderr, "partial ").and_then(share);
    let share = share.ok_or("exited with code 7 but printed no `partial A/B`")?;
    Ok(with_credit(
        Verdict::Ac,
        one_line(output.stdout),
        fraction(share)?,
    ))
}

pub(super) fn peg(output: &CheckerOutput<'_>) -> Result<CheckResult, String> {
    if output.exit_code > 1 || looks_like_crash(output.stderr) {
        return Err(format!(
            "exited with code {}; a peg one must exit with 0 or 1",
            output.exit_code
        ));
    }
    let text = String::from_utf8_lossy(output.stdout);
    let numbers = Vec::from_iter(text.lines().map(|line| line.trim().parse::<f64>().ok()));
    let mut shares = numbers
        .windows(2)
        .filter_map(|pair| Some(pair[0]? / pair[1]?));
    let share = shares
        .find(|it| it.is_finite() && *it > 0.0)
        .and_then(|it| Score::parse(&it.to_string()));
    with_share(
        share.unwrap_or(Score::from(i64::from(output.exit_code == 0))),
        one_line(output.stdout),
    )
}

/// Hydro reads only the words that testlib prints. A checker that prints none is wrong there whatever its exit code.
pub(super) fn hydro(
    checker: &JudgeProgram,
    output: &CheckerOutput<'_>,
) -> Result<CheckResult, String> {
    let said = output.stderr;
    let number = said.strip_prefix(b"points ").or(said
        .strip_prefix(b"partially correct (")
        .and_then(|it| it.split(|byte| *byte == b')').next()));
    match number.map(first_number) {
        Some(Some(percent)) if percent > Score::from(1) => {
            with_share(percent.share(100), one_line(said))
        }
        Some(Some(share)) => with_share(share, one_line(said)),
        Some(None) => Err("gave points that are not a number".to_owned()),
        None if output.exit_code == 0 && !said.starts_with(b"ok") => {
            Err("exited with code 0 but did not print `ok`, which Hydro needs".to_owned())
        }
        None => testlib::decide(checker, output),
    }
}

/// The judge of Frontier-CS takes a ratio in the message for the score, whatever the exit code.
pub(super) fn ratio(
    checker: &JudgeProgram,
    output: &CheckerOutput<'_>,
) -> Result<CheckResult, String> {
    let said = [output.stdout, output.stderr].concat();
    let stated = memchr::memmem::find(&said, b"Ratio: ").and_then(|at| {
        let digits = said[at + "Ratio: ".len()..]
            .split(|it| !it.is_ascii_digit() && *it != b'.')
            .next()?;
        Score::parse(str::from_utf8(digits).ok()?.trim_end_matches('.'))
    });
    match stated {
        Some(share) => with_share(share, one_line(&said)),
        None if output.exit_code == 7 => Ok(CheckResult::new(Verdict::Wa, one_line(&said))),
        None => testlib::decide(checker, output),
    }
}
