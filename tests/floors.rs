//! The folders of src/number are floors, and each imports only those below it.

use std::path::Path;

const FLOORS: [&str; 7] = ["exact", "ball", "value", "precision", "functions", "kinds", "literal"];

fn check(path: &Path, below: &[&str]) -> usize {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| check(&entry.unwrap().path(), below)).sum();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let imports = text.split("crate::number::").skip(1).filter(|_| !path.ends_with("tests.rs"));
    let is_below = |import: &&str| below.iter().any(|floor| import.starts_with(floor));
    imports.inspect(|import| assert!(is_below(import), "{}: {import:.40}", path.display())).count()
}

#[test]
fn imports_point_down() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/number");
    let imports =
        (0..FLOORS.len()).map(|floor| check(&folder.join(FLOORS[floor]), &FLOORS[..=floor]));
    assert!(imports.sum::<usize>() > 50);
    assert_eq!(folder.read_dir().unwrap().count(), FLOORS.len() + 1);
}
