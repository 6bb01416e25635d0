//! A command line that can be run, timed and weighed.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::inputs::file;

pub struct Process {
    words: Vec<String>,
    pub name: String,
    /// Whether it writes the seconds that its work took to stderr, so that its start is left out.
    times_itself: bool,
}

impl Process {
    pub fn new(program: &str, arguments: &[&str]) -> Self {
        // Found beforehand, so that no timing includes a search of PATH.
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::split_paths(&folders)
            .map(|folder| folder.join(program))
            .find(|path| path.is_file());
        let path =
            path.unwrap_or_else(|| panic!("{program} is not installed")).display().to_string();
        let words =
            std::iter::once(path).chain(arguments.iter().map(ToString::to_string)).collect();
        Self { words, name: program.into(), times_itself: false }
    }

    pub fn rpnc(arguments: &[&str]) -> Self {
        Self::new(&std::env::var("RPNC").unwrap_or(env!("CARGO_BIN_EXE_rpnc").into()), arguments)
    }

    /// The interpreter itself, since `python3` may be a wrapper that takes time of its own.
    fn cpython(arguments: &[&str]) -> Self {
        let interpreter =
            Self::new("python3", &["-c", "import sys; print(sys.executable)"]).output();
        Self { name: "CPython".into(), ..Self::new(interpreter.trim(), arguments) }
    }

    pub fn python(script: &str) -> Self {
        Self::cpython(&["-S", "-c", script])
    }

    /// A library of Python's, of which only `work` is timed.
    fn inside_python(name: &str, [start, work, show]: [&str; 3]) -> Self {
        let script = format!(
            "import sys, time\n{start}\nbegan = time.perf_counter()\n{work}\n\
            print(time.perf_counter() - began, file=sys.stderr)\n{show}"
        );
        Self { name: name.into(), times_itself: true, ..Self::cpython(&["-c", &script]) }
    }

    pub fn duckdb(query: &str) -> Self {
        let work = format!("rows = db.execute({query:?}).fetchall()");
        Self::inside_python(
            "DuckDB",
            [
                "import duckdb\ndb = duckdb.connect()",
                &work,
                "for row in rows: print(*row, sep=',')",
            ],
        )
    }

    /// So many digits of a formula, as text.
    pub fn arb(formula: &str, digits: u32) -> Self {
        let start = format!("from flint import arb, ctx\nctx.dps = {}", digits + 10);
        Self::inside_python(
            "Arb",
            [&start, &format!("text = ({formula}).str({digits}, radius=False)"), "print(text)"],
        )
    }

    /// With no settings of the user's, and a stack that is large from the start.
    pub fn gp(script: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        script.hash(&mut hasher);
        let name = format!("{:x}.gp", hasher.finish());
        let path = file(&name, 0, &format!("{script};\nquit\n"), |_| String::new());
        Self::new("gp", &["-q", "-f", "-s", "256M", &path])
    }

    /// The same command, at the end of a pipe from a file.
    pub fn piped_from(self, file: &str) -> Self {
        let words: Vec<_> = ["-c", r#"cat "$0" | "$@""#, file]
            .into_iter()
            .chain(self.words.iter().map(String::as_str))
            .collect();
        Self::new("sh", &words)
    }

    /// The command, run by way of `wrapper`. Cargo's library path would slow every start.
    fn command(&self, wrapper: &[&str]) -> Command {
        let mut words = wrapper.iter().copied().chain(self.words.iter().map(String::as_str));
        let mut command = Command::new(words.next().unwrap());
        command.args(words).env_remove("LD_LIBRARY_PATH").stdin(Stdio::null());
        command
    }

    pub fn output(&self) -> String {
        let output = self.command(&[]).output().unwrap();
        assert!(
            output.status.success(),
            "{:?} failed: {}",
            self.words,
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn seconds(&self) -> f64 {
        let mut command = self.command(&[]);
        command.stdout(Stdio::null());
        if self.times_itself {
            return String::from_utf8_lossy(&command.output().unwrap().stderr)
                .trim()
                .parse()
                .unwrap();
        }
        let start = Instant::now();
        assert!(command.status().unwrap().success(), "{:?} failed", self.words);
        start.elapsed().as_secs_f64()
    }

    /// The peak resident memory.
    pub fn megabytes(&self) -> f64 {
        let output = self
            .command(&["time", "-f", "%M"])
            .stdout(Stdio::null())
            .output()
            .expect("GNU time is installed");
        String::from_utf8_lossy(&output.stderr).trim().parse::<f64>().unwrap() * 1024.0 / 1e6
    }

    /// How long it takes with at most 1 GB of memory, and the first line of its message if it fails.
    pub fn refusal(&self) -> (f64, String) {
        let start = Instant::now();
        let output =
            self.command(&["sh", "-c", "ulimit -v 976562; exec \"$@\"", "sh"]).output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 2)), "{:?}", self.words);
        let message = String::from_utf8_lossy(&output.stderr);
        (
            start.elapsed().as_secs_f64(),
            message
                .lines()
                .next()
                .map_or("answered", |line| line.split_once(": ").unwrap().1)
                .into(),
        )
    }
}
