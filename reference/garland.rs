//! The reference solver of Garland: O(N log N).
//!
//! A colour on more than half of the flags must meet itself. Otherwise the flags, commonest colour
//! first, go to every second place and then to the places between.

use std::cmp::Reverse;
use std::error::Error;
use std::io;

fn garland(mut flags: Vec<u8>) -> Option<Vec<u8>> {
    let mut counts = [0; 256];
    flags
        .iter()
        .for_each(|flag| counts[usize::from(*flag)] += 1);
    if counts.iter().any(|count| 2 * count > flags.len()) {
        return None;
    }
    flags.sort_by_key(|flag| (Reverse(counts[usize::from(*flag)]), *flag));
    let (even, odd) = flags.split_at(flags.len().div_ceil(2));
    Some(
        (0..flags.len())
            .map(|at| [even, odd][at % 2][at / 2])
            .collect(),
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    let input = io::read_to_string(io::stdin())?;
    let flags = input
        .split_ascii_whitespace()
        .nth(1)
        .ok_or("expected N and the flags")?;
    let answer = garland(flags.into()).unwrap_or("IMPOSSIBLE".into());
    println!("{}", String::from_utf8(answer)?);
    Ok(())
}
