mod extremes;
mod fuzz;
mod neighbours;
mod parsing;
mod properties;
mod python;
mod shrinking;
mod validation;

use std::time::{Duration, Instant};

use super::coverage::Coverage;
use super::model::Spec;
use crate::model::{Result, SpecSource};

const BUSES: &str = "M: 1..100\nD: 1..300\nN: 1..300\nL[N]: 1..D";

/// Between them these use all of the language.
const EXAMPLES: [&str; 31] = [
    BUSES,
    "A, B: -2^63..2^63-1, C: 0..2^64-1, X: real -1.5..1e3 with 1..6 decimals",
    "N: 1..200, K: 0..N\nA[N]: -10^9..10^9 distinct\nB[K]: 1..50 sorted\nP[N]: permutation",
    "N: 0..50, A[N]: 1..60 decreasing\nQ[N]: permutation from 0",
    "S: string 1..100 of \"a-z\", W: \"yes\" | \"no\"\nT[len(S)]: chars \"01\"\nL: string 0..9 of \"a \"",
    "R, C: 2..20\nG[R][C]: chars \".#SE\"\nrequire count(G, \"S\") == 1, count(G, \"E\") == 1",
    "R, C: 1..20\nrequire R * C <= 100\nA[R][C]: 0..9",
    "T: 1..50\nrepeat T {\n N: 1..300\n A[N]: 1..N\n}\nrequire sum(N) <= 300",
    "T: 1..20\nrepeat T { N, M: 1..99; G[N][M]: chars \"ab\" }\nrequire sum(N * M) <= 200",
    "N, Q: 1..99\nA[N]: 0..9\nrepeat Q { one of {\n \"1\", L: 1..N, R: L..N\n \"2\", L: 1..N, X: 0..9; require X != A[L]\n} }",
    "N: 1..200\ntree on 1..N { U -- V, W: 1..10^9 }",
    "N: 2..99\ntree on 0..N-1 { U -> V }\nS, T: 0..N-1\nrequire S != T",
    "N: 1..99\nP[N-1]: parents\nQ[i = 2..N]: 1..i-1\nR[N-1]: parents from 0",
    "N: 1..30, M: 0..300\nsimple connected graph on 1..N with M edges { U -- V; require U < V }",
    "N: 1..30, M: 0..200\nsimple acyclic graph on 1..N with M edges { U -> V, C: \"r\" | \"b\" }",
    "N: 1..10^18, M: 0..50\ngraph on 1..N with M edges { U -> V }",
    "N: 1..40, M: 0..50\nacyclic graph on 1..N with M edges { U -- V }",
    "N: 1..99\nrepeat N { T: 0..500 increasing, X, Y: -9..9; distinct X, Y }",
    "N: 1..50, S: N..1000\nA[N]: 1..1000\nrequire sum(A) == S\nB[i = 1..N]: A[i]..max(A)",
    "K: 1..3, W: 'a' | 'b'\nif K == 1 { X: 1..9 } else if W == 'a' { Y[K]: 1..9 }",
    "repeat 1..30 until \"0 0\" { A, B: 0..3 }\nrepeat 0..30 until end { S: string 1..3 of \"a-f\" distinct }",
    "N: 2..100\nrequire N % 2 == 0\nA[2 * N]: 1..N # pairs",
    "N: 1..200\nA[N]: 1..10^9\ngroup small { N: 1..10, A: 1..100 distinct; require max(A) <= 50 }",
    "N: 1..30\nA[N]: 1..9\nB[N]: 1..9\nrepeat i = 1..N { require A[i] + B[i] >= 2 or not abs(N - 3) > 1 }",
    "N: 2..50\nrepeat N { S: string 1..5 of 'a-z' starting with 'A-Z', C: 'r' | 'g' | 'b' }\nrequire count(C == 'g') == 1",
    "K: 1..9, A[0..20 values]: 1..K sorted, '0'\nW[1..5 values]: string 1..4 of 'ab'",
    "P: 2..10^18, N: 2..9\nrequire prime(P)\nA[N]: -5..99 where prime(A)\nB[i = 1..N]: 1..N where B != i",
    "N: 2..20\nP[i = 1..N]: permutation where P != i\nW[N]: string 1..3 of 'ab' where len(W) != 2",
    "S: string 1..40 of '()' balanced\nT: string 1..9 of '()x' balanced\nN: 1..9\nU[N]: chars 'a-c' changing",
    "N: 2..9, M: 1..30\nunrepeated connected graph on 1..N with M edges { U -- V }",
    "inferred; loose\nN: 0..30\nA[N]: 0..9\nE[0]: 0\nrepeat N { X, Y: 0..N }",
];

fn parse(text: &str) -> Result<Spec> {
    Spec::parse(&SpecSource {
        text: text.to_owned(),
        file: "problem.toml".to_owned(),
        first_line: 10,
    })
}

fn spec(text: &str) -> Spec {
    parse(text).unwrap_or_else(|error| panic!("{error}"))
}

/// `ok`, or the violation.
fn verdict(spec: &Spec, input: impl AsRef<[u8]>, groups: &[String]) -> String {
    let outcome = spec.validate(input.as_ref(), groups, &mut Coverage::default());
    outcome.map_or_else(|violation| violation.to_string(), |()| "ok".to_owned())
}

fn no_deadline() -> Instant {
    Instant::now() + Duration::from_secs(86_400)
}

/// The whole numbers on each line.
fn numbers(input: &[u8]) -> Vec<Vec<i128>> {
    let line = |line: &str| line.split(' ').flat_map(str::parse).collect();
    str::from_utf8(input).unwrap().lines().map(line).collect()
}
