//! O(N²): for each count of people, the earliest (bus, fill) at which that many can have boarded.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    let (buses, capacity, sizes) = (numbers[0], numbers[1], &numbers[3..]);
    let mut earliest = vec![(0, 0)];
    for &size in sizes {
        for count in (0..earliest.len()).rev() {
            let (bus, fill) = earliest[count];
            let boarded = if fill + size <= capacity {
                (bus, fill + size)
            } else {
                (bus + 1, size)
            };
            match earliest.get_mut(count + 1) {
                Some(known) => *known = boarded.min(*known),
                None if boarded.0 < buses => earliest.push(boarded),
                None => {}
            }
        }
    }
    println!("{}", earliest.len() - 1);
}
