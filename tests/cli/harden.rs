//! `jury harden`

use std::fs;

use serde_json::Value;

use crate::support::{Desk, Run, checkout};

/// The case count ends these runs, not the clock.
const AMPLE: &str = "--cases 60 --time 250s";
/// Of its few mutants, `>=` is equivalent, and `int` fails only on large values.
const LARGER_C: &str = "#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) {\n    char s[BUFSIZ], t[BUFSIZ];\n    scanf(\"%s %s\", s, t);\n    long long a = atoll(s), b = atoll(t);\n    printf(\"%lld\\n\", (long long)(a > b ? a : b));\n}\n";
const SPEC: &str = "A: 1..10^12, B: 1..10^12\n";
const FIRST_SH: &str = "read a b; echo $a\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("larger.c", LARGER_C)
        .write("input.txt", SPEC)
        .write("first.sh", FIRST_SH);
    desk
}

fn harden(desk: &Desk, line: &str) -> Run {
    desk.jury(&format!(
        "harden --reference larger.c --spec input.txt {AMPLE} {line}"
    ))
}

fn changes(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .filter_map(|it| it["change"].as_str())
        .collect()
}

fn file_count(desk: &Desk, folder: &str) -> usize {
    walkdir::WalkDir::new(desk.path(folder)).into_iter().count()
}

#[test]
fn mutants_are_killed_proved_missed_or_not_told_apart() {
    let desk = desk();
    desk.tests("pack", &[("2 1\n", "2\n")])
        .write("pack/solutions/wrong_answer/first.sh", FIRST_SH)
        .write("pack/solutions/wrong_answer/silent.sh", "true\n");
    let before = file_count(&desk, "pack");
    let run = harden(&desk, "pack --json").exits(1);
    let report = &run.json()["harden"];
    assert!(
        changes(&report["not_told_apart"]).contains(&"`>` to `>=`"),
        "{run}"
    );
    assert!(report["mutants"]["killed"].as_u64() > Some(0), "{run}");
    assert_eq!(
        [
            &report["mutants"]["untried"],
            &report["solutions"]["killed"],
            &report["solutions"]["missed"]
        ],
        [0, 1, 1]
    );
    let missed = report["missed"].as_array().unwrap();
    assert_eq!(
        [
            &missed[0]["expected"],
            &missed[0]["counterexample"]["input"]
        ],
        ["wrong_answer", "1 2\n"]
    );
    let narrowed = missed
        .iter()
        .find(|it| {
            it["diff"]
                .as_str()
                .is_some_and(|diff| diff.contains("+ int a"))
        })
        .unwrap();
    assert!(
        narrowed["counterexample"]["input_bytes"].as_u64() > Some(10),
        "{run}"
    );
    assert_eq!(file_count(&desk, "pack"), before);
}

#[test]
fn written_tests_are_read_in_every_layout_and_leave_nothing_missed() {
    let layouts = [
        (
            "problem.toml",
            "format = 1\n",
            "tests/01-sample.in",
            "tests/01-sample.ans",
            "tests/02-harden.in",
        ),
        (
            "notes.md",
            "",
            "input/input1.txt",
            "output/output1.txt",
            "input/input2.txt",
        ),
        (
            "problem.yaml",
            "name: Larger\n",
            "data/sample/1.in",
            "data/sample/1.ans",
            "data/secret/2.in",
        ),
    ];
    for (config, text, input, answer, new) in layouts {
        let desk = desk();
        for (name, content) in [(config, text), (input, "2 1\n"), (answer, "2\n")] {
            desk.write(&format!("pack/{name}"), content);
        }
        harden(&desk, "pack --write --time-limit 1s")
            .exits(0)
            .says(&format!("wrote {new}"));
        harden(&desk, "pack --time-limit 1s")
            .exits(0)
            .says("nothing proved missed");
    }
}

