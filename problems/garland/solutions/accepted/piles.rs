//! Deals the flags into one pile for each flag of the commonest colour: not the reference's order.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut flags: Vec<char> = input.lines().nth(1).unwrap().chars().collect();
    let mut counts = [0; 128];
    flags.iter().for_each(|flag| counts[*flag as usize] += 1);
    let most: usize = counts.into_iter().max().unwrap();
    if 2 * most > flags.len() {
        return println!("IMPOSSIBLE");
    }
    flags.sort_by_key(|flag| (most - counts[*flag as usize], *flag));
    let piles = (0..most).flat_map(|pile| flags[pile..].iter().step_by(most));
    println!("{}", piles.collect::<String>());
}
