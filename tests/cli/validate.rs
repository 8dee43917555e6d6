//! `jury validate`: a sound pack, broken in one way at a time.

use crate::support::{Desk, SUM_C};

const SETTINGS: &str = "reference = 'sum.c'\n";

fn pack(more_settings: &str) -> Desk {
    let desk = Desk::new();
    desk.tests("p/tests", &[("1 2\n", "3\n"), ("9 9\n", "18\n")])
        .write("p/sum.c", SUM_C)
        .write("p/problem.toml", format!("{SETTINGS}{more_settings}"));
    desk
}

#[track_caller]
fn assert_finds(desk: &Desk, exit_code: i32, codes: &[&str]) {
    let run = desk.jury("validate p --json").exits(exit_code);
    let mut found = run.finding_codes();
    found.dedup();
    assert_eq!(found, codes, "{run}");
    assert!(
        run.json()["findings"]
            .as_array()
            .unwrap()
            .iter()
            .all(|finding| finding["help"] != "" && finding["path"] != "")
    );
}

#[test]
fn faults_in_files_have_their_codes() {
    assert_finds(&pack(""), 0, &[]);
    type Files<'a> = &'a [(&'a str, &'a str)];
    let rows: [(Files, i32, &[&str]); 8] = [
        (&[("3.in", "5\n")], 1, &["missing-answer"]),
        (&[("3.ans", "5\n")], 1, &["orphan-answer"]),
        (
            &[("3.in", "1 2\n"), ("3.ans", "3\n")],
            0,
            &["duplicate-test"],
        ),
        (&[("3.in", ""), ("3.ans", "0\n")], 0, &["empty-test"]),
        (&[("2.ans", "19\n")], 1, &["stale-answer"]),
        (&[("1.in", "1 2\r\n")], 0, &["carriage-return"]),
        (&[("1.ans", "\u{feff}3\n")], 0, &["byte-order-mark"]),
        (&[("1.in", "1 2 \n")], 0, &["trailing-blanks"]),
    ];
    for (files, exit_code, codes) in rows {
        let desk = pack("");
        for (name, text) in files {
            desk.write(&format!("p/tests/{name}"), text);
        }
        assert_finds(&desk, exit_code, codes);
    }
}

#[test]
fn a_description_points_at_the_value_and_names_unreached_bounds() {
    pack("[input]\nspec = 'A: 1..9, B: 2..8'")
        .jury("validate p")
        .exits(1)
        .says("error[invalid-input] tests/2.in")
        .says("line 1, column 3");
    assert_finds(
        &pack("[input]\nspec = 'A: 1..9, B: 2..10'"),
        0,
        &["unreached-bound"],
    );
    pack("")
        .write("in.txt", "A: 1..9, B: 2..\n")
        .jury("validate p --spec in.txt")
        .exits(2)
        .says("in.txt:1:");
}

#[test]
fn validators_check_tests_and_are_checked_with_junk() {
    let with = |script: &str| {
        let desk = pack("[input]\nvalidators = ['v.sh']");
        desk.write("p/v.sh", script);
        desk
    };
    assert_finds(&with("grep -qx '[0-9] [0-9]'"), 0, &[]);
    assert_finds(&with("grep -qx '[0-8] [0-8]'"), 1, &["invalid-input"]);
    assert_finds(&with("exit 42"), 0, &["validator-accepts-junk"]);
    assert_finds(
        &with("grep -qx '[0-9] [0-9]' || kill -SEGV $$"),
        0,
        &["validator-crashes"],
    );
}

#[test]
fn a_checker_is_checked_with_junk() {
    for (script, code) in [
        ("exit 0", "checker-accepts-junk"),
        ("cmp -s $2 $3 || kill -SEGV $$", "checker-crashes"),
    ] {
        assert_finds(
            pack("[checker]\nsource = 'c.sh'").write("p/c.sh", script),
            1,
            &[code],
        );
    }
}

#[test]
fn a_reference_seeded_by_the_clock_is_caught() {
    let desk = Desk::with_own_cache();
    desk.tests("p/tests", &[("1\n", "1\n")])
        .write("p/problem.toml", "reference = 'now.sh'")
        .write("p/now.sh", "date +%s");
    assert_finds(&desk, 1, &["stale-answer", "nondeterministic-reference"]);
}

