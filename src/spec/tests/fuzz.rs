//! Mutates the example descriptions. `JURY_FUZZ_SECONDS` turns the short run into a long one.

use fastrand::Rng;

use super::*;
use crate::spec::generate::Size;
use crate::spec::shrink::text::shrink_text;

const ODDITIES: [&str; 14] = [
    "0", "-1", "10^35", "-10^35", "10^38", "2^64", "1e-18", "0.5", "é", "\0", "\"", "\n", ";", "≤",
];

/// Words, and each other character by itself.
fn fragments(text: &str) -> Vec<&str> {
    let chunks = text.as_bytes().chunk_by(|a, b| {
        a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()
            || (a, b) == (&b'.', &b'.')
            || *b > 127
    });
    chunks.flat_map(str::from_utf8).collect()
}

fn mutated<'a>(rng: &mut Rng, text: &'a str) -> String {
    let mut parts = fragments(text);
    for _ in 0..rng.usize(1..4) {
        let donor: &'a str = EXAMPLES[rng.usize(..EXAMPLES.len())];
        let (at, lines) = (rng.usize(..=parts.len()), donor.lines().collect::<Vec<_>>());
        let inserted = match rng.u32(0..6) {
            0 => vec![],
            1 | 2 => vec![ODDITIES[rng.usize(..ODDITIES.len())]],
            3 => rng.choice(parts.clone()).into_iter().collect(),
            4 => rng.choice(fragments(donor)).into_iter().collect(),
            _ => {
                parts.extend(["\n", lines[rng.usize(..lines.len())]]);
                continue;
            }
        };
        let end = parts.len().min(at + rng.usize(0..2));
        parts.splice(at..end, inserted);
    }
    parts.concat()
}

/// Returns whether the description parsed.
fn exercise(rng: &mut Rng, text: &str) -> bool {
    let Ok(spec) = parse(text) else { return false };
    let groups = if rng.bool() { spec.group_names() } else { &[] };
    let input = match spec.generate(rng.u64(..), Size::percent(rng.u32(0..70)), groups) {
        Ok(input) if input.len() < 500 => input,
        Ok(_) => return true,
        Err(error) => {
            assert_eq!(error.exit_code(), 2, "{error}");
            return true;
        }
    };
    let damaged = mutated(rng, str::from_utf8(&input).unwrap());
    let thorough = spec.pieces(damaged.as_bytes(), groups).err();
    let quick = spec.validate(damaged.as_bytes(), groups, &mut Coverage::default());
    // Only `validate` tidies the input of a loose description.
    assert!(spec.is_loose || quick.err() == thorough, "{damaged}");
    for start in [damaged.as_bytes(), &input] {
        let mut fails = |candidate: &[u8]| {
            assert_eq!(verdict(&spec, candidate, groups), "ok");
            rng.bool()
        };
        spec.shrink(start, groups, no_deadline(), &mut fails);
        let neighbour = spec.neighbour(rng, start, groups);
        assert!(neighbour.is_none_or(|it| spec.allows(&it, groups)));
    }
    let shrunk = shrink_text(damaged.as_bytes(), no_deadline(), &mut |_| rng.bool());
    assert!(shrunk.len() <= damaged.len() + 1);
    true
}

#[test]
fn no_description_or_input_causes_a_panic() {
    let seconds = std::env::var("JURY_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let (mut tried, mut parsed) = (0, 0);
    while tried < 1500 || Instant::now() < end {
        let mut rng = Rng::with_seed(tried);
        let text = mutated(&mut rng, EXAMPLES[tried as usize % EXAMPLES.len()]);
        let run = std::panic::AssertUnwindSafe(|| exercise(&mut rng, &text));
        let outcome = std::panic::catch_unwind(run);
        parsed += u64::from(outcome.unwrap_or_else(|_| panic!("seed {tried}:\n{text}")));
        tried += 1;
    }
    println!("{tried} descriptions, of which {parsed} parsed");
    assert!(parsed * 20 > tried);
}
