//! The prompt's two files.
//!
//! The history is plain text, a line for each line typed. It is only ever appended to, each line in
//! one write, so prompts that are open together neither lose nor mix each other's lines.

use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use etcetera::{BaseStrategy, choose_base_strategy};

use crate::cli::diagnostic::{reason, warn};
use crate::cli::options::Dialect;

/// How many of the last lines the arrow keys reach.
pub const RECALLED_LINES: usize = 10_000;

/// The start-up file of a dialect, if there is one.
pub fn startup_file(dialect: Dialect) -> Option<PathBuf> {
    let name = match dialect {
        Dialect::Standard => "startup.standard",
        Dialect::Rads => "startup.rads",
        Dialect::Avisynth => "startup.avisynth",
        Dialect::Rpnl => "startup.rpnl",
        _ => "startup.rpn",
    };
    Some(choose_base_strategy().ok()?.config_dir().join("rpnc").join(name))
        .filter(|path| path.exists())
}

/// The path of the history; `None` if there is no home, or once writing has failed.
pub struct History(Option<PathBuf>);

impl History {
    pub fn open() -> Self {
        let folder = choose_base_strategy()
            .ok()
            .map(|folders| folders.state_dir().unwrap_or_else(|| folders.cache_dir()));
        Self(folder.map(|folder| folder.join("rpnc").join("history")))
    }

    pub fn lines(&self) -> Vec<String> {
        let bytes = self.0.as_ref().and_then(|path| fs::read(path).ok()).unwrap_or_default();
        String::from_utf8_lossy(&bytes)
            .trim_start_matches('\u{feff}')
            .lines()
            .map(String::from)
            .collect()
    }

    pub fn append(&mut self, line: &str) {
        if let Some(path) = &self.0
            && let Err(error) = append(path, line)
        {
            warn(&format!(
                "the history is not being saved: {}: {}",
                path.display(),
                reason(&error)
            ));
            self.0 = None;
        }
    }
}

fn append(path: &Path, line: &str) -> io::Result<()> {
    let (mut folders, mut options) = (DirBuilder::new(), OpenOptions::new());
    #[cfg(unix)]
    {
        std::os::unix::fs::DirBuilderExt::mode(&mut folders, 0o700);
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    path.parent().map_or(Ok(()), |folder| folders.recursive(true).create(folder))?;
    options.create(true).append(true).open(path)?.write_all(format!("{line}\n").as_bytes())
}
