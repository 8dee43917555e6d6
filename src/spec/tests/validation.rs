use super::*;

/// Each case is an input and how its verdict starts.
fn check(text: &str, cases: &[(&str, &str)]) {
    let spec = spec(text);
    for (input, expected) in cases {
        let verdict = verdict(&spec, input, &[]);
        assert!(verdict.starts_with(expected), "{input:?}: {verdict}");
    }
}

#[test]
#[rustfmt::skip]
fn layout_is_strict() {
    check("N: 0..9, D: -9..9\nA[N]: 1..D", &[
        ("2 5\n1 5\n", "ok"),
        ("0 -9\n\n", "ok"),
        ("2 5\n1 6\n", "line 2, column 3: A is 6, but must be at most D = 5 (element 2 of 2)"),
        ("-1 5\n", "line 1, column 1: N is -1, but must be at least 0"),
        ("", "line 1, column 1: expected the integer N, found the end of the file"),
        ("2 5\n1 5", "line 2, column 4: expected a line feed"),
        ("2 5\r\n1 5\r\n", "line 1, column 4: expected the end of the line, found a carriage return"),
        ("2  5\n", "line 1, column 3: expected the integer D, found an extra space"),
        ("2\t5\n", "line 1, column 2: expected a space and D, found a tab"),
        ("2 5 \n", "line 1, column 4: expected the end of the line, found an extra space"),
        ("1 5\n1 5\n", "line 2, column 2: expected the end of the line, found more values"),
        ("2 5\n1\n", "line 2, column 2: expected a space and A, found the end of the line"),
        ("1 5\n1\n\n", "line 3, column 1: expected the end of the file, found an empty line"),
        ("1 5\n1\n7\n", "line 3, column 1: expected the end of the file, found `7`"),
        ("\u{feff}1 5\n", "line 1, column 1: expected the integer N, found a byte-order mark"),
        ("01 5\n", "line 1, column 1: N is 01, but must have no leading zero"),
        ("-0 5\n", "line 1, column 1: N is -0, but must have no sign"),
        ("+1 5\n", "line 1, column 1: expected the integer N, found `+1`"),
        ("1.0 5\n", "line 1, column 1: expected the integer N, found `1.0`"),
        ("1\x1b 5\n", "line 1, column 1: expected the integer N, found `1\\x1b`"),
        ("18446744073709551617 5\n", "line 1, column 1: N is 18446744073709551617, but"),
    ]);
}

#[test]
#[rustfmt::skip]
fn numbers_are_exact() {
    check("N: -2^63..2^64-1", &[
        ("18446744073709551615\n", "ok"),
        ("-9223372036854775808\n", "ok"),
        ("18446744073709551616\n", "line 1"),
        ("-9223372036854775809\n", "line 1"),
        (&"9".repeat(99), "line 1"),
    ]);
    check("X: real -0.5..0.105 with 1..2 decimals, Y: real X..2*X+1 with 0..3 decimals", &[
        ("0.1 1.2\n", "ok"),
        ("-0.50 0\n", "ok"),
        ("0.1 1.201\n", "line 1, column 5: Y is 1.201, but must be at most 2*X+1 = 1.2"),
        ("0.11 1\n", "line 1, column 1: X is 0.11, but must be at most"),
        ("0 1\n", "line 1, column 1: X is 0, but must have at least 1 decimal"),
        ("0.100 1\n", "line 1, column 1: X is 0.100, but must have at most 2 decimals"),
        ("-0.0 1\n", "line 1, column 1: X is -0.0, but must have no sign"),
        (".1 1\n", "line 1, column 1: expected the number X"),
    ]);
    check("N: 0..9, K: 0..9 / N", &[("0 1\n", "line 1, column 3: cannot compute `9 / N`")]);
}

