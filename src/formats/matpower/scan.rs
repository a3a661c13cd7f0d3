//! The characters of MATLAB code: blanks, comments, continuations, names, numbers and strings.

/// Why code was not evaluated. The interpreter adds the line.
#[derive(Debug)]
pub(super) struct Fault(pub String);

pub(super) type Eval<T> = Result<T, Fault>;

pub(super) fn fault<T>(message: impl Into<String>) -> Eval<T> {
    Err(Fault(message.into()))
}

/// A position in code whose lines all end in LF.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    pub line: usize,
    /// Whether only blanks precede this on its line, as they must for a block comment.
    at_line_start: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(code: &'a str) -> Self {
        Self { rest: code, line: 1, at_line_start: true }
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        if length > 0 {
            self.at_line_start = taken == "\n";
            self.line += usize::from(self.at_line_start);
        }
        taken
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()))
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.starts_with(token) && !self.take(token.len()).is_empty()
    }

    pub fn skip_char(&mut self) {
        self.take(self.peek().map_or(0, char::len_utf8));
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        self.take_while(|c| c != '\n')
    }

    /// Skips blanks, comments and continuations, but no line end. Returns whether there were any.
    pub fn blanks(&mut self) -> bool {
        let before = self.rest.len();
        loop {
            self.rest =
                self.rest.trim_start_matches(|c: char| c != '\n' && (c.is_whitespace() || c == '\u{feff}'));
            if self.rest.starts_with("...") {
                self.rest_of_line();
                self.eat("\n");
            } else if self.rest.starts_with(['%', '#']) {
                self.comment();
            } else {
                return self.rest.len() < before;
            }
        }
    }

    /// A line's comment, or the nested block comments that a line of only `%{` opens.
    fn comment(&mut self) {
        let mut depth = 0usize;
        loop {
            let alone = self.at_line_start;
            match self.rest_of_line().trim() {
                "%{" | "#{" if alone => depth += 1,
                "%}" | "#}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 || !self.eat("\n") {
                return;
            }
        }
    }

    /// A name, with any `.field` parts.
    pub fn name(&mut self) -> Option<&'a str> {
        let starts_name = |text: &str| text.starts_with(|c: char| c.is_ascii_alphabetic());
        let continues = |&(at, c): &(usize, char)| {
            c.is_ascii_alphanumeric() || c == '_' || (c == '.' && starts_name(&self.rest[at + 1..]))
        };
        let length =
            starts_name(self.rest).then(|| self.rest.char_indices().take_while(continues).count())?;
        Some(self.take(length))
    }

    pub fn number(&mut self) -> Option<f64> {
        let bytes = self.rest.as_bytes();
        let digits =
            |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let mut end = digits(0);
        // The point of `2.*x` belongs to the operator, and that of `2...` to the continuation.
        if bytes.get(end) == Some(&b'.')
            && !matches!(bytes[end + 1..], [b'*' | b'/' | b'^', ..] | [b'.', b'.', ..])
        {
            end = digits(end + 1);
        }
        end = match bytes[end..] {
            [b'e' | b'E' | b'd' | b'D', b'0'..=b'9', ..] => digits(end + 1),
            [b'e' | b'E' | b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
            _ => end,
        };
        let text = &self.rest[..end];
        let value = text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse()).ok()?;
        self.take(end);
        Some(value)
    }

    /// The string that opens here with `quote`, in which a doubled quote stands for one.
    pub fn string(&mut self, quote: &str) -> Eval<String> {
        let mut text = String::new();
        self.eat(quote);
        loop {
            text += self.take_while(|c| c != '\n' && !quote.contains(c));
            if !self.eat(quote) {
                return fault("a quoted text is not closed on its line");
            }
            if !self.eat(quote) {
                return Ok(text);
            }
            text += quote;
        }
    }

    pub fn expect(&mut self, token: &str) -> Eval<()> {
        self.blanks();
        if self.eat(token) { Ok(()) } else { self.unexpected(&format!("\"{token}\"")) }
    }

    pub fn unexpected<T>(&self, expected: &str) -> Eval<T> {
        match self.rest.split('\n').next().unwrap_or_default().trim() {
            "" if self.rest.trim().is_empty() => fault(format!("the file is cut short: expected {expected}")),
            "" => fault(format!("expected {expected}, but the line ends")),
            found => fault(format!("expected {expected}, but found {}", crate::formats::text::quoted(found))),
        }
    }
}
