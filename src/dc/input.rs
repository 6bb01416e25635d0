//! Where dc's bytes come from and go to. A reader looks at most one byte ahead, so a line from a pipe
//! is answered before the next is read.

use std::io::{self, BufRead};

use crate::source::BOM;

/// dc's surroundings.
pub trait Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn flush(&mut self) -> io::Result<()>;
    /// Reports a line on the error stream, after all that was written.
    fn warn(&mut self, message: &str) -> io::Result<()>;
    /// The bytes that standard input has ready, waiting only if there are none; empty at its end.
    fn input(&mut self) -> io::Result<&[u8]>;
    fn consume_input(&mut self, count: usize);
    fn shell(&mut self, command: &[u8]) -> io::Result<()>;
    /// Offers advice that only a person at a terminal should see.
    fn hint(&mut self, _message: &str) -> io::Result<()> {
        Ok(())
    }
    /// Is called before a line of standard input is read, as a program or by `?`.
    fn prompt(&mut self, _is_for_read: bool) -> io::Result<()> {
        Ok(())
    }
}

/// A source of bytes.
pub trait Input {
    fn peek(&mut self) -> Option<u8>;
    /// Passes the byte that `peek` gave.
    fn advance(&mut self);

    fn take_if(&mut self, wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&byte| wanted(byte))?;
        self.advance();
        Some(byte)
    }

    fn take_byte(&mut self) -> Option<u8> {
        self.take_if(|_| true)
    }

    /// The value of a digit, from `0` to `F`.
    fn take_digit(&mut self) -> Option<u8> {
        let byte = self.take_if(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F'))?;
        Some(if byte <= b'9' { byte - b'0' } else { byte - b'A' + 10 })
    }

    /// Passes a comment, as far as the end of its line. That may be a carriage return alone.
    fn skip_comment(&mut self) {
        while self.take_if(|byte| !matches!(byte, b'\n' | b'\r')).is_some() {}
    }

    /// The rest of the line, without its end, which is passed.
    fn take_line(&mut self) -> Vec<u8> {
        std::iter::from_fn(|| self.take_byte().filter(|&byte| byte != b'\n')).collect()
    }
}

impl Input for &[u8] {
    fn peek(&mut self) -> Option<u8> {
        self.first().copied()
    }

    fn advance(&mut self) {
        self.split_off_first();
    }
}

/// A file or standard input as an [`Input`]. An error ends it, and is kept.
pub struct Stream<'a, C> {
    file: Option<&'a mut dyn BufRead>,
    console: &'a mut C,
    error: Option<io::Error>,
}

impl<'a, C: Console> Stream<'a, C> {
    /// Reads from a file or, if there is none, from standard input.
    pub fn read<T>(
        file: &'a mut Option<&mut dyn BufRead>,
        console: &'a mut C,
        reader: impl FnOnce(&mut Self) -> T,
    ) -> io::Result<T> {
        let file = file.as_deref_mut().map(|file| file as _);
        let mut stream = Self { file, console, error: None };
        let read = reader(&mut stream);
        stream.error.map_or(Ok(read), Err)
    }

    fn ready(&mut self) -> &[u8] {
        let ready = match &mut self.file {
            Some(file) => file.fill_buf(),
            None => self.console.input(),
        };
        ready.unwrap_or_else(|error| {
            self.error = Some(error);
            &[]
        })
    }

    pub fn skip_mark(&mut self) {
        if self.ready().starts_with(BOM) {
            BOM.iter().for_each(|_| self.advance());
        }
    }
}

impl<C: Console> Input for Stream<'_, C> {
    fn peek(&mut self) -> Option<u8> {
        self.ready().first().copied()
    }

    fn advance(&mut self) {
        match &mut self.file {
            Some(file) => file.consume(1),
            None => self.console.consume_input(1),
        }
    }
}