#[test]
#[rustfmt::skip]
fn runs_and_strings() {
    check("P[3]: permutation\nA[2]: 1..9 increasing\nB[2]: 1..9 nonincreasing", &[
        ("3 1 2\n1 2\n2 2\n", "ok"),
        ("3 1 3\n", "line 1, column 5: P is 3 again"),
        ("4 1 2\n", "line 1, column 1: P is 4, but must be at most 3"),
        ("3 1 2\n2 2\n", "line 2, column 3: A is 2, but must be above the previous one, 2"),
        ("3 1 2\n1 2\n2 3\n", "line 3, column 3: B is 3, but must be at most the previous"),
    ]);
    check("repeat 2 { repeat 2 { X, Y: 1..9; distinct X, Y } }", &[
        ("1 2\n2 1\n1 2\n1 1\n", "ok"),
        ("1 2\n1 2\n", "line 2, column 3: (X, Y) is (1, 2) again"),
    ]);
    check("repeat 2 { A[2]: 0..10^9 distinct }", &[
        ("900 901\n900 901\n", "ok"),
        ("900 900\n1 2\n", "line 1, column 5: A is 900 again"),
        ("900 900\n1 x\n", "line 1, column 5: A is 900 again"),
    ]);
    check("repeat 3 { X, Y: -10^18..10^18; distinct X, Y }", &[
        ("1 0\n0 4294967296\n0 -1\n", "ok"),
        ("-1 -1\n0 -1\n-1 4294967295\n", "ok"),
        ("0 4294967296\n0 4294967296\n", "line 2, column 3: (X, Y) is (0, 4294967296) again"),
    ]);
    check("repeat 2 { S: string 1..3 of '0-9' starting with '1-9', C: 'r' | 'g' }\nrequire count(C == 'g') > 0", &[
        ("100 r\n7 g\n", "ok"),
        ("010 r\n", "line 1, column 1: S holds `0`, but may hold only \"123456789\" here"),
        ("1 r\n7 r\n", "line 2, column 3: `count(C == 'g') > 0` must hold, but count(C == 'g') is 0"),
    ]);
    check("G[2][2]: chars \".#S\" distinct\nrequire count(G, \"S\") == 1", &[
        (".#\nS.\n", "ok"),
        (".#\n.x\n", "line 2, column 2: G holds `x`, but may hold only \"#.S\""),
        (".#\n.\n", "line 2, column 1: the length of G is 1, but must be at least 2"),
        (".#\n.#\n", "line 2, column 1: G is \".#\" again"),
        ("S#\nS.\n", "line 2, column 1: `count(G, \"S\") == 1` must hold, but count(G, \"S\") is 2"),
    ]);
}

#[test]
#[rustfmt::skip]
fn blocks_and_sums() {
    check("repeat 2 { N: 1..3; A[N]: 1..9; require sum(A) < 10 }\nrequire sum(N) <= 4", &[
        ("2\n4 5\n2\n5 4\n", "ok"),
        ("2\n5 5\n", "line 2, column 3: `sum(A) < 10` must hold, but sum(A) is 10"),
        ("2\n4 5\n3\n1 1 1\n", "line 4, column 5: `sum(N) <= 4` must hold, but sum(N) is 5"),
    ]);
    check("repeat 1..2 until \"0\" { one of { \"add\", X: 1..9; \"pop\" } }", &[
        ("add 3\npop\n0\n", "ok"),
        ("popped\n", "line 1, column 1: expected \"add\" or \"pop\", found `popped`"),
        ("pop\n", "line 2, column 1: expected the closing line `0`"),
        ("0\n", "line 1, column 1: the number of repeats is 0, but must be at least 1"),
    ]);
    check("A[i = 0..1]: 1..9\nB[i = 0..1]: A[i]\nif B[0] > 1 { 'big' }", &[
        ("1 2\n1 2\n", "ok"),
        ("2 1\n2 1\nbig\n", "ok"),
        ("1 2\n1 1\n", "line 2, column 3: B is 1, but must be at least A[i] = 2"),
    ]);
    check("repeat 10^18 { }", &[("", "line 1, column 1: the description repeats over")]);
}

#[test]
#[rustfmt::skip]
fn trees_and_graphs() {
    check("N: 1..10^18\ntree on 1..N { U -> V }", &[
        ("1\n", "ok"),
        ("3\n2 1\n2 3\n", "ok"),
        ("3\n1 2\n3 2\n", "line 3, column 1: the edge 3 2 gives a vertex a second parent"),
        ("3\n1 2\n2 1\n", "line 3, column 1: the edge 2 1 closes a cycle"),
        ("1000000000000000000\n1 2\n", "line 3, column 1: expected the integer U"),
    ]);
    check("P[3]: parents", &[
        ("3 1 2\n", "ok"),
        ("3 2 1\n", "line 1, column 1: the parents do not form a tree"),
    ]);
    check("N, M: 0..10^18\nsimple connected graph on 1..N with M edges { U -- V }", &[
        ("3 3\n1 2\n2 3\n3 1\n", "ok"),
        ("2 2\n1 2\n2 1\n", "line 3, column 1: the edge 2 1 repeats an earlier one"),
        ("2 2\n1 2\n2 2\n", "line 3, column 1: the edge 2 2 is a loop"),
        ("4 3\n1 2\n2 3\n3 1\n", "line 2, column 1: the graph must be connected, but no path joins 1 and 4"),
        ("1000000000000 0\n", "line 2, column 1: the graph must be connected"),
    ]);
    check("M: 0..9\nacyclic graph on 1..10^18 with M edges { U -> V }", &[
        ("4\n1 5\n1 7\n5 9\n7 9\n", "ok"),
        ("3\n5 7\n7 900\n900 5\n", "line 4, column 1: the edge 900 5 lies on a cycle"),
    ]);
}

#[test]
fn groups_tighten_only_their_own_tests() {
    let spec = spec("K: 1..9, N: 1..99\ngroup 1, 'a-b' { N: 1..K }\ngroup 1 { require K == 1 }");
    assert_eq!(spec.group_names(), ["1", "a-b"]);
    let in_group = |group: &str, input| verdict(&spec, input, &[group.to_owned()]);
    assert_eq!(in_group("other", "2 50\n"), "ok");
    assert_eq!(in_group("a-b", "2 2\n"), "ok");
    assert!(in_group("a-b", "2 3\n").ends_with("must be at most K = 2 in group a-b"));
    assert!(in_group("1", "2 2\n").ends_with("`K == 1` must hold in group 1, but K is 2"));
}

