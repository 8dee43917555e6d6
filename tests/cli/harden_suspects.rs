//! `jury harden` with real programs, extreme inputs and groups.

use serde_json::Value;

use crate::support::{Desk, checkout};

/// The case count ends these runs, not the clock.
const AMPLE: &str = "--cases 120 --time 250s --mutants 0";

/// Reads N numbers into `a`, and prints `sum` after `body` has run for each `i`.
fn program(kind: &str, body: &str) -> String {
    format!(
        "#include <stdio.h>\nint n, a[200000];\nint main(void) {{ {kind} sum = 0; scanf(\"%d\", &n); for (int i = 0; i < n; i++) {{ scanf(\"%d\", a + i); {body}; }} printf(\"%lld\\n\", (long long) sum); }}\n"
    )
}

fn summing(first: &str) -> String {
    program("long long", &format!("{first}; sum += a[i]"))
}

/// A pack that sums numbers, with two tiny tests.
fn desk(spec: &str, more_config: &str) -> Desk {
    let desk = Desk::new();
    let config = format!(
        "format = 1\nreference = 'sum.c'\n[limits]\ntime = '500ms'\n[input]\nspec = '''{spec}'''\n{more_config}"
    );
    desk.tests("pack/tests", &[("2\n1 2\n", "3\n"), ("1\n4\n", "4\n")])
        .write("pack/problem.toml", config)
        .write("pack/sum.c", summing(""));
    desk
}

fn harden(desk: &Desk, options: &str, exit_code: i32) -> Value {
    let run = desk.jury(&format!("harden pack --json {AMPLE} {options}"));
    run.exits(exit_code).json()["harden"].clone()
}

fn texts<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    let items = list.as_array().unwrap().iter();
    items.map(|it| it[key].as_str().unwrap()).collect()
}

#[test]
fn each_names_the_passing_submissions_that_are_wrong_and_few_tests_catch_them() {
    let desk = desk("N: 1..3000\nA[N]: -10^6..10^6", "");
    desk.write("class/ann.c", summing(""))
        .write("class/bob.c", program("int", "sum += a[i]"))
        .write("class/cy/main.c", summing("if (a[i] < 0) continue"))
        .write("class/di.c", summing("if (i && a[i] == a[i - 1]) continue"))
        .write("class/ed.c", summing("sum++"))
        .write("class/flo.c", "int main(");
    let report = harden(&desk, "--each class", 1);
    assert_eq!(texts(&report["missed"], "student"), ["bob", "cy", "di"]);
    let counts = ["killed", "not_told_apart", "not_built"].map(|key| &report["submissions"][key]);
    assert_eq!(counts, [1, 1, 1]);

    let report = harden(&desk, "--each class --write", 0);
    assert!(report["written"].as_array().unwrap().len() <= 3, "{report}");
    let graded = desk.jury("grade pack --each class --json").json();
    assert_eq!(
        texts(&graded["submissions"], "verdict"),
        ["AC", "WA", "WA", "WA", "WA", "CE"]
    );
    desk.jury("validate pack").exits(0);
    desk.jury("harden pack --each absent")
        .exits(2)
        .says("absent");
    desk.jury("harden pack --extra 3").exits(2).says("--write");
}

#[test]
fn unseen_programs_that_overflow_or_are_slow_fail_afterwards() {
    let desk = desk("N: 1..2e5\nA[N]: 1..10^9", "");
    let slow = "for (volatile int j = 0; j < i; j++) {}";
    desk.write("narrow.c", program("unsigned", "sum += a[i]"))
        .write("slow.c", summing(slow))
        .write("ties.c", summing("if (i > 1 && a[i] == a[i - 2]) continue"));
    let report = harden(&desk, "--write", 0);
    assert!(
        report["gaps"].to_string().contains("a sum past 32 bits"),
        "{report}"
    );
    let verdicts = ["narrow.c", "ties.c", "slow.c"]
        .map(|it| desk.grade(&format!("pack {it}"))["verdict"].clone());
    assert_eq!(verdicts, ["WA", "WA", "TLE"]);
    desk.jury("validate pack").exits(0);
    assert_eq!(
        harden(&desk, "--write", 0)["written"],
        serde_json::json!([])
    );
}

#[test]
fn patterns_are_combined_until_a_slow_program_is_too_slow() {
    let desk = desk("N: 1..2000\nA[N]: 1..10^9\nB[N]: 1..10^9", "");
    // It is too slow only if A rises and B falls, which no listed extreme does.
    let body = "rises += i && a[i] > a[i - 1]; sum += a[i]; } for (int i = 0, b, last; i < n; i++, last = b) { scanf(\"%d\", &b); falls += i && b < last; } for (int ms = (rises > 1900) * 150 + (falls > 1900) * 80 + (rises + falls > 3800) * 5000; clock() < ms * 1000L; ) {";
    let slow = format!(
        "#include <time.h>\nint rises, falls;\n{}",
        program("long long", body)
    );
    desk.tests(
        "pack/tests",
        &[("2\n1 2\n1 1\n", "3\n"), ("1\n4\n1\n", "4\n")],
    )
    .write("pack/solutions/time_limit_exceeded/slow.c", slow);
    let run = desk
        .jury("harden pack --json --mutants 0 --cases 400 --time 250s --seed 2")
        .exits(1);
    assert_eq!(
        run.json()["harden"]["missed"][0]["counterexample"]["verdict"],
        "TLE"
    );
}

