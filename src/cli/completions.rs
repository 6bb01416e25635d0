//! Completion scripts. A program is words inside one quoted argument, which no generator knows of,
//! so bash, zsh and fish each have a script of their own, filled in from the options and the words.

use clap::{Arg, CommandFactory, ValueHint};
use clap_complete::Shell;

use super::options::Options;
use crate::lexer::is_name;
use crate::ops::Vocabulary;

const BASH: &str = r#"_rpnc() {
    local typed=$2 head candidates
    case $3 in
CASES
    esac
    head=${typed%"${typed##*[^[:alnum:]_]}"}
    candidates='WORDS'
    if [[ $typed == -* && $typed != *' '* ]]; then
        head= candidates='OPTIONS'
    fi
    COMPREPLY=($(compgen -W "$candidates" -- "${typed#"$head"}"))
    COMPREPLY=("${COMPREPLY[@]/#/"$head"}")
}
complete -F _rpnc rpnc
"#;

const ZSH: &str = r#"#compdef rpnc

_rpnc_words() {
    local -a suffix
    [[ -n $compstate[quote] ]] && suffix=(-S ' ')
    compset -P '* '
    compadd "$suffix[@]" -- WORDS
}

_rpnc() {
    _arguments -s \
CASES
        '*:program:_rpnc_words'
}

if [[ $funcstack[1] == _rpnc ]]; then _rpnc "$@"; else compdef _rpnc rpnc; fi
"#;

const FISH: &str = r#"function __rpnc_words
    set -l head (commandline -ct | string replace -r '^[\'"]' '' | string replace -r '\w*$' '')
    printf '%s\n' "$head"{WORDS}
end

complete -c rpnc -f -a '(__rpnc_words)'
CASES
"#;

/// What follows an option.
enum Operand {
    Nothing,
    File,
    /// One of these, or anything if there are none.
    Choice(String),
}

fn operand(option: &Arg) -> Operand {
    let values: Vec<_> =
        option.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    match option.get_value_hint() {
        _ if !option.get_action().takes_values() => Operand::Nothing,
        ValueHint::FilePath => Operand::File,
        _ => Operand::Choice(values.join(" ")),
    }
}

fn spellings(option: &Arg) -> Vec<String> {
    let short = option.get_short().map(|short| format!("-{short}"));
    short.into_iter().chain(option.get_long().map(|long| format!("--{long}"))).collect()
}

/// An option's help, without what a shell would take for its own.
fn help(option: &Arg) -> String {
    option
        .get_help()
        .map(ToString::to_string)
        .unwrap_or_default()
        .replace(['\'', '[', ']', '\\'], "")
}

fn bash_case(option: &Arg) -> Option<String> {
    let action = match operand(option) {
        Operand::Nothing => return None,
        Operand::File => "compopt -o default".into(),
        Operand::Choice(values) => format!(r#"COMPREPLY=($(compgen -W '{values}' -- "$typed"))"#),
    };
    Some(format!("        {}) {action}; return ;;", spellings(option).join("|")))
}

fn zsh_case(option: &Arg) -> Option<String> {
    let action = match operand(option) {
        Operand::Nothing => String::new(),
        Operand::File => ":file:_files".into(),
        Operand::Choice(values) => format!(":value:({})", values.replace(':', "\\:")),
    };
    let lines = spellings(option)
        .into_iter()
        .map(|name| format!("        '*{name}[{}]{action}' \\", help(option)));
    Some(lines.collect::<Vec<_>>().join("\n"))
}

fn fish_case(option: &Arg) -> Option<String> {
    let action = match operand(option) {
        Operand::Nothing => String::new(),
        Operand::File => " -r -F".into(),
        Operand::Choice(values) => format!(" -x -a '{values}'"),
    };
    let short = option.get_short().map(|short| format!(" -s {short}")).unwrap_or_default();
    Some(format!("complete -c rpnc{short} -l {}{action} -d '{}'", option.get_long()?, help(option)))
}

pub fn script(shell: Shell, vocabulary: Vocabulary) -> String {
    let mut command = Options::command();
    command.build();
    let (template, case, between): (_, fn(&Arg) -> _, _) = match shell {
        Shell::Bash => (BASH, bash_case, " "),
        Shell::Zsh => (ZSH, zsh_case, " "),
        Shell::Fish => (FISH, fish_case, ","),
        _ => {
            let mut text = Vec::new();
            clap_complete::generate(shell, &mut command, "rpnc", &mut text);
            return String::from_utf8_lossy(&text).into_owned();
        }
    };
    let words: Vec<_> = vocabulary.words().filter(|word| is_name(word)).collect();
    template
        .replace("WORDS", &words.join(between))
        .replace(
            "OPTIONS",
            &command.get_arguments().flat_map(spellings).collect::<Vec<_>>().join(" "),
        )
        .replace("CASES", &command.get_arguments().filter_map(case).collect::<Vec<_>>().join("\n"))
}
