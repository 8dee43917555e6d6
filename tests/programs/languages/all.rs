use std::hint::black_box;

fn depth(n: usize) -> usize {
    if n == 0 {
        0
    } else {
        black_box(depth(n - 1)) + 1
    }
}

fn main() {
    let line = std::io::stdin().lines().next().unwrap().unwrap();
    let (action, n) = line.split_once(' ').unwrap();
    let mut n: usize = n.parse().unwrap();
    let block = |_| black_box(vec![1u8; 1 << 20]);
    match action {
        "crash" => panic!("crash"),
        "keep" => drop(black_box((0..n).map(block).collect::<Vec<_>>())),
        "garbage" => (0..n).map(block).for_each(drop),
        "huge" => drop(black_box(vec![0u8; n << 30])),
        "recurse" => n = std::thread::spawn(move || depth(n)).join().unwrap(),
        _ => {}
    }
    println!("{n}");
}
