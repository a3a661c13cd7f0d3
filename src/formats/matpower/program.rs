//! Runs the statements of a case file: assignments, `if`, and MATPOWER's column names.
//! Anything else is refused with its line, as it might change the data.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::builtins;
use super::matrix::Matrix;
use super::scan::{Eval, Fault, Scanner, fault};
use crate::case::limits;
use crate::formats::text::quoted;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Numbers(Matrix),
    Text(String),
    /// A cell array's one row or first column, of which only the texts are kept.
    List(Vec<Option<String>>),
}

impl Value {
    pub fn size(&self) -> usize {
        match self {
            Self::Numbers(matrix) => matrix.values.len() + matrix.rows,
            Self::Text(text) => text.len(),
            Self::List(items) => items.iter().map(|item| 1 + item.as_ref().map_or(0, String::len)).sum(),
        }
    }
}

/// The fields of the case, each with the line that last set it.
pub(super) type Fields = BTreeMap<String, (Rc<Value>, usize)>;

pub(super) struct Interpreter<'a> {
    pub code: Scanner<'a>,
    /// A struct's fields are variables with dotted names.
    pub variables: BTreeMap<String, Rc<Value>>,
    set_on: BTreeMap<String, usize>,
    /// What `end` means in each index that is open.
    pub extents: Vec<usize>,
    pub depth: usize,
    open_ifs: usize,
    /// The values that may still be made; this bounds both time and memory.
    budget: usize,
    /// The name of the struct that the file returns; empty for version 1's separate matrices.
    result: Option<&'a str>,
}

/// The fields that `code` returns, or the line that was not evaluated and why.
pub(super) fn run(code: &str) -> Result<Fields, (usize, Fault)> {
    let mut interpreter = Interpreter {
        code: Scanner::new(code),
        variables: BTreeMap::new(),
        set_on: BTreeMap::new(),
        extents: Vec::new(),
        depth: 0,
        open_ifs: 0,
        budget: 5 * limits::VALUES,
        result: None,
    };
    while interpreter.statement().map_err(|fault| (interpreter.code.line, fault))? {}
    let Interpreter { variables, set_on, result, .. } = interpreter;
    let script_result = || variables.keys().find_map(|name| name.strip_suffix(".bus")).unwrap_or_default();
    let result =
        result.unwrap_or_else(|| if variables.contains_key("mpc.bus") { "mpc" } else { script_result() });
    let prefix = if result.is_empty() { String::new() } else { format!("{result}.") };
    let field = |(name, value): (&String, &Rc<Value>)| {
        Some((name.strip_prefix(&prefix)?.to_owned(), (value.clone(), *set_on.get(name)?)))
    };
    Ok(variables.iter().filter_map(field).collect())
}

impl<'a> Interpreter<'a> {
    pub fn spend(&mut self, values: usize) -> Eval<()> {
        let Some(left) = self.budget.checked_sub(values) else {
            return fault("the code works through more values than the limit allows");
        };
        self.budget = left;
        Ok(())
    }

    /// Runs one statement; false when there are no more.
    fn statement(&mut self) -> Eval<bool> {
        /// What a statement costs of the budget, so that millions of tiny ones are refused too.
        const COST: usize = 100;
        while self.code.blanks() || [";", ",", "\n"].iter().any(|end| self.code.eat(end)) {}
        self.spend(COST)?;
        let start = self.code;
        match self.code.name() {
            None if self.code.rest.is_empty() && self.open_ifs > 0 => {
                return fault("an \"if\" has no \"end\"");
            }
            None if self.code.rest.is_empty() => return Ok(false),
            None if self.code.eat("[") => self.index_names(start)?,
            None => return self.code.unexpected("a statement"),
            Some("function") if self.result.is_none() && self.variables.is_empty() => self.header()?,
            // A later function runs only if it is called, and calls are refused.
            Some("return" | "function") => return Ok(false),
            Some("end" | "endif") if self.open_ifs > 0 => self.open_ifs -= 1,
            Some("end" | "endfunction") => {}
            Some("if") => return self.conditional().map(|()| true),
            Some("else" | "elseif") if self.open_ifs > 0 => {
                while self.skip_branch()? != "end" {}
                self.open_ifs -= 1;
            }
            Some(name @ "define_constants") => {
                for (name, value) in builtins::constants(name) {
                    self.variables.insert(name.into(), Rc::new(Value::Numbers(Matrix::scalar(value))));
                }
                self.code.eat("()");
            }
            Some("clear") if self.variables.is_empty() => self.skip_command(),
            Some("clc" | "close" | "format") if !self.code.rest.trim_start().starts_with(['=', '(']) => {
                self.skip_command();
            }
            Some(name) => self.assignment(name, start)?,
        }
        self.code.blanks();
        match self.code.peek() {
            None | Some(';' | ',' | '\n') => Ok(true),
            Some(_) => self.code.unexpected("the end of the statement"),
        }
    }

    fn skip_command(&mut self) {
        while self.code.blanks() || self.code.name().is_some() {}
    }

    fn header(&mut self) -> Eval<()> {
        self.code.blanks();
        let results =
            if self.code.eat("[") { self.names("]")? } else { self.code.name().into_iter().collect() };
        self.code.expect("=")?;
        self.code.blanks();
        self.code.name();
        // The name is that of the file, which people fill with all sorts.
        while !self.code.blanks() && !matches!(self.code.peek(), None | Some('(' | ';' | ',' | '\n')) {
            self.code.skip_char();
        }
        if self.code.eat("(") {
            self.names(")")?;
        }
        self.result = Some(if let [name] = results[..] { name } else { "" });
        Ok(())
    }

