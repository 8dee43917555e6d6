use super::*;

const LANGUAGES: [&str; 5] = ["c", "cpp", "rust", "java", "python"];

fn sources(source: &str, language: &str) -> Vec<String> {
    let all = mutants(source, language).into_iter();
    all.map(|mutant| mutant.source).collect()
}

#[test]
fn each_kind_of_fault_is_made() {
    for (language, source, expected) in [
        ("c", "a < b", "a <= b"),
        ("c", "{ if (a) break; }", "{ if (a) ; }"),
        ("c", "{ { f(); return 0; } }", "{ { f(); ; } }"),
        ("cpp", "{ sort(a, a + n); }", "{ ; }"),
        ("java", "{ f(); seen = false; }", "{ f(); ; }"),
        ("python", "f()\na.sort()\nf()", "f()\npass\nf()"),
        ("python", "if a: continue", "if a: pass"),
        ("c", "a >= b", "a > b"),
        ("c", "a == b", "a != b"),
        ("c", "a && b", "a || b"),
        ("c", "x = n - 1;", "x = n - 0;"),
        ("c", "x = n - 1;", "x = n + 1;"),
        ("c", "if (!a) b;", "if (a) b;"),
        ("c", "int a[100005];", "int a[10000];"),
        ("c", "x = 0x10;", "x = 17;"),
        ("c", "#define int long long\n", "#define int int\n"),
        (
            "c",
            "#define int long long\nint a;",
            "#define int int\nint a;",
        ),
        ("c", "unsigned long long int x;", "unsigned int x;"),
        ("cpp", "x = 1LL * a;", "x = 1 * a;"),
        ("cpp", "x = 1'000;", "x = 1001;"),
        ("cpp", "x = 1e-9;", "x = 1e-4;"),
        ("cpp", "vector<long long> v;", "vector<int> v;"),
        ("cpp", "using ll = T; ll x;", "using ll = T; int x;"),
        (
            "c",
            "long long n, s = f(a, b), t;",
            "long long n; int s = f(a, b); long long t;",
        ),
        ("c", "{ long long n, s; }", "{ int n; long long s; }"),
        (
            "c",
            "typedef long long big; big a, b;",
            "typedef long long big; big a; int b;",
        ),
        (
            "c",
            "typedef long long big; big a;",
            "typedef long long big; int a;",
        ),
        (
            "c",
            "typedef long long big; big a;",
            "typedef int big; big a;",
        ),
        (
            "cpp",
            "using A = int64_t; using B = A; B x;",
            "using A = int64_t; using B = A; int x;",
        ),
        (
            "cpp",
            "#define L long long\nL a, b;",
            "#define L long long\nL a; int b;",
        ),
        (
            "cpp",
            "#define int long long\nint a;",
            "#define int long long\nsigned a;",
        ),
        (
            "cpp",
            "# define int int64_t\r\nint a, b;",
            "# define int int64_t\r\nint a; signed b;",
        ),
        (
            "c",
            "long long s = 0LL; scanf(\"%lld\", &s);",
            "int s = 0; scanf(\"%d\", &s);",
        ),
        ("cpp", "std::min<int>(a, b)", "std::max<int>(a, b)"),
        ("cpp", "if (a < b && c > d)", "if (a < b && c >= d)"),
        ("cpp", "for (; i < n; j > k)", "for (; i <= n; j > k)"),
        ("rust", "for i in 0..n {}", "for i in 0..=n {}"),
        ("rust", "for i in 0..=n {}", "for i in 0..n {}"),
        (
            "rust",
            "for i in a..v.len() {}",
            "for i in a..v.len() - 1 {}",
        ),
        ("rust", "a.max(b)", "a.min(b)"),
        ("rust", "let x: i64 = 1_i64;", "let x: i32 = 1_i32;"),
        ("rust", "f('\"', a < b, '\\'')", "f('\"', a <= b, '\\'')"),
        (
            "java",
            "long x = in.nextLong() + 1L;",
            "int x = in.nextInt() + 1;",
        ),
        ("java", "Math.max(a, b)", "Math.min(a, b)"),
        ("python", "range(a, f(b, c), s)", "range(a, f(b, c) - 1, s)"),
        ("pypy", "a // b", "a * b"),
        ("python", "a and b", "a or b"),
        ("python", "x = 0.5", "x = 1.5"),
    ] {
        let made = sources(source, language);
        assert!(
            made.iter().any(|made| made == expected),
            "{source}: {made:?}"
        );
    }
}

