//! The original editorial read literally: transitions only for i > 0 and the answer in
//! `d[N-1][M-1][D]`, so the first person never boards.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    let (m, capacity, n, l) = (numbers[0], numbers[1], numbers[2], &numbers[3..]);
    let mut d = vec![vec![vec![0u16; capacity + 1]; m]; n];
    for i in 1..n {
        for j in 0..m {
            if j > 0 {
                d[i][j][0] = d[i][j - 1][capacity];
            }
            for k in 1..=capacity {
                d[i][j][k] = d[i - 1][j][k].max(d[i][j][k - 1]);
                if k >= l[i] {
                    d[i][j][k] = d[i][j][k].max(d[i - 1][j][k - l[i]] + 1);
                }
            }
        }
    }
    println!("{}", d[n - 1][m - 1][capacity]);
}
