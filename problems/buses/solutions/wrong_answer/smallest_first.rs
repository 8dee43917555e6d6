//! Keeps as many of the smallest people as will board, though a larger one may fill a gap better.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    let (buses, capacity, sizes) = (numbers[0], numbers[1], &numbers[3..]);
    let mut by_size: Vec<usize> = (0..sizes.len()).collect();
    by_size.sort_by_key(|&person| sizes[person]);
    let all_board = |&count: &usize| {
        let mut staying = by_size[..count].to_vec();
        staying.sort();
        let (mut used, mut fill) = (1, 0);
        for person in staying {
            fill += sizes[person];
            if fill > capacity {
                (used, fill) = (used + 1, sizes[person]);
            }
        }
        used <= buses
    };
    println!("{}", (1..=sizes.len()).take_while(all_board).count());
}