const GROUPED_SPEC: &str =
    "N: 1..500\nA[N]: 1..10^9\ngroup small { N: 1..5 }\ngroup ones { A: 1..1 }";

fn grouped_desk() -> Desk {
    let groups = ["small", "ones", "secret", "full"]
        .map(|name| format!("[[groups]]\nname = '{name}'\npoints = 25\ntests = ['{name}-1*']\n"));
    let desk = desk(GROUPED_SPEC, &groups.concat());
    std::fs::remove_dir_all(desk.path("pack/tests")).unwrap();
    for name in ["small", "ones", "secret", "full"] {
        desk.write(&format!("pack/tests/{name}-1.in"), "1\n1\n")
            .write(&format!("pack/tests/{name}-1.ans"), "1\n");
    }
    desk
}

#[test]
fn a_test_goes_into_every_group_whose_constraints_it_meets() {
    let desk = grouped_desk();
    let report = harden(&desk, "--write --group full", 0);
    let mut seen = std::collections::BTreeSet::new();
    for test in report["new_tests"].as_array().unwrap() {
        let input = desk.read(&format!("pack/{}", test["paths"][0].as_str().unwrap()));
        let numbers = Vec::from_iter(
            input
                .split_whitespace()
                .map(|it| it.parse::<u64>().unwrap()),
        );
        let is_ones = numbers[1..].iter().all(|it| *it == 1);
        let met = [
            ("full", true),
            ("ones", is_ones),
            ("small", numbers[0] <= 5),
        ];
        let expected = Vec::from_iter(met.iter().filter(|it| it.1).map(|it| it.0));
        assert_eq!(test["groups"], serde_json::json!(expected), "{input}");
        seen.insert(expected.len());
    }
    assert_eq!(seen.len(), 3);
    assert!(
        report["notes"]
            .to_string()
            .contains("no test was added to secret"),
        "{report}"
    );
    desk.jury("validate pack").exits(0);
    desk.write("narrow.c", program("int", "sum += a[i]"));
    assert_eq!(desk.grade("pack narrow.c")["score"], 50);
}

#[test]
fn no_test_is_added_that_changes_what_a_jury_solution_gets() {
    let desk = grouped_desk();
    let partial = "solutions/partially_accepted/short.c";
    let config = format!(
        "{}[solutions.'{partial}']\nscore = 75\n",
        desk.read("pack/problem.toml")
    );
    desk.write("pack/problem.toml", config)
        .write("pack/tests/full-1.in", "6\n2 2 2 2 2 2\n")
        .write("pack/tests/full-1.ans", "12\n")
        .write(
            &format!("pack/{partial}"),
            summing("if (n > 5 && a[i] > 1 || n == 500) continue"),
        )
        .write(
            "pack/solutions/accepted/careless.c",
            summing("if (a[i] == 1000000000) continue"),
        );
    desk.jury("validate pack").exits(0);
    let report = harden(&desk, "--write --group full", 0);
    assert_eq!(
        texts(&report["disputed"], "path"),
        ["solutions/accepted/careless.c"]
    );
    assert!(report["written"].as_array().unwrap().len() > 10, "{report}");
    desk.jury("validate pack").exits(0);
}

#[test]
fn a_missed_program_that_no_allowed_test_catches_is_still_reported() {
    let desk = desk("N: 1..5\nA[N]: 1..9", "");
    let wrong = summing("if (n == 5) continue");
    desk.write("pack/solutions/accepted/same.c", &wrong)
        .write("class/ann.c", &wrong);
    let report = harden(&desk, "--each class --write", 1);
    assert_eq!(
        [&report["caught"], &report["submissions"]["missed"]],
        [0, 1]
    );
    desk.jury("validate pack").exits(0);
}

#[test]
fn a_communication_problem_is_stressed_and_hardened() {
    let desk = Desk::new();
    desk.copy_in("problems/smudge").copy_in("reference");
    let partial = checkout("problems/smudge/solutions/partially_accepted/plain_binary.rs");
    desk.jury(&format!("stress problems/smudge '{partial}' --cases 100"))
        .exits(1)
        .says("WA on case");
    desk.jury("stress problems/smudge reference/smudge.rs --cases 20")
        .exits(0);
    desk.jury("harden problems/smudge --write --extra 3 --mutants 1 --cases 20 --time 250s")
        .exits(0)
        .says("wrote tests/05-random-harden-03.in")
        .says("no test was added to clean");
    desk.jury("validate problems/smudge").exits(0);
}

