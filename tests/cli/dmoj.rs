//! Problems of DMOJ.

use crate::support::Desk;

const ONLY_ONE: &str = "echo 1";

fn problem(config: &str) -> Desk {
    let desk = Desk::new();
    desk.files(&[
        ("p/init.yml", config),
        ("p/1.txt", "1\n"),
        ("p/2.txt", "2\n"),
        ("p/3.txt", "3\n"),
    ]);
    desk
}

#[test]
fn a_batch_is_scored_by_its_worst_test_and_needs_its_dependencies() {
    let desk = problem(
        "test_cases:
- {batched: [{in: 1.txt, out: 1.txt}, {in: 2.txt, out: 2.txt}], points: 10}
- {batched: [{in: 3.txt, out: 1.txt}], points: 20, dependencies: [1]}
- {batched: [{in: 1.txt, out: 1.txt}], points: 30}
- {out: 1.txt}",
    );
    assert_eq!(desk.outcome("p", ONLY_ONE), "AC WA AC AC = 31");
}

#[test]
fn a_failed_test_without_points_ends_the_run() {
    let desk = problem(
        "test_cases: [{out: 1.txt, points: 2}, {out: 2.txt, points: 0}, {in: 3.txt, out: 1.txt, points: 5}]",
    );
    assert_eq!(desk.outcome("p", ONLY_ONE), "AC WA AC = 2");
}

#[test]
fn the_tests_of_an_archive_are_found_by_their_names() {
    let desk = problem("archive: data.zip\ntest_cases: {case_points: [40, 60]}");
    let files = [
        ("a.1.1.in", "1"),
        ("a.1.1.out", "1"),
        ("a.1.2.in", "2"),
        ("a.1.2.out", "2"),
        ("a.2.1.in", "3"),
        ("a.2.1.out", "1"),
    ];
    desk.zip_of("p/data.zip", &files);
    assert_eq!(desk.outcome("p", ONLY_ONE), "AC WA AC = 60");
    desk.jury("regen p --reference a.sh").exits(2).says("zip");
}

#[test]
fn a_generator_prints_the_input_and_on_stderr_the_answer() {
    let desk = problem(
        "generator: gen.sh\npoints: 5\ntest_cases: [{generator_args: [1]}, {generator_in: 2.txt}]",
    );
    desk.write("p/gen.sh", "n=${1:-$(cat)}; echo $n; echo $((2 * n)) >&2");
    assert_eq!(desk.outcome("p", "echo 2"), "AC WA = 5");
    assert_eq!(desk.outcome("p", "read n; echo $((2 * n))"), "AC AC = 10");
}

#[test]
fn the_built_in_checkers_follow_dmoj() {
    for (checker, right, wrong) in [
        ("standard", "\n1.0  b\n\n2 a ", "1.0 b 2 a"),
        (
            "{name: floats, args: {precision: 2}}",
            "1.009 b\n2 a",
            "1.02 b\n2 a",
        ),
        ("floatsabs", "1.0000009 b\n2 a", "nan b\n2 a"),
        ("identical", "1.0 b\n2 a\n", "1.0 b\n2 a"),
        ("rstripped", "1.0 b \n2 a\n", " 1.0 b\n2 a\n"),
        ("sorted", "2 a\n1.0 b", "a 2\n1.0 b"),
        ("unordered", "a b 2 1.0", "a b 2 1"),
        ("easy", "AB.012", "ab012"),
        ("linecount", "1.0 b\n2 a", "1.0 b\n3"),
    ] {
        let desk = problem(&format!("test_cases: [{{out: 1.txt, checker: {checker}}}]"));
        desk.write("p/1.txt", "1.0 b\n2 a\n");
        assert_eq!(
            desk.outcome("p", &format!("printf '{right}'")),
            "AC = 1",
            "{checker}"
        );
        assert!(
            desk.outcome("p", &format!("printf '{wrong}'"))
                .starts_with("WA"),
            "{checker}"
        );
    }
}

#[test]
fn bridged_checkers_and_interactors_get_dmojs_arguments() {
    let desk = problem(
        "checker: {name: bridged, args: {files: c.sh, type: testlib}}\ntest_cases: [{in: 2.txt, out: 1.txt, points: 10}]",
    );
    desk.write(
        "p/c.sh",
        "cmp -s $2 $3 && exit 0; echo points 4 >&2; exit 7",
    );
    assert_eq!(
        [ONLY_ONE, "cat"].map(|it| desk.outcome("p", it)),
        ["AC = 10", "WA = 4"]
    );
    desk.write(
        "p/init.yml",
        "interactive: {files: i.sh}\ntest_cases: [{in: 2.txt, out: 1.txt}]",
    );
    desk.write("p/i.sh", "cat $1; read r; [ \"$r\" = $(cat $2) ]");
    assert_eq!(
        [ONLY_ONE, "read n; echo $n"].map(|it| desk.outcome("p", it)),
        ["AC = 1", "WA = 0"]
    );
}

