//! Gets the text of programs, from arguments, files and standard input.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use super::diagnostic::Failure;
use crate::error::{Error, Fault};
use crate::source::{MAX_TEXT, Source, Sources, visible};

pub enum Program {
    Text(String),
    File(PathBuf),
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file as messages name it.
pub fn name_of(path: &Path) -> String {
    if is_stdin(path) {
        "<stdin>".into()
    } else {
        path.to_string_lossy().chars().map(visible).collect()
    }
}

pub fn argument_text(argument: &OsStr) -> String {
    argument.to_str().map_or_else(
        || Source::decode(None, argument.as_encoded_bytes().to_vec()).text,
        String::from,
    )
}

/// Whether an argument is the script that a `#!` line is running. Such a path has a slash and a
/// letter, and no program starts as one does.
pub fn is_script(path: &Path) -> bool {
    let text = path.to_string_lossy();
    let is_path = text.contains('/')
        && text.contains(char::is_alphabetic)
        && (text.starts_with(['/', '.']) || !text.contains(' '));
    let mut start = [0; 2];
    is_path
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}

/// Whether standard input is a pipe with data in it. None of it is read.
#[cfg(unix)]
pub fn has_piped_data() -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::FileTypeExt;

    use nix::poll::{PollFd, PollFlags, poll};

    /// The command before rpnc in a pipeline starts at the same moment, and may not have written yet.
    const PATIENCE_MS: u8 = 10;
    let stdin = io::stdin();
    let kind = stdin.as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    let mut watched = [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)];
    kind.is_ok_and(|metadata| metadata.file_type().is_fifo())
        && poll(&mut watched, PATIENCE_MS).is_ok()
        && watched[0].revents().is_some_and(|events| events.contains(PollFlags::POLLIN))
}

#[cfg(not(unix))]
pub fn has_piped_data() -> bool {
    false
}

pub fn load(program: &Program, sources: &mut Sources) -> Result<(), Failure> {
    load_or_condense(program, sources, |_| None)
}

/// `condense` may give a shorter text that means the same as a file's.
pub fn load_or_condense(
    program: &Program,
    sources: &mut Sources,
    condense: impl Fn(&mut dyn Read) -> Option<String>,
) -> Result<(), Failure> {
    let source = match program {
        Program::Text(text) => Source::from(text.as_str()),
        Program::File(path) => {
            let room = MAX_TEXT.saturating_sub(sources.end()) as u64 + 1;
            let bytes =
                read(path, room, condense).map_err(|error| Failure::Read(name_of(path), error))?;
            Source::decode(Some(name_of(path)), bytes)
        }
    };
    sources.add(source);
    if sources.end() > MAX_TEXT { Err(Error::unplaced(Fault::TooMuchText).into()) } else { Ok(()) }
}

/// A file can be read twice. A pipe is held, in case it cannot be condensed.
fn read(
    path: &Path,
    most: u64,
    condense: impl Fn(&mut dyn Read) -> Option<String>,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if is_stdin(path) {
        io::stdin().lock().take(most).read_to_end(&mut bytes)?;
    } else {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_file() {
            if let Some(text) = condense(&mut file) {
                return Ok(text.into());
            }
            file.rewind()?;
        }
        bytes.reserve(metadata.len().min(most) as usize + 1);
        file.take(most).read_to_end(&mut bytes)?;
    }
    let is_whole = (bytes.len() as u64) < most;
    Ok(condense(&mut &bytes[..]).filter(|_| is_whole).map_or(bytes, Vec::from))
}
