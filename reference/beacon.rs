//! The reference solver of Beacon: two neighbouring posts halve the road, and 2²⁰ > 10⁶.

use std::error::Error;
use std::io;

fn main() -> Result<(), Box<dyn Error>> {
    let mut lines = io::stdin().lines();
    let (mut low, mut high): (u32, u32) = (1, lines.next().ok_or("expected N")??.parse()?);
    while low < high {
        let middle = low.midpoint(high);
        println!("? {middle} {}", middle + 1);
        match lines.next().ok_or("expected a reply")??.as_str() {
            "LEFT" => high = middle,
            _ => low = middle + 1,
        }
    }
    println!("! {low}");
    Ok(())
}
