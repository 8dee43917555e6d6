//! Tries only trips of up to 200 days.

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().flat_map(str::parse).collect();
    let (days, shortest) = (numbers[0], numbers[1]);
    let mut sums = vec![0];
    for (day, wind) in numbers[2..].iter().enumerate() {
        sums.push(sums[day] + wind);
    }
    let best_of = |length: usize| {
        let totals = (length..=days).map(|end| sums[end] - sums[end - length]);
        totals.max().unwrap_or(0) as f64 / length as f64
    };
    println!("{:.7}", (shortest..=200).map(best_of).fold(0.0, f64::max));
}
