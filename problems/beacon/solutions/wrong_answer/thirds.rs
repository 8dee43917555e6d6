//! Cuts the road at a third, which can take more than 20 questions.

fn main() {
    let mut lines = std::io::stdin().lines().map_while(Result::ok);
    let (mut low, mut high): (u32, u32) = (1, lines.next().unwrap().parse().unwrap());
    while low < high {
        let cut = low + (high - low) / 3;
        println!("? {cut} {}", cut + 1);
        match lines.next().as_deref() {
            Some("LEFT") => high = cut,
            _ => low = cut + 1,
        }
    }
    println!("! {low}");
}
