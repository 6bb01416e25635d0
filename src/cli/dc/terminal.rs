//! The standard streams, as dc's interpreter sees them.

use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::process::Command;

use crate::cli::diagnostic::{reason, say};
use crate::cli::{Output, flush_if_read, signals};
use crate::dc::Console;

pub struct Terminal {
    pub out: Output,
    /// Whether output must appear at once. Otherwise it does before dc waits, and during loops.
    pub is_watched: bool,
    pub input: Option<BufReader<io::Stdin>>,
    pub allows_shell: bool,
    /// Whether Ctrl-C ends dc while it waits for input.
    pub ends_if_idle: bool,
    /// What is shown before a line of the program is read, and before a line for `?`.
    pub prompts: [&'static str; 2],
}

impl Terminal {
    pub fn new(out: Output) -> Self {
        let is_watched = out.get_ref().is_terminal();
        Self {
            out,
            is_watched,
            input: None,
            allows_shell: false,
            ends_if_idle: false,
            prompts: [""; 2],
        }
    }
}

impl Console for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)?;
        if self.is_watched { self.out.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn warn(&mut self, message: &str) -> io::Result<()> {
        flush_if_read(&mut self.out).map(|()| say(message))
    }

    fn input(&mut self) -> io::Result<&[u8]> {
        let input =
            self.input.get_or_insert_with(|| BufReader::with_capacity(64 * 1024, io::stdin()));
        if input.buffer().is_empty() {
            self.out.flush()?;
            if self.ends_if_idle {
                return signals::untrapped(|| input.fill_buf());
            }
        }
        input.fill_buf()
    }

    fn consume_input(&mut self, count: usize) {
        if let Some(input) = &mut self.input {
            input.consume(count);
        }
    }

    fn hint(&mut self, message: &str) -> io::Result<()> {
        if io::stderr().is_terminal() { self.warn(&format!("dc: {message}")) } else { Ok(()) }
    }

    fn prompt(&mut self, is_for_read: bool) -> io::Result<()> {
        self.out.write_all(self.prompts[usize::from(is_for_read)].as_bytes())
    }

    fn shell(&mut self, command: &[u8]) -> io::Result<()> {
        if !self.allows_shell {
            return self.warn("dc: `!` runs a shell command only with --allow-shell");
        }
        self.out.flush()?;
        match Command::new("sh")
            .arg("-c")
            .arg(String::from_utf8_lossy(command).trim_end_matches('\r'))
            .status()
        {
            Ok(_) => Ok(()),
            Err(error) => self.warn(&format!("dc: cannot run sh: {}", reason(&error))),
        }
    }
}
