//! Who is blamed when a dialogue goes wrong. Each case runs on several tests at once, as a race would show.

use crate::support::{Desk, verdicts};

const REPEATS: usize = 8;
const ASKS_FOR_DOUBLE: &str = "cat $1; read reply || exit 43; [ $reply = 42 ] && exit 42; exit 43";

fn desk_with(protocol: &str, interactor: &str, solution: &str, test_count: usize) -> Desk {
    let desk = Desk::new();
    desk.tests("p/tests", &vec![("21\n", "42\n"); test_count])
        .write("p/i.sh", interactor)
        .write("a.sh", solution);
    desk.write(
        "p/problem.toml",
        format!("[limits]\ntime = '0.5s'\n[interactor]\nsource = 'i.sh'\nprotocol = '{protocol}'"),
    );
    desk
}

#[track_caller]
fn assert_always(verdict: &str, interactor: &str, solution: &str) {
    let desk = desk_with("kattis", interactor, solution, REPEATS);
    for options in ["", "--transcript"] {
        let submission = desk.grade(&format!("p a.sh --all -j 4 {options}"));
        assert_eq!(
            verdicts(&submission),
            [verdict; REPEATS].join(" "),
            "{options} {}",
            submission["tests"][0]
        );
    }
}

#[test]
fn a_rejection_stands_though_the_solution_then_crashes() {
    assert_always(
        "WA",
        ASKS_FOR_DOUBLE,
        "read n; echo 1; read more || kill -SEGV $$",
    );
}

#[test]
fn a_wrong_reply_just_before_a_crash_is_a_wrong_answer() {
    assert_always("WA", ASKS_FOR_DOUBLE, "read n; echo 1; kill -SEGV $$");
}

#[test]
fn a_solution_that_dies_first_is_to_blame() {
    assert_always(
        "RTE",
        "sleep 0.05; seq 100000; read reply || exit 3",
        "exit 1",
    );
    assert_always("RTE", ASKS_FOR_DOUBLE, "read n; kill -ABRT $$");
}

#[test]
fn a_solution_that_leaves_early_is_wrong() {
    assert_always("WA", ASKS_FOR_DOUBLE, "exit 0");
}

#[test]
fn a_solution_may_take_a_moment_to_exit_but_must_exit_well() {
    assert_always(
        "AC",
        ASKS_FOR_DOUBLE,
        "read n; echo $((2 * n)); sleep 0.1; echo bye",
    );
    assert_always(
        "RTE",
        ASKS_FOR_DOUBLE,
        "read n; echo $((2 * n)); sleep 0.1; exit 1",
    );
}

#[test]
fn deadlocks_end_in_the_contestants_verdict() {
    for solution in ["seq 200000; sleep 20", "read reply"] {
        assert_eq!(
            desk_with("kattis", "cat; exit 43", solution, 1).grade("p a.sh")["verdict"],
            "TLE",
            "{solution}"
        );
    }
}

#[test]
fn a_broken_interactor_is_a_judge_error() {
    for interactor in ["kill -SEGV $$", "exit 0", "cat $1; sleep 20"] {
        desk_with(
            "kattis",
            interactor,
            "read n || exit 1; echo 42; read more",
            1,
        )
        .jury("grade p a.sh")
        .exits(3)
        .says("the interactor");
    }
}

#[test]
fn the_transcript_shows_both_sides_in_order() {
    desk_with("kattis", ASKS_FOR_DOUBLE, "read n; echo 41", 1)
        .jury("grade p a.sh --transcript")
        .exits(1)
        .says("      < 21\n      > 41\n");
}

#[test]
fn what_a_testlib_interactor_writes_goes_to_the_checker() {
    let desk = desk_with(
        "testlib",
        "cat $1; read reply; echo $reply > $2",
        "read n; echo $((2 * n))",
        1,
    );
    desk.write("wrong.sh", "read n; echo $n");
    desk.jury("grade p a.sh --checker std::ncmp.cpp").exits(0);
    desk.jury("grade p wrong.sh --checker std::ncmp.cpp")
        .exits(1)
        .says("expected 42, got 21");
}

#[test]
fn validate_tries_the_interactor_on_nonsense() {
    let crashes = |interactor| {
        let codes = desk_with("kattis", interactor, "", 1)
            .jury("validate p --json")
            .finding_codes();
        codes.contains(&"interactor-crashes".to_owned())
    };
    assert!(crashes("read reply || exit 1; exit 43"));
    assert!(!crashes("read reply; exit 43"));
}