#[test]
fn what_is_not_working_code_is_left_alone() {
    for (language, source) in [
        (
            "c",
            "#include <a/b-1.h>\n# pragma pack(1)\n#if A > 1\n#endif",
        ),
        (
            "c",
            "// a < 1 \\\n b + 2\n/* a < 1\n */ f(\"a < \\\" 1\", '<', '1');",
        ),
        (
            "c",
            "struct node *next; char **argv; int *p = &q; f((int *) p);",
        ),
        ("cpp", "auto s = R\"x(a < 1 )\" + 2)x\";"),
        (
            "cpp",
            "map<int, vector<pair<int, int>>> m; array<int, 3> a;",
        ),
        (
            "cpp",
            "template <class T = int> void f(T&& a, const T& b, vector<T>& c);",
        ),
        (
            "cpp",
            "cout << p->x << endl; cin >> a; bool operator<(A b);",
        ),
        ("cpp", "#define min(a, b) f(a, b)\nint max(int a);"),
        (
            "rust",
            "/* a /* < */ 1 + 2 */ let s = r#\"a \" < 1\"#; b'1'; \"\n1\"",
        ),
        (
            "rust",
            "fn f<'a, T: Copy + Ord>(x: &'a mut Vec<Vec<T>>) -> Option<&'a T>",
        ),
        (
            "rust",
            "#![allow(a = 1)] #[repr(align(8))] use std::cmp::{max, *};",
        ),
        (
            "rust",
            "#[cfg(test)]\nmod tests { #[test] fn f() { g(1 + 2); } }",
        ),
        (
            "rust",
            "v.map(|x| x.0).collect::<Vec<_>>(); f(|| *p); m!(x); &v[..]",
        ),
        (
            "java",
            "import java.util.*; @Size(max = 1) Map<A, List<? extends B>> m = new M<>();",
        ),
        ("java", "s = \"\"\"\n a \" < 1\n\"\"\" + t; f(x -> y);"),
        (
            "python",
            "from a import *\nf(*a, **b) # a < 1\n'''a ' < 1\n2'''",
        ),
        (
            "python",
            "f\"{d[\"a < 1\"]} {{ 1\" r'\\' < 1'\ndef f() -> T: '%d' % x",
        ),
        ("go", "a < b"),
    ] {
        assert_eq!(sources(source, language), [""; 0], "{source}");
    }
}

#[test]
fn only_a_whole_statement_is_split() {
    for source in [
        "for (long i, j; ; )",
        "void f(long a, long b);",
        "const long a, b;",
        "long f(A a) { } A x, y;",
    ] {
        let count = |text: &str| text.matches(';').count();
        let made = sources(source, "cpp");
        assert!(made.iter().all(|it| count(it) == count(source)), "{made:?}");
    }
}

#[test]
fn a_mutant_tells_its_line_and_its_change() {
    let source = "#[cfg(test)]\r\nmod t { f(1); }\r\n// é\r\nf(a == b);\r\n";
    let expected = Mutant {
        line: 4,
        description: "`==` to `!=`".to_owned(),
        source: source.replace("==", "!="),
    };
    assert_eq!(mutants(source, "rust"), [expected]);
    assert!(LANGUAGES.into_iter().all(supports) && !supports("go"));
}

#[test]
fn any_text_gives_distinct_mutants_in_order() {
    let parts: Vec<_> =
        "\" ' \\ /* */ // # #[ < > ( ) { } r R\" f' é 1 1e 0x . .. range( , long i64 ; typedef #define int \n + min ! @"
            .split(' ')
            .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for language in LANGUAGES.repeat(1500) {
        let length = rng.usize(0..14);
        let source: String = (0..length)
            .map(|_| parts[rng.usize(..parts.len())])
            .collect();
        let made = mutants(&source, language);
        let distinct: HashSet<_> = made.iter().map(|mutant| &mutant.source).collect();
        assert!(distinct.len() == made.len() && !distinct.contains(&source));
        assert!(made.is_sorted_by_key(|mutant| mutant.line));
    }
}

#[test]
fn phrases_are_the_plain_strings_of_a_source() {
    let source = "#include \"my.h\"\n// \"note\"\nf(\"%d\", \"pea soup\", \"a\", \"no\\n\", \"meow\", \"meow\");";
    assert_eq!(phrases(source, "cpp"), ["meow", "pea soup"]);
    assert_eq!(phrases("s == 'meow' or f'{s}s'", "python"), ["meow"]);
}

/// Returns the counted conditions of a source, without the counter itself.
fn counted(source: &str, language_id: &str) -> Vec<String> {
    let copy = super::counting(source, language_id).map_or(String::new(), |it| it.source);
    let calls = copy.split("jury_branch(").skip(1);
    let calls = calls.filter(|it| it.starts_with(|first: char| first.is_ascii_digit()));
    let operand = |call: &str| {
        call.split_once('(')
            .unwrap()
            .1
            .split("))")
            .next()
            .unwrap()
            .to_owned()
    };
    calls.map(operand).collect()
}

#[test]
fn each_operand_of_a_plain_condition_is_counted() {
    let c = "int main() { for (i = 0; i < n; i++) if (a && b || c) {} while (x = y) {} for (;;) {} \
        if (p ? q && r : s) {} for (auto e : v) {} if (int k = 1; k) {} if constexpr (z) {} }";
    assert_eq!(
        counted(c, "cpp"),
        ["i < n", "a", "b", "c", "p ? q && r : s"]
    );
    let python = "if not a and b[1:]: pass\nx = [v for v in w if v]\ny = 1 if c else 2\nwhile m := f: pass\n";
    assert_eq!(counted(python, "python"), ["not a", "b[1:]", "v", "c"]);
    let rust = "fn main() { if a < b { } while let Some(x) = y { } match k { 1 if c => {} } }";
    assert_eq!(counted(rust, "rust"), ["a < b", "c"]);
    assert!(counted("class A { void f() { if (a) {} } }", "java").is_empty());
    assert!(counted("if (", "c").is_empty() && counted("if", "python").is_empty());
}

#[test]
fn the_counter_comes_after_what_must_be_first() {
    for (head, rest, language_id) in [
        (
            "#include <bits/stdc++.h>\n",
            "#define int long\nint f() { if (a) {} }",
            "cpp",
        ),
        ("# coding: latin-1\n", "import sys\nif a: pass\n", "python"),
        (
            "from __future__ import division\n",
            "if a: pass\n",
            "python2",
        ),
    ] {
        let copy = super::counting(&format!("{head}{rest}"), language_id).unwrap();
        let counter = copy.source.strip_prefix(head).unwrap();
        assert!(
            counter.lines().nth(1).unwrap().contains("jury_counts"),
            "{counter}"
        );
    }
}
