//! Makes tests from a known description, and checks that the inferred one means the same.

use super::{Example, Inference, infer};
use crate::model::SpecSource;
use crate::spec::{Size, Spec};

type Validator<'a> = &'a dyn Fn(&[u8]) -> bool;

fn parse(text: &str) -> Spec {
    let source = SpecSource {
        text: text.to_owned(),
        ..SpecSource::default()
    };
    Spec::parse(&source).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn allows(spec: &Spec, input: &[u8]) -> bool {
    spec.allows(input, &[])
}

fn inputs(spec: &Spec, seeds: std::ops::Range<u64>) -> Vec<Vec<u8>> {
    let make = |seed| spec.generate(seed, Size::percent((seed * 13 % 101) as u32), &[]);
    seeds.map(make).collect::<Result<_, _>>().unwrap()
}

fn inferred(tests: &[impl AsRef<[u8]>], validator: Option<Validator<'_>>) -> Inference {
    let example = |(number, test): (u32, &[u8])| Example {
        name: number.to_string(),
        size_bytes: test.len() as u64,
        groups: Vec::new(),
    };
    let examples: Vec<Example> = (1..)
        .zip(tests.iter().map(AsRef::as_ref))
        .map(example)
        .collect();
    let read = |index: usize| Ok(tests[index].as_ref().to_vec());
    let mut accepts = |input: &[u8]| Ok(validator.is_some_and(|it| it(input)));
    infer(
        &examples,
        &read,
        validator.is_some().then_some(&mut accepts),
    )
    .unwrap()
}

/// Returns the statements of a description on one line, without comments.
fn rules(inference: &Inference) -> String {
    let lines = inference
        .text
        .as_deref()
        .unwrap_or_else(|| panic!("{inference:?}"))
        .lines()
        .skip(2);
    Vec::from_iter(
        lines
            .filter_map(|line| line.split("  # ").next())
            .map(str::trim),
    )
    .join("; ")
}

#[test]
fn the_rules_that_made_the_tests_are_found_again() {
    for (truth, sign) in [
        ("N: 1..30, K: 1..N; A[N]: -99..99", "A[N]"),
        ("N: 1..30; A[N]: permutation", "A[N]: permutation"),
        ("N: 1..30; A[N]: 1..99 increasing", "increasing"),
        (
            "N: 1..30; A[N]: 1..50 distinct; B[N]: 0..99 sorted",
            "sorted",
        ),
        (
            "R, C: 2..9; G[R][C]: chars '.#S'; require count(G, 'S') == 1",
            "count(S, \"S\") == 1",
        ),
        ("R, C: 1..9; G[R][C]: chars '01'", "S[M]: chars \"01\""),
        ("R, C: 1..9; G[R][C]: 0..99", "A[M]"),
        (
            "T: 1..5; repeat T { N: 1..9; A[N]: 1..99; S[N]: chars 'ab' }",
            "S[M]: chars \"ab\"",
        ),
        (
            "N: 2..30; tree on 1..N { U -- V, W: 1..99 }",
            "tree on 1..N",
        ),
        ("N: 2..30; P[N-1]: parents", "parents"),
        (
            "N: 2..12, M: 1..30; simple connected graph on 0..N-1 with M edges { U -- V }",
            "simple connected graph on 0..N-1 with M edges",
        ),
        (
            "N: 3..12, M: 1..30; simple acyclic graph on 1..N with M edges { U -> V }",
            "acyclic graph on 1..N with M edges {; U -> V",
        ),
        (
            "N, Q: 1..30; A[N]: 1..999; repeat Q { L: 1..N, R: L..N }",
            "Y: X..N",
        ),
        (
            "N, Q: 1..30; repeat Q { one of { '1', P: 1..N, V: 1..999; '2', P2: 1..N } }",
            "one of",
        ),
        (
            "Q: 1..30; repeat Q { one of { 'push', V: 1..99; 'pop' } }",
            "\"pop\"",
        ),
        ("N: 1..9; repeat N { K: 0..5, A[K]: 1..N }", "A[M]"),
        ("N: 1..9; repeat i = 1..N { A[i]: 0..99 }", "A[i]"),
        ("repeat 1..9 until '0 0' { A, B: 1..99 }", "until \"0 0\""),
        ("repeat 1..9 until end { A, B: 100..999 }", "until end"),
        ("A[1..20 values]: 100..999", "values]"),
        (
            "N: 1..20; repeat N { X, Y: real -9..9 with 2 decimals }",
            "with 2 decimals",
        ),
        (
            "N: 1..20; repeat N { X, Y: 0..6; distinct X, Y }",
            "distinct X, Y",
        ),
        (
            "S: string 1..60 of '0-9' starting with '1-9'",
            "starting with \"1-9\"",
        ),
        ("P: 2..10^6; require prime(P)", "require prime(X)"),
        ("N: 1..30; A[N]: -20..20 where A != 0", "where A != 0"),
        ("N: 2..30; A[i = 1..N]: 1..N where A != i", "where A != i"),
        ("S: string 2..60 of '()' balanced", "balanced"),
        ("S: string 1..60 of 'a-d' changing", "changing"),
        (
            "N: 1..5; W[N]: 'up' | 'down' | 'left' | 'right' | 'wait' distinct",
            "\"wait\" distinct",
        ),
        (
            "N: 6..12, M: 1..15; unrepeated graph on 1..N with M edges { U -- V }",
            "unrepeated graph",
        ),
    ] {
        let truth = parse(truth);
        let tests = inputs(&truth, 0..30);
        let inference = inferred(&tests, None);
        let (text, spec) = (rules(&inference), parse(inference.text.as_ref().unwrap()));
        assert!(text.contains(sign), "no {sign} in {text}");
        assert!(tests.iter().all(|test| allows(&spec, test)), "{text}");
        let invalid = inputs(&spec, 100..130)
            .into_iter()
            .find(|it| !allows(&truth, it));
        assert_eq!(invalid.map(String::from_utf8), None, "{text}");
    }
}

#[test]
fn one_or_two_samples_give_a_layout_and_no_invented_bound() {
    for (samples, expected) in [
        (&["5\n3 9 4 9 7\n"][..], "N: 5; A[N]: 3..9"),
        (&["5\n1 2 3 4 5\n"], "N: 5; A[N]: 1..N"),
        (&["2 30\n", "10 7\n"], "X: 2..10, Y: 7..30"),
        (&["4\n1 2\n3 2\n2 4\n"], "N: 4; tree on 1..N {; U -- V; }"),
        (
            &["2 3\n.#.\n#..\n"],
            "N: 2, M: 3; repeat N {; S[M]: chars \"#.\"; }",
        ),
        (
            &["2\n3\n15 17 15\n4\n18 16 18 19\n"],
            "N: 2; repeat N {; M: 3..4; A[M]: 15..19; }",
        ),
    ] {
        assert_eq!(rules(&inferred(samples, None)), expected);
    }
}

#[test]
fn lines_of_text_keep_the_counts_before_them() {
    let tests = [
        "2\n2\nq\nbeans\nsalad\n3\nnook\ncake\nfish soup\ntea\n",
        "2\n2\nold wok house\nfish soup\ncake\n2\nthe grill\nfish soup\nrice\n",
        "1\n1\ninn\nfried rice\n",
    ];
    let text = rules(&inferred(&tests, None));
    assert!(text.contains("repeat N+1"), "{text}");
}

#[test]
fn a_validator_widens_bounds_and_decides_which_rules_stay() {
    let truth = parse("N: 2..40, K: 0..N; A[N]: -1000..10^9; S: string 1..10 of 'a-z'");
    let tests = [
        "5 3\n1 2 4 7 9\nabca\n",
        "6 2\n3 5 6 8 20 21\nbcb\n",
        "4 1\n2 6 7 9\ncab\n",
    ];
    assert!(rules(&inferred(&tests, None)).contains("increasing"));
    let inference = inferred(&tests, Some(&|input| allows(&truth, input)));
    assert_eq!(
        rules(&inference),
        "N: 2..40, X: 0..N; A[N]: -1000..10^9; S: string 1..10 of \"a-z\""
    );
    assert_eq!(inference.agreement, Some((40, 40)));
}

#[test]
fn a_validator_adds_a_rule_that_few_tests_only_hint_at() {
    let truth = parse("N: 1..20; A[N]: 1..99 distinct");
    let tests = ["3\n50 7 90\n"];
    assert!(!rules(&inferred(&tests, None)).contains("distinct"));
    assert_eq!(
        rules(&inferred(&tests, Some(&|input| allows(&truth, input)))),
        "N: 1..20; A[N]: 1..99 distinct"
    );
}

#[test]
fn a_validator_shows_that_a_limit_on_a_line_counts_its_spaces() {
    let truth = parse("S[1..20 values]: string 1..39 of 'a-z'; require sum(len(S) + 1) <= 40");
    let inference = inferred(&inputs(&truth, 0..30), Some(&|input| allows(&truth, input)));
    assert!(
        rules(&inference).contains("sum(len(S) + 1) <= 40"),
        "{inference:?}"
    );
}

#[test]
fn a_validator_that_checks_nothing_widens_nothing() {
    let tests = ["3\n5 7 5\n", "4\n6 9 8 6\n"];
    assert_eq!(
        inferred(&tests, Some(&|_| true)).text,
        inferred(&tests, None).text
    );
}

#[test]
fn a_broken_test_is_named_and_not_explained_away() {
    let mut tests = inputs(&parse("N: 2..20; A[N]: 100..999"), 0..8);
    tests[3] = b"5\n101 102 103 104\n".to_vec();
    let inference = inferred(&tests, None);
    let misfits = Vec::from_iter(
        inference
            .misfits
            .iter()
            .map(|it| (it.test.as_str(), it.line, it.message.as_str())),
    );
    assert_eq!(misfits, [("4", 2, "expected 5 values, found 4")]);
    assert!(rules(&inference).contains("A[N]"));
}

#[test]
fn untidy_tests_get_a_loose_description_of_the_same_inputs() {
    let tidy = inferred(&["3\n15 17 15\n", "0\n\n", "4\n16 19 18 16\n"], None);
    let untidy = ["3 \n\n15  17\t15", "0", "4\n16 19 18 16 \n\n\n"];
    let inference = inferred(&untidy, None);
    assert_eq!(rules(&inference), format!("loose; {}", rules(&tidy)));
    let spec = parse(&inference.text.unwrap());
    assert!(untidy.iter().all(|test| allows(&spec, test.as_bytes())));
    assert!(!allows(&spec, b"3\n15 17\n15\n"));
}

#[test]
fn any_bytes_give_a_description_that_fits_or_a_place_that_does_not() {
    let words = [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "-0",
        "007",
        "1.50",
        "1e9",
        "a",
        "\"'",
        "-",
        "#",
        "é",
        "\x1b",
        "\n",
        "\n",
        "\n",
        "99999999999999999999",
        "0.000000000000000000000001",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let known = Vec::from_iter(
            (0..rng.u32(1..6))
                .map(|_| words[rng.u32(..20) as usize])
                .chain(["\n"]),
        );
        let mut test = |_| {
            Vec::from_iter(
                (0..rng.u32(0..9)).map(|_| known[rng.u32(..known.len() as u32) as usize]),
            )
            .join(" ")
        };
        let tests: Vec<String> = (0..known.len() - 1).map(&mut test).collect();
        let inference = inferred(&tests, None);
        let Some(text) = &inference.text else {
            assert!(!inference.misfits.is_empty(), "{tests:?}");
            continue;
        };
        for (number, test) in (1..).zip(&tests) {
            let is_misfit = inference
                .misfits
                .iter()
                .any(|it| it.test == format!("{number}"));
            assert!(
                is_misfit || allows(&parse(text), test.as_bytes()),
                "{tests:?}\n{text}"
            );
        }
    }
}

#[test]
fn a_row_of_a_number_and_a_word_can_be_distinct() {
    let truth = parse("N: 1..20; repeat N { X: 1..13, S: 'C' | 'D' | 'H'; distinct X, S }");
    let tests = ["3\n1 C\n1 D\n13 H\n", "4\n2 C\n5 H\n2 D\n7 D\n"];
    let found = rules(&inferred(&tests, Some(&|input| allows(&truth, input))));
    assert!(found.contains("distinct X, S"), "{found}");
}

#[test]
fn a_bound_is_found_even_if_a_rule_is_not() {
    let truth =
        parse("N: 3..3; repeat N { X: 1..10^6, W: 0..500 }; require sum(X * X) % 1009 == 14");
    let tests = ["3\n1 40\n2 77\n3 91\n", "3\n1010 53\n4039 62\n2020 88\n"];
    let inference = inferred(&tests, Some(&|input| allows(&truth, input)));
    assert!(rules(&inference).contains(": 0..500"), "{inference:?}");
}
