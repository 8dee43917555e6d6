//! `jury describe`, and the commands that use its result when a pack has no description.

use crate::support::Desk;

const TESTS: [(&str, &str); 5] = [
    ("3\n50 7 90\n", "90\n"),
    ("1\n-40\n", "-40\n"),
    ("6\n12 12 -3 40 8 99\n", "99\n"),
    ("4\n-90 31 31 5\n", "31\n"),
    ("2\n64 -17\n", "64\n"),
];

/// Prints the largest value. `fault` runs before it prints.
fn largest(fault: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{ int n, x, best = -1000; scanf(\"%d\", &n); for (int i = 0; i < n; i++) {{ scanf(\"%d\", &x); if (x > best) best = x; }} {fault}; printf(\"%d\\n\", best); }}\n"
    )
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.tests("pack", &TESTS)
        .write("right.c", largest(""))
        .write("wrong.c", largest("best += n == 5"));
    desk
}

fn statements(description: &str) -> Vec<&str> {
    let code = description.lines().filter_map(|it| it.split('#').next());
    code.map(str::trim).filter(|it| !it.is_empty()).collect()
}

#[test]
fn the_description_alone_is_printed_and_its_bounds_are_marked_as_observed() {
    let desk = desk();
    let text = desk.jury("describe pack").exits(0).stdout;
    assert_eq!(statements(&text), ["inferred", "N: 1..6", "A[N]: -90..99"]);
    let mut bounds = text.lines().filter(|line| line.contains(".."));
    assert!(bounds.all(|line| line.contains("# observed")), "{text}");
    let report = desk.jury("describe pack --json").exits(0).json();
    assert_eq!(report["describe"]["description"], text);
    assert_eq!(report["describe"]["tests"], 5);
    assert!(!desk.path("pack/problem.spec").exists());
}

#[test]
fn tests_saved_on_windows_give_the_same_description() {
    let desk = desk();
    for (number, (input, answer)) in (1..).zip(TESTS) {
        let saved = format!("\u{feff}{}", input.replace('\n', "\r\n"));
        desk.write(&format!("windows/{number}.in"), saved)
            .write(&format!("windows/{number}.ans"), answer);
    }
    let describe = |pack: &str| desk.jury(&format!("describe {pack}")).exits(0).stdout;
    assert_eq!(describe("windows"), describe("pack"));
}

#[test]
fn a_written_description_checks_later_tests_and_is_never_replaced() {
    for (config, file) in [
        (None, "pack/problem.spec"),
        (Some("format = 1\r\n# mine\r\n"), "pack/problem.toml"),
    ] {
        let desk = desk();
        if let Some(config) = config {
            desk.write(file, config);
        }
        desk.jury("describe pack --write").exits(0);
        let written = desk.read(file);
        assert!(written.starts_with(config.unwrap_or("# Inferred")));
        desk.jury("describe pack --write")
            .exits(2)
            .says("has a description already");
        assert_eq!(desk.read(file), written);
        desk.jury("validate pack --reference right.c").exits(0);
        desk.write("pack/1.in", "3\n50 90\n");
        let findings = desk.jury("validate pack --json").exits(1).finding_codes();
        assert!(findings.contains(&"invalid-input".into()), "{findings:?}");
    }
}

#[test]
fn a_test_that_does_not_fit_is_named_and_nothing_is_written() {
    let desk = desk();
    desk.write("pack/3.in", "6\n12 12 -3 40 99\n");
    desk.jury("describe pack")
        .exits(1)
        .says("test 3, line 2: expected 6 values, found 5");
    desk.jury("describe pack --write")
        .exits(2)
        .says("nothing was written");
    assert!(!desk.path("pack/problem.spec").exists());
}

#[test]
fn stress_needs_no_description_and_labels_what_it_finds() {
    let desk = desk();
    let line = "stress pack wrong.c --reference right.c --cases 300";
    desk.jury(line)
        .exits(1)
        .says("from an inferred description");
    let report = desk.jury(&format!("{line} --json")).exits(1).json();
    let found = &report["stress"]["counterexample"];
    assert_eq!(found["from_inferred_description"], true);
    assert!(found["input"].as_str().unwrap().starts_with("5\n"));
}

#[test]
fn an_input_on_which_the_reference_crashes_is_left_out_only_under_a_guess() {
    let desk = desk();
    desk.write("narrow.c", largest("if (n == 5) return 1"))
        .write("own.spec", "N: 1..6\nA[N]: -90..99\n");
    let line = "stress pack wrong.c --reference narrow.c --cases 100";
    desk.jury(line).exits(0).says("left out");
    desk.jury(&format!("{line} --spec own.spec")).exits(3);
    desk.write("narrow.c", largest("if (n == 5) return !puts(\"-nan\")"));
    desk.jury(line).exits(0).says("it prints nan");
}

#[test]
fn no_program_is_blamed_where_accepted_solutions_disagree() {
    let desk = Desk::new();
    desk.tests("pack/data/secret", &TESTS)
        .write("pack/problem.yaml", "name: Largest\n")
        .write("pack/.timelimit", "2\n")
        .write("pack/submissions/accepted/a.c", largest(""))
        .write("wrong.c", largest("best += n == 5"));
    let line = "stress pack wrong.c --cases 100";
    desk.jury(line).exits(1);
    desk.write("pack/submissions/accepted/b.c", largest("best -= n == 5"));
    desk.jury(line).exits(0).says("left out");
}

#[test]
fn shrinking_and_harden_use_the_inferred_description() {
    let desk = desk();
    desk.write("late.c", largest("best += n >= 3"))
        .write("class/ann.c", largest("best += n == 5"))
        .write("class/bob.c", largest(""));
    let line = "grade pack late.c --reference right.c --test 3 --shrink --json";
    let report = desk.jury(line).exits(1).json();
    let shrunk = &report["shrunk"][0]["counterexample"];
    assert_eq!(shrunk["from_inferred_description"], true);
    assert!(shrunk["input"].as_str().unwrap().starts_with("3\n"));

    desk.jury("harden pack --reference right.c --each class --mutants 0 --cases 200 --write")
        .exits(0)
        .says("from an inferred description");
    desk.jury("grade pack class/ann.c").exits(1);
    desk.jury("grade pack class/bob.c").exits(0);
}

/// A pack whose validator wants what no description can say: the values add up to the last one.
fn pack_with_a_hidden_rule() -> Desk {
    let desk = Desk::new();
    let validator = "#include <stdio.h>\nint main(void) { long a, b, c, d; scanf(\"%ld %ld %ld %ld\", &a, &b, &c, &d); return a + b + c == d ? 42 : 43; }";
    desk.files(&[
        ("pack/problem.yaml", "name: Sums"),
        ("pack/input_validators/sum.c", validator),
        ("pack/data/secret/1.in", "100 -250 370 220\n"),
        ("pack/data/secret/2.in", "-900 20 -31 -911\n"),
        ("pack/data/secret/3.in", "500 600 -2000 -900\n"),
    ]);
    desk
}

#[test]
fn a_text_that_the_validator_disagrees_with_is_only_a_draft() {
    let desk = pack_with_a_hidden_rule();
    desk.jury("describe pack")
        .exits(1)
        .says("inferred")
        .says("only a draft");
    desk.jury("describe pack --write")
        .exits(2)
        .says("a rule is missing");
    assert!(!desk.path("pack/problem.spec").exists());
}

#[test]
fn edited_tests_stand_in_where_no_random_input_is_valid() {
    let desk = pack_with_a_hidden_rule();
    let validator = "#include <stdio.h>\nint main(void) { long a, b; scanf(\"%ld %ld\", &a, &b); return a == 100 && b < -100 || a == -900 && b == 20 || a == 500 ? 42 : 43; }";
    desk.files(&[
        ("pack/input_validators/sum.c", validator),
        ("first.sh", "read a b c d; echo $a"),
    ]);
    let ran = desk.jury("stress pack first.sh --reference first.sh --cases 200 --json");
    // Only one case in four is an edited test from the start.
    let valid_count = ran.exits(0).json()["stress"]["cases"].as_u64().unwrap();
    assert!(valid_count > 50, "{valid_count}");
}