#[test]
fn an_output_only_problem_takes_programs_and_no_new_tests() {
    let desk = desk("N: 1..5\nA[N]: 1..9", "");
    desk.write(
        "pack/problem.toml",
        format!("output_only = true\n{}", desk.read("pack/problem.toml")),
    )
    .write("class/ann.c", summing("if (n == 5) continue"))
    .write("class/bob/1.out", "3\n");
    desk.jury("stress pack class/ann.c --cases 200")
        .exits(1)
        .says("WA on case");
    desk.jury("stress pack class/bob")
        .exits(2)
        .says("only a program can be given new inputs");
    let report = harden(&desk, "--each class", 1);
    assert_eq!(texts(&report["missed"], "student"), ["ann"]);
    assert!(
        report["notes"]
            .to_string()
            .contains("only a program can be given new inputs")
    );
    desk.jury("harden pack --write")
        .exits(2)
        .says("output-only");
}

#[test]
fn a_boundary_in_a_wide_range_becomes_a_test_with_no_suspect_in_sight() {
    let root = |correction: &str| {
        format!(
            "#include <stdio.h>\nint main(void) {{ long long n, low = 0, high = 1000000001; scanf(\"%lld\", &n); while (high - low > 1) {{ long long r = (low + high) / 2; if ({correction}) low = r; else high = r; }} printf(\"%lld\\n\", low); }}\n"
        )
    };
    let desk = Desk::new();
    desk.tests("pack", &[("4\n", "2\n"), ("10\n", "3\n")])
        .write("pack/problem.spec", "N: 1..9e17\n")
        .write("exact.c", root("r * r <= n"))
        .write("rounded.c", root("(double) (r * r) <= (double) n"));
    desk.jury("grade pack rounded.c").exits(0);
    let report = harden(&desk, "--reference exact.c --write --extra 12", 0);
    let purposes = texts(&report["new_tests"], "purpose");
    assert!(purposes.contains(&"is next to a change of the answer"));
    desk.jury("grade pack rounded.c").exits(1);
}

/// Both programs count how many numbers, from the first on, go up by 7 or down by 3. The wrong one
/// stops at a step down that directly follows a step up.
fn hardens_deep_inputs(name: &str, source: fn(bool) -> String) {
    let desk = Desk::new();
    desk.tests("pack", &[("2\n1 8\n", "2\n"), ("2\n5 5\n", "1\n")])
        .write("pack/problem.spec", "N: 1..12\nA[N]: 1..40\n")
        .write(&format!("right/{name}"), source(false))
        .write(&format!("wrong/{name}"), source(true));
    let options = format!("--reference right/{name} --cases 600");
    desk.jury(&format!("stress pack wrong/{name} {options}"))
        .exits(0);
    let run = desk.jury(&format!(
        "harden pack --json --write --extra 24 --mutants 0 --time 900s {options}"
    ));
    let report = run.exits(0).json();
    let purposes = texts(&report["harden"]["new_tests"], "purpose");
    assert!(purposes.contains(&"leads a solution where random inputs did not"));
    desk.jury(&format!("grade pack right/{name}")).exits(0);
    assert_eq!(desk.grade(&format!("pack wrong/{name}"))["verdict"], "WA");
}

#[test]
fn edits_reach_what_random_inputs_never_reach_in_c() {
    hardens_deep_inputs("steps.c", |is_wrong| {
        format!(
            "#include <stdio.h>\nint main(void) {{ int n, a, b, i = 1, up = 0, turns = 0; scanf(\"%d %d\", &n, &a); for (; i < n; i++, a = b) {{ scanf(\"%d\", &b); if (b == a + 7) up = 1; else if (b == a - 3) {{ turns += up; up = 0; {} }} else break; }} printf(\"%d\\n\", i); }}\n",
            if is_wrong { "if (turns) break;" } else { "" }
        )
    });
}

#[test]
#[ignore = "needs python3"]
fn edits_reach_what_random_inputs_never_reach_in_python() {
    hardens_deep_inputs("steps.py", |is_wrong| {
        format!(
            "input()\na = list(map(int, input().split()))\ni, up, turns = 1, 0, 0\nwhile i < len(a):\n    if a[i] == a[i-1] + 7: up = 1\n    elif a[i] == a[i-1] - 3: turns, up = turns + up, 0\n    else: break\n    {}\n    i += 1\nprint(i)\n",
            if is_wrong { "if turns: break" } else { "" }
        )
    });
}

#[test]
fn edits_reach_what_random_inputs_never_reach_in_rust() {
    hardens_deep_inputs("steps.rs", |is_wrong| {
        format!(
            "fn main() {{ let a: Vec<i32> = std::io::read_to_string(std::io::stdin()).unwrap().split_whitespace().skip(1).map(|it| it.parse().unwrap()).collect(); let (mut i, mut up, mut turns) = (1, 0, 0); while i < a.len() {{ if a[i] == a[i - 1] + 7 {{ up = 1 }} else if a[i] == a[i - 1] - 3 {{ turns += up; up = 0 }} else {{ break }} {} i += 1 }} println!(\"{{i}}\") }}\n",
            if is_wrong {
                "if turns > 0 { break }"
            } else {
                ""
            }
        )
    });
}
