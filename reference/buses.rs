//! The reference solver of Buses: O(N·M·D) time, O(M·D) memory.
//!
//! Let `d[i][j][k]` be the most people carried among the first `i`, when `j` buses have left and
//! `k` units of bus `j` are spoken for, by people or by being left empty. The answer is
//! `d[N][M-1][D]`. Layer `i` depends only on itself and on layer `i - 1`, so two layers are kept.

use std::error::Error;
use std::io;

fn most_carried(buses: usize, capacity: usize, sizes: &[usize]) -> u16 {
    let mut before = vec![vec![0; capacity + 1]; buses];
    let mut after = before.clone();
    for &size in sizes {
        let mut carried = 0;
        for (before, after) in before.iter().zip(&mut after) {
            // A bus pulls up empty once every unit of the last one is spoken for.
            after[0] = carried;
            for units in 1..=capacity {
                let takes_taxi = before[units];
                let leaves_unit_empty = after[units - 1];
                carried = takes_taxi.max(leaves_unit_empty);
                if units >= size {
                    carried = carried.max(before[units - size] + 1);
                }
                after[units] = carried;
            }
        }
        std::mem::swap(&mut before, &mut after);
    }
    before[buses - 1][capacity]
}

fn main() -> Result<(), Box<dyn Error>> {
    let numbers: Vec<usize> = io::read_to_string(io::stdin())?
        .split_ascii_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    match numbers.as_slice() {
        [buses, capacity, people, sizes @ ..]
            if sizes.len() == *people && !numbers.contains(&0) =>
        {
            println!("{}", most_carried(*buses, *capacity, sizes));
            Ok(())
        }
        _ => Err("expected M, D, N and then N sizes, all positive".into()),
    }
}
