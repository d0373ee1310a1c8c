//! The stochastic file: the sections `INDEP`, `BLOCKS` and `SCENARIOS`.

use std::collections::{BTreeMap, HashMap};

use cutplane_core::{Distribution, Element, TwoStageProgram};

use super::cards::{Card, Vocabulary};
use super::datum::{Context, Datum, Mode, finite, probability};
use super::outcomes::{Outcome, inherited, spelled_out};
use super::time::Periods;
use super::tree::{Branching, grow};
use crate::Model;
use crate::error::{Fault, ReadError, invalid, quoted};
use crate::limits::Limit;
use crate::number::parse_number;
use crate::warnings::Warnings;
use crate::window::Window;

const KEYWORDS: &[&str] = &[
    "STOCH",
    "NAME",
    "INDEP",
    "BLOCKS",
    "SCENARIOS",
    "NODES",
    "DISTRIB",
    "SIMPLE",
    "CHANCE",
    "ICC",
    "ROBUST",
    "PLINQUAD",
];
/// A sum of probabilities that is further than this from one gets a warning.
const EXACT_SUM: f64 = 1e-7;
/// If the probabilities of all scenarios miss one by more, they are normalised. Published optima rest on smaller slips.
const KEPT_SLIP: f64 = 1e-4;
/// No rounding explains a sum that is further from one, so the model refuses it.
const ROUNDED_SUM: f64 = 0.0101;

type Law = fn(f64, f64) -> Distribution;

#[derive(Clone, Copy)]
enum Section {
    Title,
    Independent(Option<Law>),
    Blocks,
    Scenarios,
}

/// What tells the discrete sources apart.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Independent(Datum),
    Block(Vec<u8>),
    Scenarios,
}

enum Source {
    Discrete(Vec<Outcome>),
    /// With the offset and scale of its draws.
    Continuous(Element, Distribution, (f64, f64)),
}

impl Source {
    /// The sum of its probabilities.
    fn sum(&self) -> f64 {
        match self {
            Self::Discrete(outcomes) => outcomes.iter().map(|outcome| outcome.probability).sum(),
            Self::Continuous(..) => 1.0,
        }
    }
}

struct Reader<'a> {
    context: Context<'a>,
    warnings: &'a mut Warnings,
    section: Section,
    mode: Mode,
    /// Each with the line at which it starts.
    sources: Vec<(u64, Source)>,
    positions: HashMap<Key, usize>,
    scenarios: HashMap<Vec<u8>, usize>,
    /// The source whose last outcome is being read, and the elements that this outcome has set itself.
    open: Option<usize>,
    stated: HashMap<Element, f64>,
}

pub(super) fn read(
    window: Window<'_>,
    file: &str,
    mut model: TwoStageProgram,
    vocabulary: &Vocabulary,
    periods: &Periods,
    warnings: &mut Warnings,
) -> Result<Model, ReadError> {
    let (sources, positions, scenarios, open, stated) = Default::default();
    let (context, section, mode) = (Context { model: &model, vocabulary, periods }, Section::Title, Mode::Replace);
    let mut reader = Reader { context, warnings, section, mode, sources, positions, scenarios, open, stated };
    let (limits, mut implied) = (*window.limits(), 0);
    vocabulary.read_cards(window, file, KEYWORDS, |card, line| reader.take(card, line))?;
    let (sources, scenarios) = (reader.sources, reader.positions.get(&Key::Scenarios).copied());
    if sources.is_empty() {
        warnings.note(None, "nothing is random, so the core is the only scenario");
    }
    for (line, source) in &sources {
        let Source::Discrete(outcomes) = source else { continue };
        implied += inherited(outcomes);
        let fits = limits.check(Limit::Implied, implied, || format!("outcomes inherit up to {implied} values"));
        fits.map_err(|excess| Fault::from(excess).at(file, Some(*line)))?;
    }
    let mut branchings = Vec::new();
    for (position, (line, source)) in sources.iter().enumerate().filter(|_| periods.count() > 2) {
        let branching = match source {
            Source::Discrete(outcomes) if scenarios == Some(position) => {
                Branching::by_parents(outcomes, periods, &model)
            }
            Source::Discrete(outcomes) => Ok(Branching::at_once(outcomes, periods)),
            _ => Err((*line, Fault::Unsupported("continuous distributions in more than two stages".to_owned()))),
        };
        branchings.push(branching.map_err(|(line, fault)| fault.at(file, Some(line)))?);
    }
    let total: f64 = sources.iter().map(|(_, source)| source.sum()).product();
    for (line, source) in sources {
        let sum = source.sum();
        let extended = match source {
            Source::Continuous(element, law, (offset, scale)) => model.with_continuous(element, law, offset, scale),
            Source::Discrete(mut outcomes) => {
                if (EXACT_SUM..=ROUNDED_SUM).contains(&(sum - 1.0).abs()) {
                    let divisor = if (total - 1.0).abs() > KEPT_SLIP { sum } else { 1.0 };
                    outcomes.iter_mut().for_each(|outcome| outcome.probability /= divisor);
                    warnings.add("sets of probabilities that do not sum to 1", Some(line), || {
                        let fate = if divisor == 1.0 { "used as they are written" } else { "normalised to sum to 1" };
                        format!("the probabilities sum to {sum:.7}, and are {fate}")
                    });
                }
                model.with_block(spelled_out(outcomes))
            }
        };
        model = extended.map_err(|error| invalid!("{error}").at(file, Some(line)))?;
    }
    let model = model.with_scenario_limit(limits.get(Limit::Scenarios));
    if periods.count() == 2 {
        return Ok(Model::TwoStage(Box::new(model)));
    }
    Ok(Model::Multistage(Box::new(grow(&model, &branchings, periods, limits).map_err(|fault| fault.at(file, None))?)))
}

