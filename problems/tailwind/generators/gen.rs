//! `gen N K LOW HIGH GUST_GAP SEED`: winds drawn from LOW..=HIGH. Unless GUST_GAP is 0, a day in
//! every GUST_GAP has 999, which makes the best trip longer than K.

use std::error::Error;

/// SplitMix64, written out so that the tests do not depend on any library's version.
struct Rng(u64);

impl Rng {
    fn between(&mut self, low: u64, high: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (bits ^ (bits >> 31)) % (high - low + 1)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let words = std::env::args().skip(1);
    let numbers: Vec<u64> = words.map(|word| word.parse()).collect::<Result<_, _>>()?;
    let [days, shortest, low, high, gust_gap, seed] = numbers[..] else {
        return Err("usage: gen N K LOW HIGH GUST_GAP SEED".into());
    };
    let mut rng = Rng(seed);
    let wind = |day: u64| match day.checked_rem(gust_gap) {
        Some(0) => 999,
        _ => rng.between(low, high),
    };
    let winds: Vec<String> = (1..=days).map(wind).map(|wind| wind.to_string()).collect();
    println!("{days} {shortest}\n{}", winds.join(" "));
    Ok(())
}
