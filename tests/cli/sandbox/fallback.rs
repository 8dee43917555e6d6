//! Which level is chosen, and what is said of it.

use super::rig::{Rig, Setting, assert_says};
use crate::support::{Run, SUM_C};

fn rig() -> Rig {
    let rig = Rig::new(Setting::default());
    rig.pack(&[("1 2", "3")]).write("sum.c", SUM_C);
    rig
}

/// The limit that is lowered is the new namespace's own, not the host's.
fn without_user_namespaces(rig: &Rig, command: &str) -> Run {
    rig.sh(&format!(
        "unshare -Ur sh -c 'echo 0 >/proc/sys/user/max_user_namespaces && {command}'"
    ))
}

#[test]
#[ignore = "needs user namespaces and Landlock"]
fn landlock_takes_over_where_user_namespaces_are_denied() {
    let rig = rig();
    assert_eq!(
        rig.grade_after("", "pack sum.c").json()["isolation"],
        "namespaces"
    );
    let run = without_user_namespaces(&rig, "$JURY grade pack sum.c --json --no-cache").exits(0);
    assert_eq!(run.json()["isolation"], "landlock");
    without_user_namespaces(&rig, "$JURY doctor")
        .exits(0)
        .says("Isolation: landlock")
        .says("namespaces: not available");
    without_user_namespaces(&rig, "JURY_ISOLATION=namespaces $JURY grade pack sum.c").exits(3);
}

#[test]
#[ignore = "needs user namespaces"]
fn with_neither_level_jury_stops_with_the_remedy() {
    let rig = rig();
    let jury =
        |line: &str| without_user_namespaces(&rig, &format!("JURY_LANDLOCK_ABI=0 $JURY {line}"));
    for line in ["grade pack sum.c", "doctor"] {
        jury(line)
            .exits(3)
            .says("user.max_user_namespaces")
            .says("--no-sandbox");
    }
    let run = jury("grade pack sum.c --no-sandbox --json").exits(0);
    assert_eq!(run.json()["isolation"], "none");
}

#[test]
fn the_doctor_says_what_a_grading_enforces() {
    let rig = rig();
    let used = rig.grade_after("", "pack sum.c").json()["isolation"].clone();
    let checkup = rig.sh("$JURY doctor --json").exits(0).json();
    assert_eq!(checkup["isolation"], used);
    let levels = checkup["levels"].as_array().unwrap();
    let strongest = levels
        .iter()
        .find(|level| level["fault"].is_null())
        .unwrap();
    assert_eq!(strongest["name"], used);
    assert_says(&strongest["enforces"], "seccomp");
}

#[test]
fn a_level_that_is_asked_for_is_never_replaced() {
    let rig = rig();
    rig.sh("JURY_ISOLATION=landlock JURY_LANDLOCK_ABI=0 $JURY grade pack sum.c")
        .exits(3)
        .says("no Landlock");
    rig.sh("JURY_ISOLATION=none $JURY grade pack sum.c")
        .exits(2);
}
