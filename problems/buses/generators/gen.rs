//! Prints one test of Buses. The same arguments always give the same bytes.
//!
//! ```text
//! gen repeat  M D N SIZE...        the sizes over and over
//! gen random  M D N LOW HIGH SEED  sizes drawn from LOW..=HIGH
//! gen rising  M D N LOW HIGH SEED  the same, smallest first
//! gen falling M D N LOW HIGH SEED  the same, largest first
//! gen mixed   M D N SMALL SEED     sizes within SMALL of nothing or of a whole bus
//! gen exact   M D N PARTY SEED     M parties of PARTY that each fill a bus exactly, among
//!                                  larger people who are best sent away
//! ```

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

fn mixed(capacity: u64, people: u64, small: u64, mut rng: Rng) -> Vec<u64> {
    let person = |_| match rng.between(0, 2) {
        0 => rng.between(1, small),
        _ => rng.between(capacity - small, capacity),
    };
    (0..people).map(person).collect()
}

fn exact(buses: u64, capacity: u64, people: u64, party: u64, mut rng: Rng) -> Vec<u64> {
    let mut sizes = Vec::new();
    for _ in 0..buses {
        let mut room = capacity;
        for waiting in (1..party).rev() {
            let size = rng.between(1, (room - waiting).min(2 * room / (waiting + 1)));
            sizes.push(size);
            room -= size;
        }
        sizes.push(room);
    }
    for queued in buses * party..people {
        let place = rng.between(0, queued) as usize;
        sizes.insert(place, rng.between(capacity / 2 + 1, capacity));
    }
    sizes
}

fn main() -> Result<(), Box<dyn Error>> {
    const USAGE: &str = "usage: gen KIND M D N ...; the kinds are listed at the top of gen.rs";
    let mut words = std::env::args().skip(1);
    let kind = words.next().ok_or(USAGE)?;
    let numbers: Vec<u64> = words.map(|word| word.parse()).collect::<Result<_, _>>()?;
    let (&[buses, capacity, people], rest) = numbers.split_first_chunk().ok_or(USAGE)?;
    let mut sizes = match (kind.as_str(), rest) {
        ("repeat", [_, ..]) => rest.iter().copied().cycle().take(people as usize).collect(),
        ("random" | "rising" | "falling", &[low, high, seed]) => {
            let mut rng = Rng(seed);
            (0..people).map(|_| rng.between(low, high)).collect()
        }
        ("mixed", &[small, seed]) => mixed(capacity, people, small, Rng(seed)),
        ("exact", &[party, seed]) => exact(buses, capacity, people, party, Rng(seed)),
        _ => return Err(USAGE.into()),
    };
    match kind.as_str() {
        "rising" => sizes.sort(),
        "falling" => sizes.sort_by(|a, b| b.cmp(a)),
        _ => {}
    }
    let queue: Vec<String> = sizes.iter().map(u64::to_string).collect();
    println!("{buses}\n{capacity}\n{}\n{}", queue.len(), queue.join(" "));
    Ok(())
}
