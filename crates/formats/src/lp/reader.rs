//! The walk through an LP file, from section to section.

use cutplane_core::LinearProgram;

use super::draft::Draft;
use super::keywords::{Section, phrase_length};
use super::scanner::{Scanner, first_line};
use super::spelling::{after_spaces, ends_line};
use super::tokens::{Token, unsupported};
use crate::error::{Fault, invalid, quoted};
use crate::warnings::Warnings;
use crate::window::Window;

pub(super) struct Reader<'a, 'w> {
    /// Stands at the start of the current token.
    pub scanner: Scanner<'a>,
    pub token: Token,
    /// The token's length in bytes.
    pub length: usize,
    /// The line of the token before.
    pub previous_line: u64,
    /// Whether the next operand is the first of a right-hand side.
    pub expects_limit: bool,
    pub section: Section,
    /// How the last keyword was written, which helps to tell keywords from variables.
    pub keyword_indent: Option<usize>,
    pub keywords_are_capitalised: bool,
    pub draft: Draft,
    pub warnings: &'w mut Warnings,
}

impl<'a, 'w> Reader<'a, 'w> {
    pub fn new(window: Window<'a>, warnings: &'w mut Warnings) -> Self {
        Self {
            scanner: Scanner::new(window),
            token: Token::EndOfText,
            length: 0,
            previous_line: 1,
            expects_limit: false,
            section: Section::Start,
            keyword_indent: None,
            keywords_are_capitalised: false,
            draft: Draft::default(),
            warnings,
        }
    }

    /// The line to blame for a fault.
    pub fn line(&self) -> u64 {
        if self.scanner.rest().is_empty() { self.previous_line } else { self.scanner.line }
    }

    pub fn read_all(&mut self) -> Result<(), Fault> {
        self.next_token()?;
        loop {
            match (self.section, self.token) {
                (Section::Start, Token::Keyword(section @ Section::Objective(_))) => self.open(section)?,
                (Section::Start, _) => return Err(self.no_sense()),
                (_, Token::Keyword(Section::End)) => return self.read_trailer(),
                (_, Token::Keyword(section)) => self.open(section)?,
                (_, Token::EndOfText) => return Err(invalid!("the file ends without End: is it cut off?")),
                (Section::Constraints | Section::LazyConstraints, _) => self.read_constraint()?,
                (Section::Bounds, _) => self.read_bound()?,
                (Section::Generals | Section::Integers | Section::Binaries, _) => self.read_integer_mark()?,
                (_, Token::Label) => {
                    let label = quoted(self.text());
                    return Err(invalid!("{label} starts a second objective, or Subject To is missing above it"));
                }
                _ => return Err(self.unexpected("+, - or Subject To")),
            }
        }
    }

    fn open(&mut self, section: Section) -> Result<(), Fault> {
        let (keyword, after) = (quoted(self.text()), after_spaces(&self.scanner.rest()[self.length..]));
        let has_many_objectives = phrase_length(after, "multi-objectives").is_some();
        // Gurobi may say how lazy the constraints are.
        let has_level = matches!(after, [b'1'..=b'3', rest @ ..] if ends_line(rest));
        (self.keyword_indent, self.keywords_are_capitalised) =
            (self.scanner.indent, self.text()[0].is_ascii_uppercase());
        let earlier = std::mem::replace(&mut self.section, section);
        match section {
            Section::Objective(_) if has_many_objectives || earlier != Section::Start => {
                Err(unsupported("multiple objectives"))
            }
            Section::Objective(sense) => {
                self.draft.sense = sense;
                self.advance()?;
                self.read_objective()
            }
            Section::Constraints if !matches!(earlier, Section::Objective(_) | Section::Constraints) => {
                Err(invalid!("{keyword} must come straight after the objective"))
            }
            Section::LazyConstraints if has_level => self.advance().and_then(|()| self.advance()),
            Section::Refused(feature) => match (self.advance(), self.token) {
                (Ok(()), Token::Keyword(_) | Token::EndOfText) => Ok(()),
                (Err(Fault::Io(error)), _) => Err(Fault::Io(error)),
                _ => Err(Fault::Unsupported(format!("{feature} (section {keyword})"))),
            },
            _ => self.advance(),
        }
    }

    fn no_sense(&self) -> Fault {
        match &self.text().to_ascii_lowercase()[..] {
            b"min:" | b"max:" | b"minimize:" | b"maximize:" | b"minimise:" | b"maximise:" => invalid!(
                "{} belongs to lp_solve's own format, not to CPLEX LP: have lp_solve write MPS with -wfmps",
                quoted(self.text())
            ),
            _ => self.unexpected("Minimize or Maximize"),
        }
    }

    /// Only comments may follow `End`. Anything else is more of the model, or shows that this `End` was a variable.
    fn read_trailer(&mut self) -> Result<(), Fault> {
        let (line, is_column) = (self.scanner.line, self.draft.columns.find(self.text()).is_some());
        self.scanner.pass(self.length);
        self.scanner.seek_token(self.warnings)?;
        let advice = if is_column { "if that is the variable, rename it" } else { "move it up, or make it a comment" };
        match first_line(self.scanner.rest()) {
            [] => Ok(()),
            text => Err(invalid!("{} follows the End in line {line}, and would be left out: {advice}", quoted(text))),
        }
    }

    pub fn finish(self) -> Result<LinearProgram, Fault> {
        self.draft.finish(self.scanner.title, self.warnings)
    }
}
