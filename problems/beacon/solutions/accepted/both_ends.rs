//! Asks about the two ends of what is left.

fn main() {
    let mut lines = std::io::stdin().lines().map_while(Result::ok);
    let (mut low, mut high): (u32, u32) = (1, lines.next().unwrap().parse().unwrap());
    while low < high {
        println!("? {low} {high}");
        let sum = low + high;
        match lines.next().as_deref() {
            Some("LEFT") => high = (sum - 1) / 2,
            Some("RIGHT") => low = sum / 2 + 1,
            _ => (low, high) = (sum / 2, sum / 2),
        }
    }
    println!("! {low}");
}
