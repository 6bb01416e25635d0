//! The texts that are made from the option and operator tables: `--list`, `--man` and the prompt's `help`.

use clap::{Arg, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::completions;
use super::diagnostic::Failure;
use super::options::{Options, PRIMER};
use crate::lexer::is_blank;
use crate::ops::{FAMILIES, Operator, Vocabulary};
use crate::program::Names;
use crate::source::excerpt;

/// The text that the options ask for in place of a run, if they do.
pub fn requested(options: &Options) -> Result<Option<String>, Failure> {
    let vocabulary = options.language().vocabulary;
    let words = options.expression.iter().flat_map(|text| text.split(is_blank));
    let words = words.filter(|word| !word.is_empty());
    let entry = |word| {
        let found = describe(word, &Names::new(vocabulary));
        found.or_else(|advice| search(word, vocabulary).ok_or(Failure::Usage(advice)))
    };
    Ok(match options.completions {
        Some(shell) => Some(completions::script(shell, vocabulary)),
        None if options.man => Some(man_page(vocabulary)),
        None if !options.list => None,
        None if options.expression.is_empty() => Some(list(vocabulary)),
        None => Some(words.map(entry).collect::<Result<_, _>>()?),
    })
}

/// An operator as it is used, under the names that it has in a dialect; `None` if it has none.
fn usage(operator: &'static Operator, vocabulary: Vocabulary) -> Option<(String, String)> {
    let mut names = vocabulary.names_of(operator);
    let usage = format!("{} {}", operator.operands, names.next()?).trim_start().to_owned();
    let aliases: Vec<_> = names.collect();
    let also =
        if aliases.is_empty() { String::new() } else { format!(" (also {})", aliases.join(" ")) };
    Some((usage, format!("{}{also}", operator.help)))
}

/// The titles and entries of a dialect's words.
fn sections(vocabulary: Vocabulary) -> impl Iterator<Item = (&'static str, Vec<(String, String)>)> {
    let families = FAMILIES.iter().map(|family| (family.title, family.operators));
    [("This dialect's own", vocabulary.own)]
        .into_iter()
        .chain(families)
        .map(move |(title, operators)| {
            (
                title,
                operators
                    .iter()
                    .filter_map(|operator| usage(operator, vocabulary))
                    .collect::<Vec<_>>(),
            )
        })
        .filter(|(_, entries)| !entries.is_empty())
}

pub fn list(vocabulary: Vocabulary) -> String {
    search("", vocabulary).unwrap_or_default()
}

/// The words that have a text in their names, their family or their description, if any has.
fn search(text: &str, vocabulary: Vocabulary) -> Option<String> {
    let has_text = |within: &str| within.to_lowercase().contains(&text.to_lowercase());
    let section = |(title, entries): (&str, Vec<(String, String)>)| {
        let lines = entries.iter().map(|(usage, help)| format!("  {usage:<15} {help}\n"));
        let lines: String = lines.filter(|line| has_text(title) || has_text(line)).collect();
        (!lines.is_empty()).then(|| format!("{title}\n{lines}"))
    };
    Some(sections(vocabulary).filter_map(section).collect::<Vec<_>>().join("\n"))
        .filter(|found| !found.is_empty())
}

/// What a built-in word does, or else what may have been meant.
pub fn describe(word: &str, names: &Names) -> Result<String, String> {
    let found = names.vocabulary.find(word);
    match found.and_then(|operator| Some((usage(operator, names.vocabulary)?, operator.example))) {
        Some(((usage, help), example)) => Ok(format!("{usage}: {help}\nexample: {example}\n")),
        None => {
            let guess = names.advice(word).map(|advice| format!("; {advice}"));
            Err(format!("there is no word `{}`{}", excerpt(word), guess.unwrap_or_default()))
        }
    }
}

fn man_page(vocabulary: Vocabulary) -> String {
    let man = Man::new(
        Options::command()
            .arg(Arg::new("PROGRAM").num_args(0..).help("Program text, such as '2 3 +'")),
    );
    let mut description = Roff::new();
    description.control("SH", ["DESCRIPTION"]).control("nf", []);
    PRIMER.lines().for_each(|line| _ = description.text([roman(line)]));
    description.control("fi", []);
    let mut rest = Roff::new();
    for paragraph in include_str!("manual.txt").split("\n\n") {
        if let Some(title) = paragraph.strip_prefix("# ") {
            rest.control("SH", [title.to_uppercase().as_str()]);
        } else if paragraph.starts_with(' ') {
            rest.control("PP", []).control("nf", []);
            paragraph.lines().for_each(|line| _ = rest.text([roman(line)]));
            rest.control("fi", []);
        } else {
            rest.control("PP", []).text([roman(paragraph.replace('\n', " "))]);
        }
    }
    rest.control("SH", ["WORDS"]);
    for (title, entries) in sections(vocabulary) {
        rest.control("SS", [title]);
        for (usage, help) in entries {
            rest.control("TP", []).text([bold(usage)]).text([roman(help)]);
        }
    }
    rest.control("SH", ["EXIT STATUS"]);
    rest.text([roman(
        "0 on success; 1 only for --test, when the top is 0 or NaN; 2 on any error.",
    )]);
    rest.control("SH", ["SEE ALSO"])
        .text([bold("dc"), roman("(1), and the manual in the docs folder of rpnc's source.")]);
    let mut text = Vec::new();
    // Writing to memory does not fail.
    _ = man
        .render_title(&mut text)
        .and(man.render_name_section(&mut text))
        .and(man.render_synopsis_section(&mut text));
    _ = description
        .to_writer(&mut text)
        .and(man.render_options_section(&mut text))
        .and(rest.to_writer(&mut text));
    String::from_utf8_lossy(&text).into_owned()
}
