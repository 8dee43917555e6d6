//! `jury stress` and `jury grade --shrink`.

use serde_json::Value;

use crate::support::{Desk, Run, checkout};

const SPEC: &str = "N: 1..50\nA[N]: 1..100\n";
/// With --cases there is no race against the clock; this is for shrinking on a busy machine.
const AMPLE: &str = "--cases 2000 --time 200s";

/// Prints the sum of N numbers, having run `each` on every `x` before it is added.
fn summing(each: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{ int n, x, sum = 0; scanf(\"%d\", &n); for (int i = 0; i < n; i++) {{ scanf(\"%d\", &x); {each}; sum += x; }} printf(\"%d\\n\", sum); }}\n"
    )
}

/// A folder with one sample, and beside it a description, a right and a wrong solution.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.tests("samples", &[("2\n1 2\n", "3\n")])
        .write("input.txt", SPEC)
        .write("right.c", summing(""))
        .write("wrong.c", summing("if (i == 2 && x >= 7) x++"));
    desk
}

fn stress(desk: &Desk, line: &str) -> Run {
    desk.jury(&format!(
        "stress samples --reference right.c --spec input.txt {line}"
    ))
}

fn found(run: &Run) -> Value {
    run.json()["stress"]["counterexample"].clone()
}

#[test]
fn a_description_and_a_reference_give_the_least_counterexample() {
    let desk = desk();
    let found = found(&stress(&desk, &format!("wrong.c --json {AMPLE}")).exits(1));
    assert_eq!(
        [
            &found["input"],
            &found["expected"],
            &found["got"],
            &found["shrinking"]
        ],
        ["3\n1 1 7\n", "9\n", "10\n", "finished"]
    );
    assert_eq!(found["confirmed"], true);
    stress(&desk, &format!("wrong.c {AMPLE}"))
        .exits(1)
        .says("input:\n      3\n      1 1 7\n    expected:\n      9\n    got:\n      10\n");
    stress(&desk, "right.c --cases 40")
        .exits(0)
        .says("40 cases from the description")
        .says("no counterexample");
}

#[test]
fn the_seed_decides_the_case_whatever_the_number_of_jobs() {
    let desk = desk();
    desk.write("gen.sh", "echo 3; echo 1 $1 $(($1 % 8))\n");
    let first = |options: &str| {
        let run = desk.jury(&format!("stress samples wrong.c --reference right.c --generator 'gen.sh {{seed}}' --json {AMPLE} {options}")).exits(1);
        (
            run.json()["stress"]["failed_case"].clone(),
            found(&run)["input"].clone(),
        )
    };
    assert_eq!(first("--seed 5 -j1"), first("--seed 5 -j6"));
    assert_ne!(first("--seed 5"), first("--seed 6"));
}

#[test]
fn without_a_description_only_a_validator_allows_shrinking() {
    let desk = desk();
    desk.write(
        "samples/gen.sh",
        "echo 5; echo 50 60 $((70 + $1 % 2)) 80 90\n",
    );
    desk.jury("stress samples wrong.c --reference right.c --generator samples/gen.sh")
        .exits(1)
        .says("validity not checked")
        .says("50 60 7");

    let even = "#include <stdio.h>\nint main(void) { int n, x; if (scanf(\"%d\", &n) != 1) return 1; while (scanf(\"%d\", &x) == 1) { if (x < 2 || x % 2) return 1; n--; } return n != 0; }\n";
    desk.write("samples/even.c", even).write("samples/problem.toml", "format = 1\n[input]\nvalidators = ['even.c']\nrandom = 'gen {seed}'\n[generators]\ngen = 'gen.sh'\n");
    let run = desk
        .jury(&format!(
            "stress samples wrong.c --reference right.c --json {AMPLE}"
        ))
        .exits(1);
    let input = found(&run)["input"].as_str().unwrap().to_owned();
    let numbers: Vec<u32> = input
        .split_whitespace()
        .map(|it| it.parse().unwrap())
        .collect();
    assert!(
        matches!(numbers[..], [3, 2, 2, last] if last % 2 == 0),
        "{input}"
    );

    desk.write("samples/gen.sh", "echo 3; echo 9 9 9\n");
    desk.jury("stress samples wrong.c --reference right.c --cases 5")
        .exits(2)
        .says("no input was valid")
        .says("even.c");
}