#[test]
fn jury_solutions_are_held_to_their_folders() {
    let rows = [
        ("wrong_answer/right.c", SUM_C, "unexpected-verdict"),
        ("accepted/wrong.sh", "echo 3", "unexpected-verdict"),
        ("accepted/broken.c", "int", "solution-does-not-build"),
    ];
    for (name, source, code) in rows {
        assert_finds(
            pack("").write(&format!("p/solutions/{name}"), source),
            1,
            &[code],
        );
    }
}

#[test]
fn a_time_limit_is_held_to_both_margins() {
    let spinning = |millis: u32| {
        format!(
            "#include <time.h>\n__attribute__((constructor)) void spin(void) {{ while (clock() < {millis} * 1000); }}\n{SUM_C}"
        )
    };
    let desk = pack("[limits]\ntime = '0.4s'");
    desk.write("p/solutions/accepted/a.c", spinning(260));
    desk.jury("validate p")
        .exits(0)
        .says("time-limit-tight")
        .says("set the time limit to 600 ms");
    let desk = pack("[limits]\ntime = '0.4s'");
    assert_finds(
        desk.write("p/solutions/time_limit_exceeded/a.c", spinning(500)),
        0,
        &["time-limit-loose"],
    );
}

#[test]
fn only_what_depends_on_an_edit_runs_again() {
    let desk = pack("");
    desk.write(
        "p/solutions/wrong_answer/nonce.sh",
        "cat /dev/urandom | head -c 8 | od -An -tx8",
    );
    let messages = || -> Vec<_> {
        let report = desk.jury("validate p --json --all").exits(0).json();
        report["submissions"][1]["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|test| test["message"].clone())
            .collect()
    };
    let first = messages();
    assert_eq!(messages(), first);
    let unique = fastrand::u32(10..);
    desk.write("p/tests/2.in", format!("{unique} 0\n"))
        .write("p/tests/2.ans", format!("{unique}\n"));
    let edited = messages();
    assert!(edited[0] == first[0] && edited[1] != first[1]);
}

#[test]
fn a_folder_of_packs_gets_a_table_and_one_broken_pack_stops_no_other() {
    let desk = Desk::new();
    desk.tests("all/a/tests", &[("1\n", "1\n")])
        .write("all/a/problem.toml", "")
        .tests("all/b/tests", &[("1\n", "1\n")])
        .write("all/b/problem.toml", "nme = 1");
    let run = desk
        .jury("validate all")
        .exits(2)
        .says("error[unreadable-pack]");
    let rows: Vec<String> = run
        .stdout
        .lines()
        .rev()
        .take(2)
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(rows, ["b 0 0 1 0 not sound", "a 1 0 0 0 sound"]);
}

#[test]
#[ignore = "needs pyctd, from the checktestdata package"]
fn a_checktestdata_file_validates_inputs() {
    let desk = Desk::new();
    desk.tests("p/data/secret", &[("5\n", "5\n"), ("50\n", "50\n")])
        .write("p/problem.yaml", "name: x")
        .write("p/.timelimit", "1");
    let run = desk
        .write("p/input_validators/v.ctd", "INT(1, 9) NEWLINE EOF")
        .jury("validate p")
        .exits(1)
        .says("error[invalid-input] data/secret/2.in");
    assert!(!run.stdout.contains("1.in"), "{run}");
}

#[test]
#[ignore = "needs Python"]
fn a_crash_for_want_of_a_module_is_not_remembered() {
    let desk = Desk::with_own_cache();
    desk.tests("p", &[("1\n", "1\n")])
        .write("p/solutions/accepted/a.py", "import one");
    let made = std::process::Command::new("python3")
        .args(["-m", "venv", "--without-pip"])
        .arg(desk.path("venv"))
        .status();
    assert!(made.unwrap().success());
    let validate = || {
        let mut command = desk.command(&["validate", "p"]);
        command.env(
            "PATH",
            format!("{}:/usr/bin:/bin", desk.path("venv/bin").display()),
        );
        crate::support::Run::of(command)
    };
    validate().exits(1).says("RTE");
    let version = std::fs::read_dir(desk.path("venv/lib"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    std::fs::write(version.path().join("site-packages/one.py"), "print(1)").unwrap();
    validate().exits(0);
}
