//! The reference solver of Tailwind: a binary search on the average, O(N) a step.
//!
//! A trip reaches an average if its winds, each less that average, add up to zero or more. So each
//! prefix sum is compared with the least one that lies K or more days before it.

use std::error::Error;
use std::io;

const MAX_WIND: f64 = 999.0;
const HALVINGS: usize = 50;

fn is_reachable(average: f64, shortest: usize, winds: &[f64]) -> bool {
    let (mut sum, mut sums) = (0.0, vec![0.0]);
    for wind in winds {
        sum += wind - average;
        sums.push(sum);
    }
    let mut least = f64::INFINITY;
    sums.iter().zip(&sums[shortest..]).any(|(start, end)| {
        least = least.min(*start);
        *end >= least
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let numbers: Vec<f64> = io::read_to_string(io::stdin())?
        .split_ascii_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    let [_, shortest, winds @ ..] = numbers.as_slice() else {
        return Err("expected N, K and then N winds".into());
    };
    let (mut low, mut high) = (0.0, MAX_WIND);
    for _ in 0..HALVINGS {
        let middle = (low + high) / 2.0;
        if is_reachable(middle, *shortest as usize, winds) {
            low = middle;
        } else {
            high = middle;
        }
    }
    println!("{low:.9}");
    Ok(())
}
