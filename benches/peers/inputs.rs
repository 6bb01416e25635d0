//! The files that jobs read. They are seeded, and are written once under the target folder.

use std::path::Path;

use fastrand::Rng;

pub fn file(name: &str, lines: u64, first: &str, line: fn(&mut Rng) -> String) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{lines}-{name}"));
    if !path.exists() {
        let mut random = Rng::with_seed(1);
        std::fs::write(
            &path,
            (0..lines).fold(first.to_owned(), |text, _| text + &line(&mut random)),
        )
        .unwrap();
    }
    path.display().to_string()
}

fn price(random: &mut Rng) -> String {
    format!("{}.{:02}", random.u32(..1000), random.u32(..100))
}

pub fn decimals(count: u64) -> String {
    file("decimals", count, "", |random| price(random) + "\n")
}

pub fn orders(rows: u64) -> String {
    let row = |random: &mut Rng| {
        format!(
            "item{},{},{},0.{:02}\n",
            random.u32(..100_000),
            price(random),
            random.u32(1..100),
            random.u32(..25)
        )
    };
    file("orders.csv", rows, "item,price,qty,rate\n", row)
}

/// An angle `x` and an exponent `y`.
pub fn points(rows: u64) -> String {
    let row =
        |random: &mut Rng| format!("{:.4},{:.4}\n", random.f64() * 100.0, random.f64() * 6.0 - 3.0);
    file("points.csv", rows, "x,y\n", row)
}

/// One of 50 keys, and two prices.
pub fn sales(rows: u64) -> String {
    let row = |random: &mut Rng| {
        let x = random.u32(1..100_000);
        format!("key{},{}.{:02},{}\n", random.u32(..50), x / 100, x % 100, price(random))
    };
    file("sales.csv", rows, "k,x,y\n", row)
}

/// Doubles with all their digits, as a program prints them.
pub fn measurements(rows: u64) -> String {
    let row = |random: &mut Rng| format!("{},{}\n", random.f64(), random.f64() * 200.0 - 100.0);
    file("measurements.csv", rows, "x,z\n", row)
}
