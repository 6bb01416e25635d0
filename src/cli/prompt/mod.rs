//! The prompt. A line either runs to its end or changes nothing, and none ends the session.

mod completion;
mod editor;
mod files;
mod settings;
mod view;

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};

use super::diagnostic::{self, Failure};
use super::input::Program;
use super::options::Options;
use super::{Output, SUCCESS, arguments, input, progress, reference, results, signals};
use crate::error::{Error, ErrorKind, Fault};
use crate::interrupt;
use crate::machine::Machine;
use crate::number::effort::{Effort, Goal, Shows};
use crate::program::{self, Meaning, Unknown};
use crate::session::{Checkpoint, Session, Setting, Show};
use crate::source::Sources;
use completion::Words;
use editor::Editor;

const UNDO_DEPTH: usize = 100;
/// A deeper stack shows only its top.
const SHOWN_VALUES: usize = 20;
/// A pasted array or function may run over so many lines.
const LONGEST_PASTE: usize = 200;
const COMMANDS: [&str; 8] = ["help", "undo", "redo", "clear", "vars", "quit", "exit", "q"];
const HELP: &str = "\
Type values, then operators: 2 3 +. The stack is shown after each line.
  help WORD   what a word does; `help words` lists them all
  undo, redo  take back the last line; do it again
  clear       empty the stack, and keep the names
  vars        show your variables, words and functions
  -s          go on in the standard dialect, where `-` subtracts
  -p 40       change the format; also -d, --base 16, --to hms, --default
  --plot      draw the stack; also --histogram
  quit        leave, as Ctrl-D does
Tab completes a word. Ctrl-C stops a line, which then changes nothing.";

type State = (Checkpoint, Options);

struct Prompt<'a> {
    session: Session,
    options: Options,
    sources: &'a mut Sources,
    out: &'a mut Output,
    earlier: VecDeque<State>,
    undone: Vec<State>,
}

pub fn run(
    session: Session,
    options: &Options,
    sources: &mut Sources,
    out: &mut Output,
) -> Result<u8, Failure> {
    let mut editor = Editor::open()?;
    if signals::trap_interrupts().is_err() {
        diagnostic::warn("Ctrl-C will end rpnc, and not just the line");
    }
    let (earlier, undone) = Default::default();
    let mut prompt = Prompt { session, options: options.clone(), sources, out, earlier, undone };
    if let Some(path) = files::startup_file(options.dialect()) {
        let outcome = prompt.change(|prompt| prompt.execute(&Program::File(path)));
        prompt.earlier.clear();
        prompt.conclude(outcome)?;
    }
    loop {
        let words = Words::new(&prompt.session.program.names, &COMMANDS);
        let is_unfinished = |text: &str| {
            prompt.fault_of(text).is_some_and(|error| *error.fault() == Fault::OpenBlock)
        };
        let Some(lines) = editor.read(words, is_unfinished)? else { return Ok(SUCCESS) };
        let mut rest = &lines[..];
        while !rest.is_empty() {
            interrupt::set(false);
            let (first, others) = rest.split_at(prompt.lines_of_first(rest));
            match prompt.obey(&first.join("\n")) {
                Some(outcome) => prompt.conclude(outcome)?,
                None => return Ok(SUCCESS),
            }
            rest = others;
        }
    }
}

