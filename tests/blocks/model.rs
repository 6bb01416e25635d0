//! The language of blocks as its manual describes it, on integers and flat lists.

use std::collections::HashMap;

pub type Code = Vec<Word>;

#[derive(Clone)]
pub enum Word {
    Number(i128),
    Plain(&'static str),
    Name(&'static str),
    Store(&'static str),
    Define(&'static str, Code),
    Blocks(&'static str, Vec<Code>),
    List(Code),
}

pub fn text(code: &Code) -> String {
    let word = |word: &Word| match word {
        Word::Number(number) => number.to_string(),
        Word::Plain(name) | Word::Name(name) => name.to_string(),
        Word::Store(name) => format!("={name}"),
        Word::Define(name, body) => format!("{{{}}} ={name}", text(body)),
        Word::List(inner) => format!("[{}]", text(inner)),
        Word::Blocks(name, blocks) => {
            blocks.iter().map(|block| format!("{{ {} }}", text(block))).collect::<String>() + name
        }
    };
    code.iter().map(word).collect::<Vec<_>>().join(" ")
}

fn stores(code: &Code, name: &str) -> bool {
    code.iter().any(|word| match word {
        Word::Store(stored) => *stored == name,
        Word::Blocks(_, blocks) => blocks.iter().any(|block| stores(block, name)),
        Word::List(inner) => stores(inner, name),
        _ => false,
    })
}

/// The generator unpacks each list at once, so one waits here and never on the stack.
#[derive(Default)]
pub struct Model<'a> {
    list: Vec<i128>,
    globals: HashMap<&'a str, i128>,
    words: HashMap<&'a str, &'a Code>,
    /// The body and the names of each call.
    calls: Vec<(&'a Code, HashMap<&'a str, i128>)>,
    steps: u32,
    /// Whether the program is too long, too deep or too large for the model.
    gave_up: bool,
}

impl<'a> Model<'a> {
    /// The stack that a program leaves, or `Some(None)` if it fails.
    pub fn run(code: &'a Code) -> Option<Option<Vec<String>>> {
        let (mut model, mut stack) = (Self::default(), Vec::new());
        let outcome = model.code(code, &mut stack);
        (!model.gave_up).then(|| outcome.map(|()| stack.iter().map(i128::to_string).collect()))
    }

    fn names(&mut self, name: &str) -> &mut HashMap<&'a str, i128> {
        match self.calls.last_mut() {
            Some((body, own)) if stores(body, name) => own,
            _ => &mut self.globals,
        }
    }

    fn code(&mut self, code: &'a Code, stack: &mut Vec<i128>) -> Option<()> {
        let mut list = Vec::new();
        for word in code {
            self.steps += 1;
            self.gave_up |= self.steps > 5000
                || self.calls.len() > 40
                || stack.iter().any(|x| x.abs() > 1 << 60);
            (!self.gave_up).then_some(())?;
            match word {
                Word::Number(number) => stack.push(*number),
                Word::Plain("unpack") => stack.append(&mut list),
                Word::Plain(name) => plain(name, stack)?,
                Word::Store(name) => _ = self.names(name).insert(name, stack.pop()?),
                Word::Define(name, body) => _ = self.words.insert(name, body),
                Word::Name(name) => match self.words.get(name) {
                    Some(&body) => {
                        self.calls.push((body, HashMap::new()));
                        self.code(body, stack)?;
                        self.calls.pop();
                    }
                    None => stack.push(*self.names(name).get(name)?),
                },
                Word::List(inner) => self.code(inner, &mut list)?,
                Word::Blocks(name, blocks) => {
                    self.list = std::mem::take(&mut list);
                    list = self.blocks(name, blocks, stack)?
                }
            }
        }
        Some(())
    }

    fn alone(&mut self, block: &'a Code, mut stack: Vec<i128>) -> Option<i128> {
        self.code(block, &mut stack)?;
        stack.pop().filter(|_| stack.is_empty())
    }

    /// Returns the list that the word makes, if any.
    fn blocks(
        &mut self,
        name: &str,
        blocks: &'a [Code],
        stack: &mut Vec<i128>,
    ) -> Option<Vec<i128>> {
        let (list, mut made) = (std::mem::take(&mut self.list), Vec::new());
        match name {
            "if" | "ifelse" => {
                let chosen = blocks.get(usize::from(stack.pop()? == 0));
                chosen.map_or(Some(()), |block| self.code(block, stack))?
            }
            "times" => (0..stack.pop()?).try_for_each(|_| self.code(&blocks[0], stack))?,
            "for" => {
                let (last, first) = (stack.pop()?, stack.pop()?);
                for index in first..=last {
                    stack.push(index);
                    self.code(&blocks[0], stack)?;
                }
            }
            "while" => {
                while self.code(&blocks[0], stack).and_then(|()| stack.pop())? != 0 {
                    self.code(&blocks[1], stack)?;
                }
            }
            "fold" => {
                let start = stack.pop()?;
                stack.push(
                    list.iter()
                        .try_fold(start, |so_far, &x| self.alone(&blocks[0], vec![so_far, x]))?,
                )
            }
            _ => {
                for x in list {
                    let y = self.alone(&blocks[0], vec![x])?;
                    made.extend(if name == "map" { Some(y) } else { (y != 0).then_some(x) });
                }
            }
        }
        Some(made)
    }
}

fn plain(name: &str, stack: &mut Vec<i128>) -> Option<()> {
    let count = match name {
        "depth" => 0,
        "dup" | "drop" | "pick" | "roll" => 1,
        "rot" => 3,
        _ => 2,
    };
    let operands = stack.split_off(stack.len().checked_sub(count)?);
    let place = |level: i128| stack.len().checked_sub(level as usize).filter(|_| level > 0);
    let results = match (name, &operands[..]) {
        ("+", &[x, y]) => vec![x + y],
        ("-", &[x, y]) => vec![x - y],
        ("*", &[x, y]) => vec![x * y],
        ("<", &[x, y]) => vec![(x < y).into()],
        ("dup", &[x]) => vec![x, x],
        ("swap", &[x, y]) => vec![y, x],
        ("over", &[x, y]) => vec![x, y, x],
        ("nip", &[_, y]) => vec![y],
        ("tuck", &[x, y]) => vec![y, x, y],
        ("rot", &[x, y, z]) => vec![y, z, x],
        ("depth", _) => vec![stack.len() as i128],
        ("pick", &[level]) => vec![stack[place(level)?]],
        ("roll", &[level]) => vec![stack.remove(place(level)?)],
        _ => vec![],
    };
    stack.extend(results);
    Some(())
}
