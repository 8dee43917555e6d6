//! The first bundled pack, end to end.

use std::fs;

use crate::support::{Desk, checkout, verdicts};

#[test]
fn a_right_and_a_wrong_solution_are_told_apart() {
    let desk = Desk::new();
    let grade = |solution: &str| {
        desk.grade(&format!(
            "'{0}' '{0}/solutions/{solution}'",
            checkout("problems/buses")
        ))
    };
    let right = grade("accepted/quadratic.rs");
    assert_eq!(verdicts(&right), ["AC"; 42].join(" "));
    let wrong = grade("wrong_answer/no_taxis.rs");
    assert_eq!(
        wrong["tests"][0]["message"],
        "line 1, token 1: expected 4, got 3"
    );
    assert_eq!(
        (right["score"].as_i64(), wrong["score"].as_i64()),
        (Some(100), Some(0))
    );
}

#[test]
fn deleted_answers_and_generated_inputs_come_back_byte_for_byte() {
    let desk = Desk::with_own_cache();
    desk.copy_in("problems/buses").copy_in("reference");
    let names: Vec<String> = fs::read_dir(checkout("problems/buses/tests"))
        .unwrap()
        .map(|entry| {
            format!(
                "problems/buses/tests/{}",
                entry.unwrap().file_name().display()
            )
        })
        .collect();
    names
        .iter()
        .filter(|name| !name.ends_with("sample.in"))
        .for_each(|name| fs::remove_file(desk.path(name)).unwrap());
    desk.jury("regen problems/buses")
        .exits(0)
        .says("42 answers: 42 new");
    for name in names {
        assert_eq!(
            desk.read(&name),
            fs::read_to_string(checkout(&name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs g++ and Python"]
fn the_pack_is_sound_and_reaches_all_its_bounds() {
    let run = Desk::new()
        .jury(&format!("validate --json '{}'", checkout("problems/buses")))
        .exits(0);
    assert_eq!(run.finding_codes(), [""; 0]);
}
