//! Forgets that the last flag meets the first.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut flags: Vec<char> = input.lines().nth(1).unwrap().chars().collect();
    let mut counts = [0; 128];
    flags.iter().for_each(|flag| counts[*flag as usize] += 1);
    let most: usize = counts.into_iter().max().unwrap();
    if 2 * most > flags.len() + 1 {
        return println!("IMPOSSIBLE");
    }
    flags.sort_by_key(|flag| (most - counts[*flag as usize], *flag));
    let half = flags.len().div_ceil(2);
    let garland = (0..flags.len()).map(|at| flags[at % 2 * half + at / 2]);
    println!("{}", garland.collect::<String>());
}
