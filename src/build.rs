//! The build script. On Linux with glibc it links the command for a quick start, as `start.rs`
//! runs it for one. Each of the two options saves up to a tenth of a short run.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=src/start.ld");
    if setting("CARGO_CFG_TARGET_OS") != "linux" || setting("CARGO_CFG_TARGET_ENV") != "gnu" {
        return;
    }
    let mut options = vec![format!("-T{}/src/start.ld", setting("CARGO_MANIFEST_DIR"))];
    // At a fixed address the loader need not patch some 4,000 pointers in tables. The stack, the
    // heap and the C library are still placed at random.
    if !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static") {
        options.push("-no-pie".into());
    }
    for option in options.iter().filter(|option| links_with(option)) {
        println!("cargo::rustc-link-arg-bins={option}");
    }
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Tries an option on an empty program, since not every linker takes it: mold refuses the script.
fn links_with(option: &str) -> bool {
    let source = Path::new(&setting("OUT_DIR")).join("empty.rs");
    let mut rustc = Command::new(setting("RUSTC"));
    rustc.arg(&source).args(["--target", &setting("TARGET"), "--out-dir", &setting("OUT_DIR")]);
    rustc.args(setting("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.arg(format!("-Clink-arg={option}"));
    std::fs::write(&source, "fn main() {}").is_ok()
        && rustc.output().is_ok_and(|output| output.status.success())
}
