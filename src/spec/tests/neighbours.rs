//! Random edits of a valid input.

use std::collections::HashSet;

use fastrand::Rng;

use super::spec;
use crate::spec::Size;

#[test]
fn neighbours_are_valid_and_varied_and_can_grow_and_shrink() {
    for text in [
        "N: 1..60, K: 1..N; A[N]: -9..9 sorted; B[N]: 1..10^18 distinct",
        "N: 1..60; P[N]: permutation",
        "N: 2..60; P[N-1]: parents",
        "N: 2..60; tree on 1..N { U -- V, W: real 0..1 with 0..9 decimals }",
        "N: 2..60, M: 1..99; simple connected graph on 0..N-1 with M edges { U -- V }",
        "R, C: 1..20; G[R][C]: chars '.#S'; require count(G, 'S') == 1",
        "S: string 2..99 of '()' balanced",
        "T: 1..9; repeat T { N: 0..9; A[N]: 0..3; W: 'x' | 'y' }",
        "repeat 1..40 until '0' { one of { 'add', X: 1..9; 'pop' } }",
    ] {
        let (spec, rng) = (spec(text), &mut Rng::with_seed(1));
        let mut input = spec.generate(1, Size::percent(30), &[]).unwrap();
        let (mut seen, mut changes) = (HashSet::new(), HashSet::new());
        for _ in 0..200 {
            let Some(next) = spec.neighbour(rng, &input, &[]) else {
                continue;
            };
            assert!(spec.allows(&next, &[]) && next != input, "{text}");
            changes.insert((next.len() / 4).cmp(&(input.len() / 4)));
            seen.insert(next.clone());
            input = next;
        }
        assert!(seen.len() > 50, "{text}: {}", seen.len());
        assert_eq!(changes.len(), 3, "{text}");
    }
}

#[test]
fn an_invalid_input_has_no_neighbour_and_a_power_cannot_grow_without_bound() {
    let (spec, rng) = (spec("N: 0..90; A[2^N]: 0..1"), &mut Rng::with_seed(1));
    assert_eq!(spec.neighbour(rng, b"1\n0\n", &[]), None);
    let made = (0..100).filter_map(|_| spec.neighbour(rng, b"3\n0 1 0 1 1 1 0 0\n", &[]));
    let longest = made.map(|it| it.len()).max().unwrap();
    assert!((20..70_000).contains(&longest), "{longest}");
}