#[test]
fn unreached_bounds_are_listed() {
    let spec = spec("N: 1..3\nA[N]: 0..2*N\nrequire sum(A) < 9\ngroup s { N: 1..2 }");
    let (mut first, mut second) = (Coverage::default(), Coverage::default());
    assert_eq!(spec.unreached(&first).len(), 7);
    spec.validate(b"1\n0\n", &["s".to_owned()], &mut first)
        .unwrap();
    spec.validate(b"3\n6 6 6\n", &[], &mut first).unwrap_err();
    assert_eq!(
        spec.unreached(&first),
        [
            "problem.toml:10: no test has N at its upper bound 3",
            "problem.toml:11: no test has A at its upper bound 2*N",
            "problem.toml:12: no test has `sum(A) < 9` at its limit",
            "problem.toml:13: no test in group s has N at its upper bound 2",
        ]
    );
    spec.validate(b"3\n6 1 1\n", &[], &mut second).unwrap();
    first.merge(&second);
    assert_eq!(spec.unreached(&first).len(), 1);
}

#[test]
fn long_runs_are_read_as_strictly_as_short_ones() {
    let spec = spec("K: 1..9, A[20]: -5..K\nrepeat 20 { X: 0..99, Y: -K..K }");
    let mut rng = fastrand::Rng::with_seed(1);
    for seed in 0..3000 {
        let mut input = spec
            .generate(seed % 50, crate::spec::generate::Size::MAX, &[])
            .unwrap();
        let at = rng.usize(..input.len());
        let inserted = rng.choice(*b"0019-- \n\r.").filter(|_| rng.bool());
        input.splice(at..at + rng.usize(0..2), inserted);
        let quick = spec.validate(&input, &[], &mut Coverage::default());
        assert_eq!(quick.err(), spec.pieces(&input, &[]).err());
    }
    let input = format!(
        "3 -5 3{}\n99 -3\n0 3\n{}",
        " 0".repeat(18),
        "1 1\n".repeat(18)
    );
    let mut coverage = Coverage::default();
    spec.validate(input.as_bytes(), &[], &mut coverage).unwrap();
    assert_eq!(spec.unreached(&coverage).len(), 2, "only those of K");
}

#[test]
fn an_array_may_take_its_length_from_its_line() {
    let spec = spec("K: 1..9, A[1..3 values]: 1..K, '0'");
    assert_eq!(verdict(&spec, "5 1 5 2 0\n", &[]), "ok");
    let long = verdict(&spec, "5 1 1 1 1 0\n", &[]);
    assert!(long.contains("the length of A is 4"), "{long}");
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(600);
    let shrunk = spec.shrink(b"5 1 4 2 0\n", &[], deadline, &mut |it| {
        it.ends_with(b" 2 0\n")
    });
    assert_eq!(shrunk, b"2 2 0\n");
}

#[test]
fn a_loose_description_ignores_only_spacing() {
    let spec = spec("loose; N: 0..20; A[N]: 0..9; repeat N { X: real 0..1 with 1 decimals }");
    for input in ["0", "0\n\n\n", " 2 \n\n1  2\n-0.0\n\n0.5"] {
        assert_eq!(verdict(&spec, input, &[]), "ok", "{input:?}");
    }
    let fault = verdict(&spec, "2\n\n\n1\n2\n0.0\n0.5\n", &[]);
    assert!(fault.starts_with("line 4,"), "{fault}");
}

#[test]
#[rustfmt::skip]
fn elements_strings_and_edges_are_held_to_their_own_rules() {
    check("A[i = 1..3]: 1..10^18 where prime(A) and A != i", &[
        ("2 3 999999999999999989\n", "ok"),
        ("2 2 5\n", "line 1, column 3: `prime(A) and A != i` must hold"),
        ("2 3 3215031751\n", "line 1, column 5: `prime(A) and A != i` must hold"),
    ]);
    check("S: string 1..9 of '()x' balanced, T: string 1..9 of 'ab' changing", &[
        ("(x()) aba\n", "ok"),
        (")( a\n", "line 1, column 1: S is \")(\", but must be balanced"),
        ("(() a\n", "line 1, column 1: S is \"(()\", but must be balanced"),
        ("x abb\n", "line 1, column 3: T is \"abb\", but must be changing"),
    ]);
    check("unrepeated graph on 1..2 with 2 edges { U -- V }", &[
        ("1 1\n1 2\n", "ok"),
        ("2 1\n1 2\n", "line 2, column 1: the edge 1 2 repeats an earlier one"),
        ("1 1\n1 1\n", "line 2, column 1: the edge 1 1 repeats an earlier one"),
    ]);
}
