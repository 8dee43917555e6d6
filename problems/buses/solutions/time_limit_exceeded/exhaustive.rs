//! Tries both choices for every person: right, but O(2^N).

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    println!("{}", most_carried(&numbers[3..], numbers[1], numbers[0], 0));
}

/// `room` is what is left in the bus at the stop; `coming` more buses follow it.
fn most_carried(queue: &[usize], capacity: usize, coming: usize, room: usize) -> usize {
    let Some((&size, rest)) = queue.split_first() else {
        return 0;
    };
    let by_bus = if size <= room {
        1 + most_carried(rest, capacity, coming, room - size)
    } else if coming > 0 {
        1 + most_carried(rest, capacity, coming - 1, capacity - size)
    } else {
        0
    };
    by_bus.max(most_carried(rest, capacity, coming, room))
}
