//! The `rpnc` command.

mod allocator;

// Loading libgcc_s is a tenth of a short run, so its static twin is linked in its place.
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
#[link(name = "gcc_eh", kind = "static", modifiers = "+whole-archive")]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    rpnc::run_command(std::env::args_os().collect()).into()
}