#[test]
fn shrinking_keeps_the_verdict() {
    let desk = desk();
    desk.write("gen.sh", "echo 4; echo 9 9 9 9\n")
        .write("crash.c", summing("if (i == 2) return 1; x++"))
        .write(
            "loop.c",
            summing("for (volatile int j = i; j == 1;) {} x++"),
        );
    let run = stress(&desk, &format!("crash.c --generator gen.sh --json {AMPLE}")).exits(1);
    assert_eq!(
        [&found(&run)["verdict"], &found(&run)["input"]],
        ["RTE", "3\n1 1 1\n"]
    );
    let run = stress(
        &desk,
        &format!("loop.c --generator gen.sh --time-limit 100ms --json {AMPLE}"),
    )
    .exits(1);
    assert_eq!(
        [&found(&run)["verdict"], &found(&run)["input"]],
        ["TLE", "2\n1 1\n"]
    );
}

#[test]
fn a_failing_or_erratic_reference_is_not_the_submissions_fault() {
    let desk = desk();
    desk.write("mine.c", summing(""))
        .write("right.c", summing("if (i == 1 && x > 4) return 1"));
    let run = stress(&desk, &format!("mine.c --json --save bad.in {AMPLE}")).exits(3);
    assert_eq!(
        [&found(&run)["culprit"], &found(&run)["input"]],
        ["reference", "2\n1 5\n"]
    );
    assert!(desk.path("bad.in").exists() && !desk.path("bad.ans").exists());

    desk.write("clock.sh", "date +%s%N\n");
    desk.jury("stress samples mine.c --reference clock.sh --spec input.txt")
        .exits(3)
        .says("its own earlier output");
}

#[test]
fn a_brute_force_that_outgrows_its_limits_only_caps_the_size() {
    let desk = desk();
    let hog = "if (n > 20) for (;;) { volatile char *page = __builtin_malloc(4096); *page = 1; }";
    desk.write("mine.c", summing(""))
        .write("right.c", summing(hog));
    stress(&desk, "mine.c --cases 70 -j1")
        .exits(0)
        .says("and above were left out");
    stress(&desk, "mine.c --cases 70 --size 20")
        .exits(0)
        .says("70 cases");
}

#[test]
fn saving_never_replaces_something_else_unasked() {
    let desk = desk();
    let save = |options: &str| stress(&desk, &format!("wrong.c {AMPLE} --save {options}"));
    save("small.in")
        .exits(1)
        .says("saved small.in and small.ans");
    assert_eq!(
        [desk.read("small.in"), desk.read("small.ans")],
        ["3\n1 1 7\n", "9\n"]
    );
    save("small.in").exits(1);
    desk.write("notes.ans", "mine");
    save("notes.in").exits(2).says("--force").says("1 1 7");
    assert!(desk.read("notes.ans") == "mine" && !desk.path("notes.in").exists());
    save("notes.in --force").exits(1);
    assert_eq!(desk.read("notes.ans"), "9\n");
    save("absent/small.in")
        .exits(2)
        .says("folder does not exist");
    save("samples").exits(2).says("not a regular file");
}

#[test]
fn what_is_lacking_is_named_with_its_remedy() {
    let desk = desk();
    desk.jury("stress samples wrong.c --reference right.c")
        .exits(2)
        .says("--spec FILE")
        .says("--generator");
    desk.jury("stress samples wrong.c --spec input.txt")
        .exits(2)
        .says("--reference FILE");
    desk.jury("grade samples wrong.c --shrink")
        .exits(2)
        .says("--reference FILE");
    stress(&desk, "wrong.c --group big")
        .exits(2)
        .says("no tests in a group `big`");
    desk.write("broken.c", "int main(")
        .write("fails.sh", "exit 4\n");
    stress(&desk, "broken.c").exits(1).says("CE");
    stress(&desk, "wrong.c --generator fails.sh")
        .exits(3)
        .says("the generator");
}

#[test]
fn a_group_keeps_inputs_within_its_bounds() {
    let desk = desk();
    let groups = "[[groups]]\nname = 'pair'\ntests = ['1']\npoints = 1\n[[groups]]\nname = 'any'\ntests = ['2']\npoints = 1\n";
    desk.tests("samples", &[("2\n1 2\n", "3\n"), ("1\n4\n", "4\n")])
        .write("samples/problem.toml", format!("format = 1\n{groups}"))
        .write("input.txt", format!("{SPEC}group pair {{ N: 1..2 }}\n"));
    stress(&desk, "wrong.c --cases 100 --group pair")
        .exits(0)
        .says("within group pair");
    stress(&desk, "wrong.c --cases 100").exits(1);
}

