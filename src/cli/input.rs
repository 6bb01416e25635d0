//! Gets the text of programs, from arguments, files and standard input.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::diagnostic::Failure;
use super::spool::Spool;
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
    match program {
        Program::Text(text) => add(Source::from(text.as_str()), sources),
        Program::File(path) => load_file(path, sources, |input, _| Ok(input)),
    }
}

/// `condense` may give a shorter text that means the same as the file's. If it does not, the file is
/// read again, and a pipe from the copy that was made of it.
pub fn load_condensed(
    path: &Path,
    sources: &mut Sources,
    condense: impl Fn(&mut dyn Read) -> Option<String>,
) -> Result<(), Failure> {
    load_file(path, sources, |input, room| {
        if !is_stdin(path) && path.is_file() {
            let text = condense(&mut open(path)?);
            return Ok(text.map_or(input, |text| Box::new(io::Cursor::new(text))));
        }
        let mut input = Spool::new(input, room);
        match condense(&mut input) {
            Some(text) => Ok(Box::new(io::Cursor::new(text))),
            None => Ok(Box::new(input.rewound()?)),
        }
    })
}

type Input = Box<dyn Read>;

/// Loads what `prepare` makes of a file. It is told how many bytes are too many.
fn load_file(
    path: &Path,
    sources: &mut Sources,
    prepare: impl FnOnce(Input, u64) -> io::Result<Input>,
) -> Result<(), Failure> {
    let (room, mut bytes) = (MAX_TEXT.saturating_sub(sources.end()) as u64 + 1, Vec::new());
    let read =
        open(path).and_then(|input| prepare(input, room)?.take(room).read_to_end(&mut bytes));
    read.map_err(|error| Failure::Read(name_of(path), error))?;
    add(Source::decode(Some(name_of(path)), bytes), sources)
}

fn open(path: &Path) -> io::Result<Input> {
    Ok(if is_stdin(path) { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) })
}

fn add(source: Source, sources: &mut Sources) -> Result<(), Failure> {
    sources.add(source);
    if sources.end() > MAX_TEXT { Err(Error::unplaced(Fault::TooMuchText).into()) } else { Ok(()) }
}
