//! Takes SAME for RIGHT, and so steps over the beacon.

fn main() {
    let mut lines = std::io::stdin().lines().map_while(Result::ok);
    let (mut low, mut high): (u32, u32) = (1, lines.next().unwrap().parse().unwrap());
    while low < high {
        println!("? {low} {high}");
        match lines.next().as_deref() {
            Some("LEFT") => high = (low + high - 1) / 2,
            _ => low = (low + high) / 2 + 1,
        }
    }
    println!("! {low}");
}
