//! Programs that use files where the pack is silent.

use crate::support::Desk;

fn desk_with(program: &str) -> Desk {
    let desk = Desk::new();
    desk.tests("p", &[("7\n", "7\n")]).write("a.sh", program);
    desk
}

#[test]
fn a_name_may_be_put_together() {
    let desk = desk_with(r#"task="a"; cat "${task}.in" > "${task}.out""#);
    assert_eq!(desk.grade("p a.sh")["verdict"], "AC");
}

#[test]
fn a_log_does_not_replace_standard_output() {
    let desk = desk_with("echo x > 'debug.out'; cat");
    assert_eq!(desk.grade("p a.sh")["verdict"], "AC");
}

#[test]
fn two_outputs_are_not_two_guesses() {
    desk_with("echo 8 > 'output.txt'; echo 7")
        .jury("grade p a.sh")
        .exits(1)
        .says("it wrote output.txt");
}

#[test]
fn whichever_output_file_is_written_is_not_memory() {
    let program = "{ cat; yes '' | head -c 40000000; } > 'output.txt' # or 'out.txt'";
    let submission = desk_with(program).grade("p a.sh --memory-limit 32MiB --time-limit 10s");
    assert_eq!(submission["verdict"], "AC", "{submission}");
}

#[test]
fn the_input_of_an_interactive_problem_is_never_offered() {
    let desk = desk_with("cat 'input.txt' || echo 0");
    desk.write("i.sh", "read guess; [ $guess = 7 ] && exit 42; exit 43");
    assert_eq!(desk.grade("p a.sh --interactor i.sh")["verdict"], "WA");
}

#[test]
fn a_reference_that_prints_nothing_empties_no_answer() {
    let desk = desk_with("cat > result");
    desk.jury("regen p --reference a.sh")
        .exits(3)
        .says("--output-file");
    assert_eq!(desk.read("p/1.ans"), "7\n");
}
