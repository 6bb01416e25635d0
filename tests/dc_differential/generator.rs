//! Random dc programs that use every command, and that end soon.
//!
//! Exponents, scales and bases come from literals, and a macro calls only registers after its own,
//! so nothing grows or recurses without bound. Left out are the differences in docs/dc.md.

use fastrand::Rng;

const DATA_REGISTERS: [&str; 6] = ["a", "b", "c", " ", "1", "#"];
const MACRO_REGISTERS: [char; 4] = ['m', 'n', 'o', 'p'];
const COMPARISONS: [&str; 6] = ["<", ">", "=", "!<", "!>", "!="];

#[derive(Debug)]
pub struct Case {
    pub arguments: Vec<String>,
    pub stdin: String,
    pub line_length: &'static str,
}

pub struct Generator(Rng);

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    pub fn case(&mut self) -> Case {
        let line_length = self.pick(&["70", "70", "70", "0", "2", "10", "1", "x"]);
        let (first, second) = (self.program(), self.program());
        let (arguments, stdin) = match self.0.u8(..6) {
            0 => (vec![], first),
            1 => (vec!["-e", &first, "-e", &second], String::new()),
            2 => (vec!["--expression", &first, "-"], second.clone()),
            3 => (vec!["-e", "?", "-e", &first, "-e", "? f ?"], "1 2+p\n[a]P 3q 4p\n5".into()),
            _ => (vec!["-e", &first], String::new()),
        };
        Case { arguments: arguments.into_iter().map(String::from).collect(), stdin, line_length }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    fn program(&mut self) -> String {
        let length = self.0.usize(1..25);
        self.commands(length, 0) + " f\n"
    }

    /// Commands that may call the macro registers from `level` on.
    fn commands(&mut self, count: usize, level: usize) -> String {
        (0..count).map(|_| self.command(level) + self.pick(&[" ", " ", " ", "\n", "\t"])).collect()
    }

    fn digits(&mut self, most: usize) -> String {
        let alphabet = self
            .pick(&["0123456789", "0123456789", "0123456789", "01", "09", "0123456789ABCDEF"])
            .as_bytes();
        (0..self.0.usize(..=most)).map(|_| char::from(self.pick(alphabet))).collect()
    }

    fn number(&mut self) -> String {
        let most = self.pick(&[1, 1, 2, 3, 9, 20, 45]);
        let (sign, whole) = (self.pick(&["", "", "_"]), self.digits(most));
        match self.0.u8(..12) {
            0..4 => format!("{sign}{whole}.{}", self.digits(most)),
            4 => format!(
                "{sign}{}",
                self.pick(&[
                    "9223372036854775807",
                    "9223372036854775808",
                    "4294967296",
                    "1.000",
                    "0.00"
                ])
            ),
            _ => format!("{sign}{whole}{}", self.0.u8(..10)),
        }
    }

    fn block(&mut self, level: usize) -> String {
        let length = self.0.usize(..6);
        let body = if level < MACRO_REGISTERS.len() {
            self.commands(length, level + 1)
        } else {
            "1p".into()
        };
        format!("[{}]", if self.0.bool() { body.trim_end() } else { &body })
    }

    fn command(&mut self, level: usize) -> String {
        let register = self.pick(&DATA_REGISTERS);
        match self.0.u8(..40) {
            0..9 => self.number(),
            9..13 => self.pick(&["+", "-", "*", "/", "%", "~", "v"]).into(),
            13..18 => format!(
                "{} {}{}p",
                self.number(),
                self.number(),
                self.pick(&["+", "-", "*", "/", "%", "~", "v"])
            ),
            18..20 => format!(
                "{} {}^",
                self.number(),
                self.pick(&["0", "1", "2", "3", "7", "_1", "_2", "_3", "2.5", ".5", "_.5", "12"])
            ),
            20 => format!(
                "{} {} {}|",
                self.number(),
                self.pick(&["0", "1", "5", "17", "123", "_1", "2.5"]),
                self.number()
            ),
            21..25 => self
                .pick(&["p", "n", "P", "f", "d", "d", "r", "c", "z", "Z", "X", "a", "I", "O", "K"])
                .into(),
            25 => format!(
                "{}R",
                self.pick(&["0", "1", "2", "3", "_2", "_3", "9", "_9", "2.5", "[a]"])
            ),
            26..28 => format!(
                "{}k",
                self.pick(&["0", "1", "2", "5", "10", "20", "33", "_1", "1.5", ".5", "[k]"])
            ),
            28 => format!(
                "{}o",
                self.pick(&["A", "A", "2", "3", "8", "16", "17", "100", "101", "1000", "1", "_2"])
            ),
            29 => {
                format!("{}i", self.pick(&["A", "A", "A", "2", "3", "8", "F", "F 1+", "1", "F F+"]))
            }
            30..32 => format!("{}{register}", self.pick(&["s", "l", "l", "S", "L"])),
            32 => format!(
                "{}{}{register}",
                self.pick(&["0", "1", "2", "70", "_1", "1.5", "[i]"]),
                self.pick(&[":", ";"])
            ),
            33 => self
                .pick(&[
                    "[text]",
                    "[]",
                    "[a [b] c]",
                    "[two\nlines]",
                    "[\\]",
                    "# note\n",
                    "y",
                    "]",
                    "\u{1}",
                    "1.2.3",
                    "_ 5",
                ])
                .into(),
            34 => self.pick(&["q", "1Q", "2Q", "3Q", "9Q", "0Q", "7x", "7x"]).into(),
            35 => self.block(level) + "x",
            _ => self.control(level),
        }
    }

    fn control(&mut self, level: usize) -> String {
        let Some(&register) = MACRO_REGISTERS.get(level) else { return self.number() };
        let (block, comparison) = (self.block(level), self.pick(&COMPARISONS));
        match self.0.u8(..6) {
            0 => format!("{block}s{register} l{register}x"),
            1 => format!("{block}s{register} {comparison}{register}"),
            2 => format!("{block}s{register} {} d{comparison}{register}", self.number()),
            3 if level == 0 => format!("3sz [{block}x lz1-dsz0<y]dsyx"),
            _ => format!(
                "{block}s{register} {} {}{comparison}{register}",
                self.number(),
                self.number()
            ),
        }
    }
}
