//! Builds a RADS expression from two parts and evaluates it: `cargo run --example anomaly`.

use rpnc::{Dialect, Environment, Error, Expression};

fn anomalies() -> Result<String, Error> {
    let height = Expression::parse("altitude range SUB tide 0 AND SUB", Dialect::Rads)?;
    let in_centimetres = Expression::parse("100 MUL", Dialect::Rads)?;
    let anomaly = height.join(&in_centimetres)?;
    let environment = Environment::from([
        ("altitude".into(), "[1336000.41 1336002.73 1336005.02]".parse()?),
        ("range".into(), "[1336000.10 1336002.51 nan]".parse()?),
        ("tide".into(), "[0.12 nan 0.14]".parse()?),
    ]);
    Ok(format!("{anomaly} = {}", anomaly.evaluate(&environment)?))
}

fn main() -> Result<(), Error> {
    println!("{}", anomalies()?);
    Ok(())
}

#[test]
fn gives_the_anomalies() {
    assert!(anomalies().unwrap().ends_with("= [19 22 nan]"));
}