#[test]
fn a_pack_that_cannot_take_tests_is_left_as_it_was() {
    let desk = desk();
    for (group, reason) in [
        ("tests = ['1']", "none of its groups"),
        ("tests = ['*']", "not be valid in its group"),
    ] {
        let second = "[[groups]]\nname = 'rest'\ntests = ['2']\npoints = 1\n";
        desk.tests("pack/tests", &[("2 1\n", "2\n"), ("3 1\n", "3\n")])
            .write(
                "pack/problem.toml",
                format!(
                    "format = 1\n[[groups]]\nname = 'small'\npoints = 1\n{}\n{second}",
                    group.replace('*', "[!2]")
                ),
            )
            .write(
                "input.txt",
                format!("{SPEC}group small {{ A: 1..9, B: 1..9 }}\n"),
            );
        let before = file_count(&desk, "pack");
        harden(&desk, "pack --write")
            .exits(2)
            .says(reason)
            .says("--write-to DIR")
            .says("proved missed");
        assert_eq!(file_count(&desk, "pack"), before);
    }
    desk.write("more/harden-01.ans", "mine");
    harden(&desk, "pack --write-to more")
        .exits(1)
        .says("wrote more/harden-02.in");
    assert_eq!(desk.read("more/harden-01.ans"), "mine");
    harden(&desk, "pack --write-to larger.c/more")
        .exits(2)
        .says("not a folder");
}

#[test]
fn a_slower_program_is_killed_only_by_the_real_limit() {
    let desk = desk();
    let busy = |until: &str| {
        LARGER_C
            .replace(
                "    printf",
                &format!("    while ({until}) {{}}\n    printf"),
            )
            .replace(
                "#include <stdlib.h>",
                "#include <stdlib.h>\n#include <time.h>",
            )
    };
    desk.tests("pack", &[("2 1\n", "2\n")])
        .write("larger.sh", "read a b; echo $((a > b ? a : b))\n")
        .write(
            "pack/solutions/time_limit_exceeded/slower.c",
            busy("clock() < CLOCKS_PER_SEC / 5"),
        )
        .write(
            "pack/solutions/time_limit_exceeded/endless.c",
            busy("clock() >= 0"),
        );
    let run = desk.jury("harden pack --reference larger.sh --spec input.txt --time-limit 500ms --cases 2 --time 250s --json").exits(0);
    let report = &run.json()["harden"];
    assert_eq!(
        [
            &report["solutions"]["killed"],
            &report["solutions"]["not_told_apart"]
        ],
        [1, 1]
    );
    assert!(
        report["not_told_apart"][0]["path"]
            .as_str()
            .unwrap()
            .ends_with("slower.c")
    );
}

#[test]
fn what_the_budget_does_not_reach_is_untried() {
    let desk = Desk::with_own_cache();
    let run = desk
        .jury(&format!(
            "harden '{}' --time 1ms --json",
            checkout("problems/buses")
        ))
        .exits(0);
    let counts = &run.json()["harden"]["mutants"];
    assert_eq!([&counts["missed"], &counts["not_told_apart"]], [0, 0]);
    assert!(counts["untried"].as_u64() > Some(20), "{run}");
}

#[test]
fn a_failing_reference_stops_everything() {
    let desk = desk();
    desk.tests("pack", &[("2 1\n", "7\n")]);
    harden(&desk, "pack")
        .exits(3)
        .says("the reference gets WA on test 1");
    desk.tests("pack", &[("2 1\n", "2\n")])
        .write(
            "larger.sh",
            "read a b; test $a -lt 1000 && echo $((a > b ? a : b))\n",
        )
        .write("pack/solutions/wrong_answer/fine.c", LARGER_C);
    desk.jury(&format!(
        "harden pack --reference larger.sh --spec input.txt --write {AMPLE}"
    ))
    .exits(3)
    .says("the reference fails with RTE")
    .says("1000 1\n");
    fs::remove_dir_all(desk.path("pack/solutions")).unwrap();
    desk.jury("harden pack --reference larger.sh --spec input.txt")
        .exits(2)
        .says("mutants are made of");
}

#[test]
#[ignore = "needs a minute of rustc"]
fn buses_misses_nothing_and_grows_back_from_its_samples() {
    let desk = Desk::new();
    desk.copy_in("problems/buses").copy_in("reference");
    let harden = "harden problems/buses --cases 300 --time 280s";
    desk.jury(harden).exits(0).says("nothing proved missed (");

    let config = desk.read("problems/buses/problem.toml");
    desk.write(
        "problems/buses/problem.toml",
        config.split("[generated]").next().unwrap(),
    );
    let paths = |folder: &str| {
        fs::read_dir(desk.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    paths("problems/buses/tests")
        .filter(|path| !path.to_str().unwrap().contains("-sample."))
        .for_each(|path| fs::remove_file(path).unwrap());
    desk.jury(&format!("{harden} --write"))
        .exits(0)
        .says("wrote tests/04-harden.in");
    for solution in paths("problems/buses/solutions/wrong_answer") {
        assert_eq!(
            desk.grade(&format!("problems/buses {solution:?}"))["verdict"],
            "WA"
        );
    }
}