#[test]
fn a_signature_grader_gives_its_header_and_replaces_main() {
    let desk = problem("signature_grader: {entry: h.c, header: h.h}\ntest_cases: [{out: 2.txt}]");
    desk.files(&[
        ("p/h.h", "#define ONE 1\nint twice(int);"),
        (
            "p/h.c",
            "#include <stdio.h>\n#include \"h.h\"\nint main(void) { printf(\"%d\", twice(1)); }",
        ),
        (
            "a.c",
            "int twice(int n) { return n + ONE; }\nint main(void) { return 1; }",
        ),
    ]);
    assert_eq!(desk.grade("p a.c")["verdict"], "AC");
}

#[test]
#[ignore = "needs Python"]
fn a_python_checker_is_called_and_only_its_true_accepts() {
    let desk =
        problem("checker: {name: c.py, args: {more: 1}}\ntest_cases: [{in: 2.txt, out: 3.txt}]");
    let check = |body: &str| {
        desk.write(
            "p/c.py",
            format!("def check(out, answer, judge_input, more, **rest):\n    {body}"),
        )
    };
    check("return int(out) + more == int(judge_input)");
    assert_eq!(
        [ONLY_ONE, "cat"].map(|it| desk.outcome("p", it)),
        ["AC = 1", "WA = 0"]
    );
    for broken in [
        "exit(0)",
        "return 'no'",
        "return len(rest['submission_source']) < 99",
    ] {
        assert_eq!(check(broken).outcome("p", ONLY_ONE), "JE = 0", "{broken}");
    }
}

#[test]
fn what_jury_cannot_do_is_refused_by_name() {
    for (config, expected) in [
        (
            "custom_judge: c.py\ntest_cases: [{}]",
            "init.yml:1: a custom_judge",
        ),
        (
            "test_cases: [{}]\nchecker: c.py",
            "init.yml:2: c.py imports `dmoj.result`",
        ),
        (
            "symlinks: {a: b}\ntest_cases: [{}]",
            "init.yml:1: of `symlinks`",
        ),
        ("checker: linematches\ntest_cases: [{}]", "`linematches`"),
        (
            "test_cases:\n- {in: 1.text}",
            "init.yml:2: there is no file `1.text`",
        ),
        (
            "test_cases:\n- {batched: [{}], dependencies: [1]}",
            "init.yml:2: write the number of an earlier batch",
        ),
    ] {
        problem(config)
            .write("p/c.py", "from dmoj.result import CheckerResult")
            .jury("inspect p")
            .exits(2)
            .says(expected);
    }
    problem("hints: [other]\ntest_cases: [{}]")
        .jury("inspect p")
        .exits(0)
        .says("unsupported-setting");
}

#[test]
fn a_link_to_a_standard_stream_is_a_second_name_for_it() {
    let desk = problem(
        "symlinks: {a.in: /dev/stdin, a.out: /dev/stdout}\ntest_cases: [{in: 2.txt, out: 2.txt}]",
    );
    assert_eq!(
        ["cat", "cat a.in", "cat a.in > a.out", "cat > output.txt"].map(|it| desk.outcome("p", it)),
        ["AC = 1", "AC = 1", "AC = 1", "WA = 0"]
    );
}

#[test]
fn a_batch_with_a_part_of_its_points_lets_the_batches_that_need_it_count() {
    let desk = problem(
        "checker: {name: bridged, args: {files: c.sh, type: coci}}
test_cases:
- {batched: [{in: 2.txt, out: 2.txt}], points: 10}
- {batched: [{in: 1.txt, out: 1.txt}], points: 20, dependencies: [1]}",
    );
    for (otherwise, score) in [
        ("echo partial 1/2 >&2; exit 7", 25),
        ("echo partial 0/2 >&2; exit 7", 20),
        ("exit 1", 0),
    ] {
        desk.write("p/c.sh", format!("cmp -s $2 $3 && exit 0; {otherwise}"));
        let graded = desk.write("a.sh", ONLY_ONE).grade("p a.sh");
        assert_eq!(graded["verdict"], "WA");
        assert_eq!(graded["score"], score, "{otherwise}");
    }
}

#[test]
fn a_generator_that_prints_nothing_makes_no_test() {
    let desk = problem("generator: gen.sh\ntest_cases: [{}]");
    desk.files(&[("p/gen.sh", "true"), ("a.sh", "true")])
        .jury("grade p a.sh")
        .exits(3)
        .says("neither an input nor an answer");
}

#[test]
#[ignore = "needs Java"]
fn a_java_source_is_held_to_dmojs_rules() {
    let desk = problem("hints: [nobigmath]\ntest_cases: [{out: 1.txt}]");
    let grade = |head: &str, value: &str| {
        let main =
            format!("public static void main(String[] a) {{ System.out.println({value}); }}");
        desk.write("A.java", format!("{head} class A {{ {main} }}"))
            .grade("p A.java")
    };
    let head = "import java.math.BigInteger; /* package */ public final";
    assert_eq!(grade(head, "1")["verdict"], "AC");
    for (head, value, named) in [
        (head, "BigInteger.ONE", "nobigmath"),
        ("", "1", "public class"),
        ("package a; public", "1", "`package`"),
        ("import sun.misc.Unsafe; public", "1", "Unsafe"),
    ] {
        let graded = grade(head, value);
        assert_eq!(graded["verdict"], "CE");
        assert!(
            graded["message"].as_str().unwrap().contains(named),
            "{graded}"
        );
    }
}
