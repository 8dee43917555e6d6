//! Tests in CP1251, whose letters are one byte to old programs and two after cleaning.

use crate::support::Desk;

const YES: &[u8] = b"\xe4\xe0\n";
const LENGTH_C: &str = "#include <stdio.h>\n#include <string.h>\nint main(void) { char s[99]; scanf(\"%s\", s); printf(\"%zu\\n\", strlen(s)); }";

#[test]
fn the_stored_answer_tells_how_the_reference_reads_letters() {
    let desk = Desk::new();
    desk.write("p/1.in", YES).write("length.c", LENGTH_C);
    desk.jury("regen p --reference length.c")
        .exits(2)
        .says("CP1251");
    for answer in ["2\n", "4\n"] {
        desk.write("p/1.ans", answer);
        desk.jury("regen p --reference length.c")
            .exits(0)
            .says("1 current");
        assert_eq!(desk.read("p/1.ans"), answer);
    }
}

#[test]
fn a_checker_accepts_the_very_bytes_of_the_answer() {
    let desk = Desk::new();
    desk.write("p/1.in", "1\n")
        .write("p/1.ans", YES)
        .write("p/check.sh", "cmp -s $2 $3");
    desk.write("yes.sh", r"printf '\344\340\n'")
        .write("no.sh", r"printf '\344\n'");
    assert_eq!(desk.grade("p yes.sh")["verdict"], "AC");
    assert_eq!(desk.grade("p no.sh")["verdict"], "WA");
}

#[test]
fn a_stray_byte_in_a_comment_does_not_spoil_a_sources_text() {
    let desk = Desk::new();
    desk.tests("p", &[("1\n", "да\n")]);
    desk.write("a.sh", ["echo да # ".as_bytes(), YES].concat());
    assert_eq!(desk.grade("p a.sh")["verdict"], "AC");
}

#[test]
fn a_reference_may_take_its_own_letters_for_bytes() {
    let desk = Desk::new();
    let source = b"#include <stdio.h>\nint main(void) { putchar(\"\xe4\xe0\"[1]); }\n\x1a";
    desk.write("p/1.in", "1\n")
        .write("p/1.ans", b"\xe0")
        .write("a.c", source);
    desk.jury("regen p --reference a.c")
        .exits(0)
        .says("1 current");
    desk.jury("grade p a.c --compare exact").exits(0);
    desk.write("spec.txt", "N: 1..9");
    desk.jury("stress p a.c --reference a.c --spec spec.txt")
        .exits(2)
        .says("CP1251");
}