impl Reader<'_> {
    fn take(&mut self, card: Card<'_>, line: u64) -> Result<(), Fault> {
        let words = match card {
            Card::Header(keyword, words) => return self.open_section(keyword, words),
            Card::Data(words) => words,
        };
        let periods = self.context.periods;
        let shortened = periods.shortened(words);
        let (words, vocabulary) = (shortened.as_deref().unwrap_or(words), self.context.vocabulary);
        let opens = |code: &[u8]| words[0].eq_ignore_ascii_case(code) && !vocabulary.names_an_entry(words);
        match self.section {
            Section::Title => Err(invalid!("expected INDEP, BLOCKS or SCENARIOS, but found {}", quoted(words[0]))),
            Section::Independent(law) => self.read_independent(words, law, line),
            Section::Blocks if opens(b"BL") => self.open_block(words, line),
            Section::Scenarios if opens(b"SC") => self.open_scenario(words, line),
            Section::Blocks | Section::Scenarios => self.read_values(words, line),
        }
    }

    fn open_section(&mut self, keyword: &str, words: &[&[u8]]) -> Result<(), Fault> {
        (self.mode, self.open) = (Mode::Replace, None);
        self.section = match keyword {
            "STOCH" | "NAME" => Section::Title,
            "INDEP" => Section::Independent(None),
            "BLOCKS" => Section::Blocks,
            "SCENARIOS" => Section::Scenarios,
            _ => return Err(Fault::Unsupported(format!("{keyword} sections"))),
        };
        for word in words {
            match (&word.to_ascii_uppercase()[..], &mut self.section) {
                (_, Section::Title) | (b"DISCRETE" | b"REPLACE", _) => {}
                (b"ADD", _) => self.mode = Mode::Add,
                (b"MULTIPLY", _) => self.mode = Mode::Multiply,
                (b"UNIFORM", Section::Independent(law)) => *law = Some(Distribution::Uniform),
                (b"NORMAL", Section::Independent(law)) => *law = Some(Distribution::Normal),
                (b"LOGNORM" | b"LOGNORMAL", Section::Independent(law)) => *law = Some(Distribution::LogNormal),
                (b"GAMMA", Section::Independent(law)) => *law = Some(Distribution::Gamma),
                (b"BETA", Section::Independent(law)) => *law = Some(Distribution::Beta),
                _ => return Err(Fault::Unsupported(format!("{keyword} sections of the kind {}", quoted(word)))),
            }
        }
        Ok(())
    }

    fn read_independent(&mut self, words: &[&[u8]], law: Option<Law>, line: u64) -> Result<(), Fault> {
        let (datum, rest) = self.context.datum(words)?;
        let (&[first, last] | &[first, _, last]) = rest else {
            let found = quoted(rest.join(&b' '));
            return Err(invalid!(
                "expected two numbers after the names, perhaps with a period between them, not {found}"
            ));
        };
        if datum.is_empty() {
            return Ok(());
        }
        let Some(law) = law else {
            let settings = self.context.settings(&datum, first, self.mode, line, self.warnings)?;
            let (period, own) =
                (self.context.periods.named((rest.len() == 3).then(|| rest[1]))?, settings.into_iter().collect());
            let outcome = Outcome { probability: probability(last)?, parent: None, own, period, line };
            self.outcomes(Key::Independent(datum), line).push(outcome);
            return Ok(());
        };
        let [element] = datum[..] else {
            return Err(Fault::Unsupported("FX bounds with a continuous distribution".to_owned()));
        };
        self.context.check_period(element)?;
        let law = law(finite(first, "the first parameter")?, finite(last, "the second parameter")?);
        self.sources.push((line, Source::Continuous(element, law, self.context.transform(element, self.mode))));
        Ok(())
    }

    /// Opens the source called `key`, which starts at `line` if it is new.
    fn outcomes(&mut self, key: Key, line: u64) -> &mut Vec<Outcome> {
        let position = *self.positions.entry(key).or_insert_with(|| {
            self.sources.push((line, Source::Discrete(Vec::new())));
            self.sources.len() - 1
        });
        self.open = Some(position);
        self.stated.clear();
        match &mut self.sources[position].1 {
            Source::Discrete(outcomes) => outcomes,
            Source::Continuous(..) => unreachable!("only discrete sources have keys"),
        }
    }

    /// An outcome of a block starts from the block's first.
    fn open_block(&mut self, words: &[&[u8]], line: u64) -> Result<(), Fault> {
        let (&[_, name, chance] | &[_, name, _, chance]) = words else {
            return Err(invalid!("expected BL, the block's name, a period and a probability"));
        };
        let period = self.context.periods.named((words.len() == 4).then(|| words[2]))?;
        let outcomes = self.outcomes(Key::Block(name.to_vec()), line);
        let parent = (!outcomes.is_empty()).then_some(0);
        outcomes.push(Outcome { probability: probability(chance)?, parent, own: BTreeMap::new(), period, line });
        Ok(())
    }

    /// A scenario starts from its parent.
    fn open_scenario(&mut self, words: &[&[u8]], line: u64) -> Result<(), Fault> {
        let (name, parent, chance) = match *words {
            [_, name, parent, chance] | [_, name, parent, chance, _] => (name, parent, chance),
            // SCIP adds a lower bound on the scenario's cost, which only helps its own method.
            [_, name, parent, chance, _, bound] if parse_number(bound).is_some() => (name, parent, chance),
            _ => return Err(invalid!("expected SC, the scenario's name, its parent, a probability and a period")),
        };
        let position = self.scenarios.get(parent).copied();
        if position.is_none() && !matches!(&parent.to_ascii_uppercase()[..], b"ROOT" | b"'ROOT'" | b"\"ROOT\"") {
            return Err(invalid!("the parent {} is neither ROOT nor an earlier scenario", quoted(parent)));
        }
        if self.scenarios.insert(name.to_vec(), self.scenarios.len()).is_some() {
            return Err(invalid!("scenario {} is declared twice", quoted(name)));
        }
        let period = self.context.periods.named(words.get(4).copied())?;
        let outcomes = self.outcomes(Key::Scenarios, line);
        outcomes.push(Outcome {
            probability: probability(chance)?,
            parent: position,
            own: BTreeMap::new(),
            period,
            line,
        });
        Ok(())
    }

    fn read_values(&mut self, words: &[&[u8]], line: u64) -> Result<(), Fault> {
        let (datum, rest) = self.context.datum(words)?;
        let pairs = match *rest {
            [value] => vec![(datum, value)],
            [value, row, other] => vec![(datum, value), (self.context.in_row(words[0], row)?, other)],
            _ => return Err(invalid!("expected a column and one or two rows, each with a number")),
        };
        let Some((_, Source::Discrete(outcomes))) = self.open.map(|position| &mut self.sources[position]) else {
            return Err(invalid!("a BL or SC line must come before the values"));
        };
        for (datum, word) in pairs {
            for (element, value) in self.context.settings(&datum, word, self.mode, line, self.warnings)? {
                if self.stated.insert(element, value).is_some_and(|earlier| earlier != value) {
                    return Err(invalid!("this outcome has already given the same datum another value"));
                }
                outcomes.last_mut().map(|outcome| outcome.own.insert(element, value));
            }
        }
        Ok(())
    }
}