    fn names(&mut self, close: &str) -> Eval<Vec<&'a str>> {
        let mut names = Vec::new();
        loop {
            while self.code.blanks() || self.code.eat(",") {}
            match self.code.name() {
                Some(name) => names.push(name),
                None if self.code.eat("~") => names.push("~"),
                None => return self.code.expect(close).map(|()| names),
            }
            self.spend(10)?;
        }
    }

    /// `[PQ, PV, ...] = idx_bus`, which sets the names by their order.
    fn index_names(&mut self, start: Scanner) -> Eval<()> {
        let names = self.names("]")?;
        self.code.expect("=")?;
        self.code.blanks();
        let constants = builtins::constants(self.code.name().unwrap_or_default());
        if constants.len() < names.len() {
            return refuse(start);
        }
        for (name, (_, value)) in names.into_iter().zip(constants) {
            self.variables.insert(name.into(), Rc::new(Value::Numbers(Matrix::scalar(value))));
        }
        self.code.eat("()");
        Ok(())
    }

    fn conditional(&mut self) -> Eval<()> {
        loop {
            let condition = self.expression()?.numbers()?.values;
            let holds = !condition.is_empty() && condition.iter().all(|&value| value != 0.0);
            match if holds { "taken" } else { self.skip_branch()? } {
                "elseif" => {}
                "end" => return Ok(()),
                _ => {
                    self.open_ifs += 1;
                    return Ok(());
                }
            }
        }
    }

    /// Skips to the `else`, `elseif` or `end` of the open `if`, and returns which it was.
    fn skip_branch(&mut self) -> Eval<&'a str> {
        let (mut blocks, mut brackets, mut after_value) = (0usize, 0usize, false);
        loop {
            after_value &= !self.code.blanks();
            let Some(next) = self.code.peek() else { return fault("an \"if\" has no \"end\"") };
            match self.code.name().filter(|_| brackets == 0) {
                Some("if" | "for" | "while" | "switch" | "try") => blocks += 1,
                Some("end" | "endif" | "endfor" | "endwhile") if blocks > 0 => blocks -= 1,
                Some("end" | "endif") => return Ok("end"),
                Some(word @ ("else" | "elseif")) if blocks == 0 => return Ok(word),
                _ if next.is_ascii_alphabetic() => {}
                _ if next == '"' => drop(self.code.string("\"")?),
                _ if next == '\'' && !after_value => drop(self.code.string("'")?),
                _ => self.code.skip_char(),
            }
            brackets = (brackets + usize::from("([{".contains(next)))
                .saturating_sub(usize::from(")]}".contains(next)));
            after_value = next.is_ascii_alphanumeric() || ")]}'.".contains(next);
        }
    }

    fn assignment(&mut self, name: &str, start: Scanner) -> Eval<()> {
        let is_known = self.variables.contains_key(name);
        self.code.blanks();
        let value = if (is_known || name.contains('.')) && self.code.eat("(") {
            self.changed_part(name, start)?
        } else if !self.code.eat("=") {
            return refuse(start);
        } else if self.empty_struct() {
            self.forget_fields(name)?;
            return Ok(());
        } else {
            let value = self.expression()?;
            self.forget_fields(name)?;
            value
        };
        self.variables.insert(name.into(), Rc::new(value));
        self.set_on.insert(name.into(), start.line);
        Ok(())
    }

    fn empty_struct(&mut self) -> bool {
        self.code.blanks();
        let mut ahead = self.code;
        let found = ahead.name() == Some("struct") && (ahead.eat("()") || ahead.peek() != Some('('));
        if found {
            self.code = ahead;
        }
        found
    }

    fn forget_fields(&mut self, name: &str) -> Eval<()> {
        let prefix = format!("{name}.");
        self.variables.retain(|variable, _| variable != name && !variable.starts_with(&prefix));
        self.spend(self.variables.len())
    }

    /// The variable after `name(rows, columns) = value`.
    fn changed_part(&mut self, name: &str, start: Scanner) -> Eval<Value> {
        let mut matrix = match self.variables.get(name) {
            Some(value) => (**value).clone().numbers()?,
            None => Matrix::default(),
        };
        let (rows, columns) = self.indices(&matrix)?;
        let size_before = matrix.values.len();
        self.code.blanks();
        if !self.code.eat("=") {
            return refuse(start);
        }
        let source = self.expression()?.numbers()?;
        if source.rows + source.columns == 0 {
            matrix = matrix.without(&rows, &columns)?;
        } else {
            matrix.put(&rows, &columns, &source)?;
            matrix.lines.resize(matrix.rows, start.line);
        }
        // Copying is far cheaper than evaluating.
        let grown = matrix.values.len().saturating_sub(size_before);
        self.spend(rows.len().saturating_mul(columns.len()).saturating_add(grown + size_before / 50))?;
        Ok(Value::Numbers(matrix))
    }
}

fn refuse<T>(mut start: Scanner) -> Eval<T> {
    let statement = quoted(start.rest_of_line().trim());
    fault(format!("the statement {statement} is not evaluated"))
}
