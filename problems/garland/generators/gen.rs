//! `gen N COLOURS CROWD SEED`: N flags in random order. CROWD of them are `m`, and the rest are
//! drawn from the first COLOURS of the other letters.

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
    let [count, colours @ 1..=25, crowd, seed] = numbers[..] else {
        return Err("usage: gen N COLOURS CROWD SEED".into());
    };
    let (mut rng, mut flags) = (Rng(seed), Vec::new());
    for placed in 0..count {
        let other = b"azbycxdwevfugthsirjqkplon"[rng.between(0, colours - 1) as usize];
        let flag = if placed < crowd { b'm' } else { other };
        flags.insert(rng.between(0, placed) as usize, flag);
    }
    println!("{count}\n{}", String::from_utf8(flags)?);
    Ok(())
}
