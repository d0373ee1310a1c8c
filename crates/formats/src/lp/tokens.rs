//! The tokens of an LP file, one at a time.

use super::keywords::{Section, phrase_length, section_at};
use super::reader::Reader;
use super::spelling::{after_spaces, ends_line, ends_name, first_word, is_infinity, mantissa_length, name_length};
use crate::error::{Fault, invalid, quoted};
use crate::number::{exponent_length, not_a_number, parse_number};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The relation with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name,
    /// A name and a colon.
    Label,
    Plus,
    Minus,
    Times,
    Relation(Relation),
    Keyword(Section),
    EndOfText,
}

impl Reader<'_, '_> {
    /// The text of the current token.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.scanner.rest()[..self.length]
    }

    #[inline(always)]
    pub fn starts_line(&self) -> bool {
        self.scanner.indent.is_some()
    }

    /// Moves to the next token.
    #[inline]
    pub fn advance(&mut self) -> Result<(), Fault> {
        self.previous_line = self.scanner.line;
        self.scanner.pass(self.length);
        self.next_token()
    }

    pub fn next_token(&mut self) -> Result<(), Fault> {
        self.length = 0;
        self.scanner.seek_token(self.warnings)?;
        (self.token, self.length) = match *self.scanner.rest() {
            [] => (Token::EndOfText, 0),
            [b'-', b'>', ..] | [b'<', b'-', b'>', ..] => return Err(unsupported("indicator constraints (->)")),
            [b'+', ..] => (Token::Plus, 1),
            [b'-', ..] => (Token::Minus, 1),
            [b'*', ..] => (Token::Times, 1),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Token::Relation(Relation::AtMost), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Token::Relation(Relation::AtLeast), 2),
            [b'=', b'=', ..] => (Token::Relation(Relation::Equal), 2),
            [b'<', ..] => (Token::Relation(Relation::AtMost), 1),
            [b'>', ..] => (Token::Relation(Relation::AtLeast), 1),
            [b'=', ..] => (Token::Relation(Relation::Equal), 1),
            _ if self.starts_line() => self.line_opening()?,
            _ => self.operand()?,
        };
        Ok(())
    }

    /// A line's first word may be a keyword, and is a label if it ends in a colon, whatever else it holds.
    fn line_opening(&mut self) -> Result<(Token, usize), Fault> {
        if let word @ [first, .., b':'] = first_word(self.scanner.rest())
            && *first != b':'
            && !word.ends_with(b"::")
        {
            return Ok((Token::Label, word.len()));
        }
        match section_at(self.scanner.rest()) {
            Some((section, length)) if self.opens(section, length) => Ok((Token::Keyword(section), length)),
            _ => self.operand(),
        }
    }

    /// Whether the phrase of this `length` opens its `section`. Writers also let variables be called `gen` or `end`.
    fn opens(&mut self, section: Section, length: usize) -> bool {
        let (word, after) = self.scanner.rest().split_at(length);
        let (is_alone, after) = (ends_line(after), after_spaces(after));
        if self.section == Section::Start || word.iter().any(|&byte| ends_name(byte)) {
            return true;
        }
        let is_column = self.draft.columns.find(word).is_some();
        let is_in_list = matches!(self.section, Section::Generals | Section::Integers | Section::Binaries);
        match (section, after) {
            (_, [b':' | b'<' | b'>' | b'=', ..]) => false,
            _ if matches!(self.token, Token::Plus | Token::Minus | Token::Times) => is_alone && !is_column,
            _ if is_column && self.scanner.indent > self.keyword_indent => false,
            _ if is_column && is_in_list => {
                let is_keyword = is_alone && word[0].is_ascii_uppercase() == self.keywords_are_capitalised;
                let taken = if is_keyword { "keyword" } else { "variable" };
                self.warnings.add("words that are both a keyword and a variable", Some(self.scanner.line), || {
                    format!("{} is both a keyword and a variable; here it is read as the {taken}", quoted(word))
                });
                is_keyword
            }
            _ if is_alone => true,
            (Section::Objective(_) | Section::End, _) => false,
            (Section::Constraints, _) => matches!(self.section, Section::Objective(_)) && !is_column,
            (Section::Bounds, _) => !is_column && phrase_length(after, "free").is_none(),
            (_, [b'+' | b'-', ..]) => false,
            _ => phrase_length(after, "free").is_none(),
        }
    }

    #[inline(always)]
    fn operand(&mut self) -> Result<(Token, usize), Fault> {
        if self.scanner.is_gurobi
            && let Some(length) = self.gurobi_name_length()
        {
            return Ok((Token::Name, length));
        }
        let text = self.scanner.rest();
        let length = match *text {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return self.number(),
            [b'[' | b'^', ..] => return Err(unsupported("quadratic terms")),
            [b',', b'0'..=b'9', ..] => return Err(not_a_number(first_word(text), "a value")),
            _ => name_length(text),
        };
        match after_spaces(&text[length..]) {
            _ if length == 0 => Err(invalid!("{} cannot start a name or a number", quoted(&text[..1]))),
            [b':', b':', ..] => Err(unsupported("special ordered sets (::)")),
            [b':', after @ ..] => Ok((Token::Label, text.len() - after.len())),
            _ if is_infinity(&text[..length]) => Ok((Token::Number(f64::INFINITY), length)),
            _ => Ok((Token::Name, length)),
        }
    }

    /// The length of a name such as `New-York`, which Gurobi writes as it is, and others read as a difference.
    fn gurobi_name_length(&mut self) -> Option<usize> {
        let word = first_word(self.scanner.rest());
        let is_cut_short = word.first()?.is_ascii_digit() || (1..word.len()).contains(&name_length(word));
        let is_no_name = |byte: &u8| b"<>=:".contains(byte) || *byte == b',' && word[0].is_ascii_digit();
        if !is_cut_short || parse_number(word).is_some() || word.iter().any(is_no_name) {
            return None;
        }
        if self.draft.columns.find(word).is_none() {
            self.warnings.add("names that only Gurobi reads as one", Some(self.scanner.line), || {
                format!("{} is read as one name, since Gurobi wrote the file", quoted(word))
            });
        }
        Some(word.len())
    }

    #[inline(always)]
    fn number(&mut self) -> Result<(Token, usize), Fault> {
        let mut length = mantissa_length(self.scanner.rest());
        length += match exponent_length(&self.scanner.rest()[length..], b'e') {
            0 => self.fortran_exponent_length(length),
            exponent => exponent,
        };
        let text = self.scanner.rest();
        match (parse_number(&text[..length]), text.get(length)) {
            (_, Some(b':')) => Ok((Token::Label, length + 1)),
            (None, _) | (_, Some(b',' | b'.')) => {
                Err(not_a_number(&text[..length + name_length(&text[length..])], "a value"))
            }
            (Some(value), _) => Ok((Token::Number(value), length)),
        }
    }

    /// `2d1` is twenty where only a number can stand, and otherwise twice the variable `d1`.
    #[inline(always)]
    fn fortran_exponent_length(&mut self, mantissa: usize) -> usize {
        let text = self.scanner.rest();
        let length = exponent_length(&text[mantissa..], b'd');
        let (word, after) = text.split_at(mantissa + length);
        if length == 0 || after.first().is_some_and(|&byte| !ends_name(byte) || byte == b'[' || byte == b'(') {
            return 0;
        }
        let is_signed = !word[mantissa + 1].is_ascii_digit();
        let precedes_name = after_spaces(after).first().is_some_and(|&byte| !ends_name(byte));
        let only_number_fits = self.expects_limit || self.section == Section::Bounds || precedes_name && !is_signed;
        if only_number_fits || is_signed && word.contains(&b'.') {
            return length;
        }
        let taken = if precedes_name { "a number with a Fortran exponent" } else { "a coefficient and a variable" };
        self.warnings.add("words that may be a number or a term", Some(self.scanner.line), || {
            format!("{} is read as {taken}; a blank or an E would leave no doubt", quoted(word))
        });
        if precedes_name { length } else { 0 }
    }

    /// The fault of finding the current token where `expected` is due.
    #[cold]
    pub fn unexpected(&self, expected: &str) -> Fault {
        match self.token {
            Token::EndOfText => invalid!("the file ends without End, where {expected} is due: is it cut off?"),
            _ => invalid!("expected {expected}, but found {}", quoted(self.text())),
        }
    }
}

pub(super) fn unsupported(feature: &str) -> Fault {
    Fault::Unsupported(feature.to_owned())
}
