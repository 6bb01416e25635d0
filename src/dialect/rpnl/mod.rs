//! rpn-l's tokens and words. Its commands are run by `session`.

pub mod lexer;
pub mod library;