#[test]
fn checkers_and_interactors_decide_as_they_do_on_tests() {
    let desk = Desk::new();
    let stress = |pack: &str, solution: &str, options: &str| {
        desk.jury(&format!(
            "stress '{0}' '{0}/{solution}' {options}",
            checkout(&format!("problems/{pack}"))
        ))
    };
    stress("garland", "solutions/wrong_answer/open_ends.rs", AMPLE)
        .exits(1)
        .says("have one colour")
        .says("IMPOSSIBLE");
    stress("beacon", "solutions/wrong_answer/ignores_ties.rs", AMPLE)
        .exits(1)
        .says("< SAME");
    stress("beacon", "../../reference/beacon.rs", "--cases 20").exits(0);
}

#[test]
fn grade_shrinks_the_first_failing_test() {
    let desk = desk();
    desk.tests(
        "samples",
        &[
            ("1\n5\n", "5\n"),
            ("5\n10 20 30 40 50\n", "150\n"),
            ("1\n5\n", "6\n"),
        ],
    );
    let run = desk
        .jury("grade samples wrong.c right.c --shrink --reference right.c --spec input.txt --json")
        .exits(1);
    let shrunk = &run.json()["shrunk"];
    assert_eq!(
        [&shrunk[0]["test"], &shrunk[0]["counterexample"]["input"]],
        ["2", "3\n1 1 7\n"]
    );
    assert!(
        shrunk[1]["note"].as_str().unwrap().contains("stale"),
        "{run}"
    );
}

/// Tries both choices for every person.
fn most_carried(buses: u32, capacity: u32, room: u32, sizes: &[u32]) -> u32 {
    let [size, rest @ ..] = sizes else { return 0 };
    let boarded = match room.checked_sub(*size) {
        Some(room) => 1 + most_carried(buses, capacity, room, rest),
        None if buses > 1 => 1 + most_carried(buses - 1, capacity, capacity - size, rest),
        None => 0,
    };
    boarded.max(most_carried(buses, capacity, room, rest))
}

#[test]
fn no_person_can_be_dropped_from_a_counterexample_of_buses() {
    let pack = checkout("problems/buses");
    for solution in std::fs::read_dir(format!("{pack}/solutions/wrong_answer")).unwrap() {
        let (desk, solution) = (Desk::new(), solution.unwrap().path());
        let run = desk
            .jury(&format!(
                "stress '{pack}' {solution:?} --seed 3 --json {AMPLE}"
            ))
            .exits(1);
        let numbers: Vec<u32> = found(&run)["input"]
            .as_str()
            .unwrap()
            .split_whitespace()
            .map(|it| it.parse().unwrap())
            .collect();
        let (buses, capacity, sizes) = (numbers[0], numbers[1], &numbers[3..]);
        let dropped = (0..sizes.len()).map(|index| [&sizes[..index], &sizes[index + 1..]].concat());
        let queues: Vec<Vec<u32>> = [sizes.to_vec()]
            .into_iter()
            .chain(dropped)
            .filter(|queue| !queue.is_empty())
            .collect();
        for (number, queue) in queues.iter().enumerate() {
            let line: Vec<String> = queue.iter().map(u32::to_string).collect();
            desk.write(
                &format!("less/{number}.in"),
                format!("{buses}\n{capacity}\n{}\n{}\n", queue.len(), line.join(" ")),
            )
            .write(
                &format!("less/{number}.ans"),
                most_carried(buses, capacity, capacity, queue).to_string(),
            );
        }
        let verdicts = crate::support::verdicts(&desk.grade(&format!("less {solution:?} --all")));
        assert_eq!(
            verdicts,
            format!("WA{}", " AC".repeat(queues.len() - 1)),
            "{run}"
        );
    }
}

#[test]
fn a_reference_or_description_that_the_tests_contradict_is_doubted() {
    let desk = Desk::new();
    desk.tests("p", &[("-5\n", "-5\n")])
        .write("spec.txt", "N: -3..3");
    desk.write("cat.sh", "cat").write("abs.sh", "tr -d -");
    desk.jury("stress p cat.sh --reference abs.sh --spec spec.txt")
        .exits(1)
        .says("the reference fails the pack's own test 1")
        .says("test 1 counts as invalid");
}
