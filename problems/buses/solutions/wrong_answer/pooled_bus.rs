//! Treats the buses as one of capacity M·D, as if a person could be split between two.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    let room = numbers[0] * numbers[1];
    let mut sizes = numbers[3..].to_vec();
    sizes.sort();
    let mut fill = 0;
    let boarding = sizes.iter().take_while(|&size| {
        fill += size;
        fill <= room
    });
    println!("{}", boarding.count());
}
