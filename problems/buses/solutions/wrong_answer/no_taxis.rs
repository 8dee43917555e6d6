//! Sends nobody away, so one large person can cost several small ones their places.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    let (mut buses, capacity, sizes) = (numbers[0], numbers[1], &numbers[3..]);
    let mut room = capacity;
    let boarding = sizes.iter().take_while(|&&size| {
        if size > room {
            (buses, room) = (buses - 1, capacity);
        }
        room -= size;
        buses > 0
    });
    println!("{}", boarding.count());
}
