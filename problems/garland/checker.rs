//! The Kattis protocol: `checker INPUT ANSWER FEEDBACK_DIR < OUTPUT`; 42 accepts and 43 rejects.

use std::io::{self, Read};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

fn tally(flags: &[u8]) -> [usize; 256] {
    let mut counts = [0; 256];
    flags
        .iter()
        .for_each(|flag| counts[usize::from(*flag)] += 1);
    counts
}

/// Decides from the input alone, so a wrong answer file cannot fail a right output.
fn check(flags: &[u8], output: &[u8]) -> Result<(), String> {
    let [garland] = words(output).take(2).collect::<Vec<_>>()[..] else {
        return Err("expected exactly one word".to_owned());
    };
    let counts = tally(flags);
    if garland == b"IMPOSSIBLE" {
        let is_crowded = counts.iter().any(|count| 2 * count > flags.len());
        return is_crowded
            .then_some(())
            .ok_or("there is a garland".to_owned());
    }
    if tally(garland) != counts {
        return Err("these are not the flags of the input".to_owned());
    }
    let next = |at: usize| (at + 1) % garland.len();
    match (0..garland.len()).find(|at| garland[*at] == garland[next(*at)]) {
        Some(at) => Err(format!(
            "flags {} and {} have one colour",
            at + 1,
            next(at) + 1
        )),
        None => Ok(()),
    }
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let [_, input, _, feedback, ..] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: checker INPUT ANSWER FEEDBACK_DIR < OUTPUT".into());
    };
    let (input, mut output) = (fs::read(input)?, Vec::new());
    io::stdin().read_to_end(&mut output)?;
    let flags = words(&input).nth(1).ok_or("the input has no flags")?;
    let Err(fault) = check(flags, &output) else {
        return Ok(ExitCode::from(42));
    };
    fs::write(Path::new(feedback).join("judgemessage.txt"), fault)?;
    Ok(ExitCode::from(43))
}
