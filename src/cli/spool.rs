//! A pipe that can be read again from its start, in constant memory.
//!
//! What has been read is copied to a temporary file that has no name, and so goes with the process.
//! Where no such file can be written, the copy stays in memory.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};

/// So much is held before any file is made, so a short pipe never touches the disk.
const HELD_BYTES: usize = 1 << 20;

pub struct Spool<R> {
    input: R,
    /// The copy: so many bytes of the file, and then those that are held.
    file: Option<File>,
    written: u64,
    held: Vec<u8>,
    can_write: bool,
    /// No more than this is copied, since no reader will take more.
    room: u64,
    error: Option<io::Error>,
}

impl<R: Read> Spool<R> {
    pub fn new(input: R, room: u64) -> Self {
        Self { input, file: None, written: 0, held: Vec::new(), can_write: true, room, error: None }
    }

    fn write_held(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(&self.held)?;
        self.written += self.held.len() as u64;
        self.held.clear();
        Ok(())
    }

    /// All of the input, or the error that reading it has met.
    pub fn rewound(self) -> io::Result<impl Read> {
        self.error.map_or(Ok(()), Err)?;
        let written: Box<dyn Read> = match self.file {
            Some(mut file) => file.rewind().map(|()| Box::new(file.take(self.written)))?,
            None => Box::new(io::empty()),
        };
        Ok(written.chain(Cursor::new(self.held)).chain(self.input))
    }
}

impl<R: Read> Read for Spool<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer).map_err(|error| {
            let kind = error.kind();
            self.error = (kind != io::ErrorKind::Interrupted).then_some(error);
            kind
        })?;
        if self.written + (self.held.len() as u64) < self.room {
            self.held.extend_from_slice(&buffer[..count]);
        }
        if self.can_write && self.held.len() >= HELD_BYTES {
            self.can_write = self.write_held().is_ok();
        }
        Ok(count)
    }
}