impl Prompt<'_> {
    /// How many lines the first program of a paste takes: the fewest that are one, or else one line.
    fn lines_of_first(&mut self, lines: &[String]) -> usize {
        let is_whole = |count: &usize| {
            let error = self.fault_of(&lines[..*count].join("\n"));
            error.is_none_or(|error| error.kind() != ErrorKind::Syntax)
        };
        // Lines that make no program are one mistake if a block holds them together.
        let in_doubt = if lines[0].contains('{') { lines.len() } else { 1 };
        (1..=lines.len().min(LONGEST_PASTE)).find(is_whole).unwrap_or(in_doubt)
    }

    /// What is wrong with a text, if it does not compile. Nothing is run or defined.
    fn fault_of(&mut self, text: &str) -> Option<Error> {
        let checkpoint =
            (!self.session.language.has_commands).then(|| self.session.checkpoint())?;
        let options = program::Options { unknown: Unknown::Later, traces: false };
        let error = self.session.compile(&[text.into()], options).err();
        self.session.restore(checkpoint);
        error
    }

    /// Does what a line says; `None` if that is to quit. The user's names hide the commands too.
    fn obey(&mut self, line: &str) -> Option<Result<(), Failure>> {
        let mut words: Vec<_> = line.split_whitespace().collect();
        if words
            .first()
            .is_some_and(|word| self.session.program.names.defined().any(|(name, _)| name == *word))
        {
            words = vec![""];
        }
        Some(match words[..] {
            ["quit" | "exit" | "q"] => return None,
            ["help" | "-h" | "--help"] => self.say(HELP),
            ["help", word] => self.say(&self.describe(word)),
            ["undo"] => self.go_back(true),
            ["redo"] => self.go_back(false),
            ["vars"] => self.show_names(),
            ["clear"] => self.change(|prompt| {
                prompt.session.clear();
                prompt.show(None)
            }),
            ["--default"] => {
                let Options { dialect, standard, max_digits, .. } = self.options;
                self.configure(Options { dialect, standard, max_digits, ..Options::default() })
            }
            [first, ..] if arguments::is_option(first.as_ref()) && first != "-rot" => {
                settings::change(&self.options, line).and_then(|options| self.configure(options))
            }
            [] => self.show(None),
            _ => self.change(|prompt| prompt.execute(&Program::Text(line.into()))),
        })
    }

    /// Reports a failure and goes on, unless it is a failure to write.
    fn conclude(&mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        let flushed = self.out.flush().map_err(Failure::Write);
        match outcome {
            Err(failure @ Failure::Write(_)) => return Err(failure),
            Err(failure) => diagnostic::report(&failure, self.sources),
            Ok(()) => {}
        }
        flushed
    }

    fn state(&self) -> State {
        (self.session.checkpoint(), self.options.clone())
    }

    fn enter(&mut self, (checkpoint, options): State) {
        self.session.restore(checkpoint);
        diagnostic::silence_warnings(options.quiet);
        self.options = options;
    }

    /// Does something that `undo` can take back, and takes it back at once if it fails.
    fn change(
        &mut self,
        action: impl FnOnce(&mut Self) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let before = self.state();
        if let Err(failure) = action(self) {
            self.enter(before);
            return Err(failure);
        }
        if self.earlier.len() == UNDO_DEPTH {
            self.earlier.pop_front();
        }
        self.earlier.push_back(before);
        self.undone.clear();
        // Old values count towards the limit on digits, and must not leave new ones without room.
        while self.session.machine.context.is_half_full() && self.earlier.len() > 1 {
            self.earlier.pop_front();
        }
        Ok(())
    }

    fn go_back(&mut self, undoes: bool) -> Result<(), Failure> {
        let Some(state) = (if undoes { self.earlier.pop_back() } else { self.undone.pop() }) else {
            return self.say(if undoes { "nothing to undo" } else { "nothing to redo" });
        };
        let left = self.state();
        if undoes {
            self.undone.push(left)
        } else {
            self.earlier.push_back(left)
        }
        self.enter(state);
        self.show(None)
    }

    fn configure(&mut self, options: Options) -> Result<(), Failure> {
        options.check_places()?;
        if options.plot || options.histogram {
            let text =
                self.evaluate(None, &|machine, text| results::render(machine, &options, text))?;
            return self.out.write_all(&text).map_err(Failure::Write);
        }
        self.change(|prompt| {
            if options.dialect() != prompt.options.dialect() {
                prompt.session.make_standard();
            }
            prompt.session.set_modes(&options.context());
            diagnostic::silence_warnings(options.quiet);
            prompt.options = options;
            prompt.show(None)
        })
    }

    /// Runs a line and shows the stack, or runs a file.
    fn execute(&mut self, program: &Program) -> Result<(), Failure> {
        input::load(program, self.sources)?;
        let (line, traces) =
            (&self.sources.all()[self.sources.all().len() - 1..], self.options.trace);
        let mut entry = None;
        if self.session.language.has_commands {
            let format = self.options.format();
            let outcome = self.session.run_commands(
                line,
                traces,
                &format,
                &mut diagnostic::trace(self.sources, &format),
            );
            self.out.write_all(&outcome.text?).map_err(Failure::Write)?;
        } else {
            let compiled =
                self.session.compile(line, program::Options { unknown: Unknown::Later, traces })?;
            diagnostic::point_out(&self.session, &compiled, line, self.sources, Setting::Prompt);
            entry = Some(compiled.entry);
        }
        match program {
            Program::Text(_) => self.show(entry),
            Program::File(_) => Ok(self.evaluate(entry, &|_, _| Ok(())).map(drop)?),
        }
    }

    /// Runs code, if there is any, and returns what `show` makes of the machine.
    fn evaluate(&mut self, entry: Option<usize>, show: Show) -> Result<Vec<u8>, Error> {
        let format = self.options.format();
        // A later line may ask whether a value is exact.
        let effort = Effort::new(Goal { shows: Shows::Parts, ..format.goal() });
        let _watch = progress::watch();
        diagnostic::accept(self.session.run(
            entry,
            effort,
            &mut diagnostic::trace(self.sources, &format),
            show,
        ))
    }

    /// Runs code, if there is any, and shows the stack. A file gets lines that paste back in.
    fn show(&mut self, entry: Option<usize>) -> Result<(), Failure> {
        if self.session.language.has_commands {
            let held = self.session.pending.to_string();
            return if held.is_empty() { Ok(()) } else { self.say(&held) };
        }
        let (format, most) =
            (self.options.format(), if self.options.top { 1 } else { SHOWN_VALUES });
        let (is_seen, size) = (io::stdout().is_terminal(), results::screen());
        let text = self.evaluate(entry, &|machine: &Machine, text: &mut Vec<u8>| {
            let (stack, context) = (machine.stack.shown(), &machine.context);
            let written = match is_seen {
                true => view::stack(stack, most, &format, size, context)
                    .map(|view| text.extend(view.bytes())),
                false => {
                    format.write_stack(text, &stack[stack.len().saturating_sub(most)..], context)
                }
            };
            written.map_err(Error::unplaced)
        })?;
        self.out.write_all(&text).map_err(Failure::Write)
    }

    fn show_names(&mut self) -> Result<(), Failure> {
        let (names, format) = (self.session.program.names.clone(), self.options.format());
        let routines: String =
            names.defined().filter_map(|(name, meaning)| self.definition(name, meaning)).collect();
        let text = self.evaluate(None, &|machine, text| {
            let value = |(name, _): (&str, _)| {
                Some((format!("{name} ="), machine.value(names.find(name)?)?))
            };
            let variables: Vec<_> = names.defined().filter_map(value).collect();
            let list = view::list(&variables, &format, results::screen(), &machine.context);
            text.extend(list.map_err(Error::unplaced)?.bytes());
            text.extend(routines.bytes());
            Ok(())
        })?;
        let text = String::from_utf8_lossy(&text);
        self.say(if text.is_empty() { "no names are defined" } else { &text })
    }

    /// A line for a word or a function of the user's.
    fn definition(&self, name: &str, meaning: Meaning) -> Option<String> {
        match meaning {
            Meaning::Function(arity) => Some(format!("{name}|{arity}\n")),
            Meaning::Word(body) => {
                Some(format!("{} ={name}\n", self.sources.text(self.session.program.span_of(body))))
            }
            Meaning::Input | Meaning::Variable => None,
        }
    }

    fn say(&mut self, text: &str) -> Result<(), Failure> {
        writeln!(self.out, "{}", text.trim_end()).map_err(Failure::Write)
    }

    fn describe(&self, word: &str) -> String {
        let names = &self.session.program.names;
        match names.defined().find(|(name, _)| *name == word) {
            Some((_, Meaning::Function(arity))) => {
                format!("{word} is your function of arity {arity}")
            }
            Some((_, meaning)) => {
                self.definition(word, meaning).unwrap_or_else(|| format!("{word} is your variable"))
            }
            None if word == "words" => reference::list(names.vocabulary),
            None if COMMANDS.contains(&word) => HELP.into(),
            None => reference::describe(word, names).unwrap_or_else(|advice| advice),
        }
    }
}
