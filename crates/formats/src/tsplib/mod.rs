//! Symmetric travelling salesman problems, as Reinelt's TSPLIB 95 describes them.

mod keywords;

use std::collections::BTreeMap;

use cutplane_core::{Cities, Metric};
use ndarray::Array2;

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::limits::Limits;
use crate::lines::Lines;
use crate::warnings::Warnings;
use crate::whole::{announced, finite, whole};
use crate::window::Window;
use keywords::{SHAPES, SOURCES, Shape, Source, choice};

/// Between neighbours that are closer than this, rounding changes a distance by up to a tenth or more.
const COARSE_SPACING: f64 = 5.0;

pub(crate) fn read(window: Window<'_>, file: &str, warnings: &mut Warnings) -> Result<Cities, ReadError> {
    let (mut lines, mut reader) = (Lines::new(window), Reader::default());
    reader.limits = *lines.limits();
    reader
        .read(&mut lines, warnings)
        .and_then(|()| reader.model(warnings))
        .map_err(|fault| fault.at(file, lines.number()))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Heading,
    Coordinates,
    Weights,
    /// Data that has no bearing on the distances.
    Skipped,
    Ended,
}

#[derive(Default)]
struct Reader {
    limits: Limits,
    section: Section,
    dimension: Option<usize>,
    source: Option<Source>,
    shape: Option<Shape>,
    /// By the cities' numbers.
    places: BTreeMap<u64, Vec<f64>>,
    weights: Vec<f64>,
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn set_once<T: PartialEq + Copy>(slot: &mut Option<T>, key: &str, value: T) -> Result<(), Fault> {
    if *slot.get_or_insert(value) == value { Ok(()) } else { Err(invalid!("{key} is given twice, with two values")) }
}

impl Reader {
    fn read(&mut self, lines: &mut Lines<'_>, warnings: &mut Warnings) -> Result<(), Fault> {
        while let Some(line) = lines.next(&mut [])? {
            match line.text.trim_ascii() {
                [] => {}
                _ if self.section == Section::Ended => {
                    warnings.note(Some(line.number), "the text after EOF is ignored");
                    break;
                }
                text if text[0].is_ascii_alphabetic() => self.keyword(text, line.number, warnings)?,
                text => self.data(text)?,
            }
        }
        Ok(())
    }

    fn keyword(&mut self, text: &[u8], line: u64, warnings: &mut Warnings) -> Result<(), Fault> {
        let end = text.iter().position(|&byte| byte == b':' || byte.is_ascii_whitespace()).unwrap_or(text.len());
        let (key, rest) = (String::from_utf8_lossy(&text[..end]).to_ascii_uppercase(), text[end..].trim_ascii());
        let (has_colon, rest) = rest.strip_prefix(b":").map_or((false, rest), |rest| (true, rest.trim_ascii()));
        let value = words(rest).next().unwrap_or_default();
        self.section = Section::Heading;
        match key.as_str() {
            "NAME" | "COMMENT" | "DISPLAY_DATA_TYPE" | "NODE_COORD_TYPE" => {}
            "TYPE" => choice(&key, value, &[("TSP", ())])?,
            "DIMENSION" => set_once(&mut self.dimension, &key, announced(rest, 3, &key, &self.limits)? as usize)?,
            "EDGE_WEIGHT_TYPE" => set_once(&mut self.source, &key, choice(&key, value, SOURCES)?)?,
            "EDGE_WEIGHT_FORMAT" => set_once(&mut self.shape, &key, choice(&key, value, SHAPES)?)?,
            "NODE_COORD_SECTION" => self.open(Section::Coordinates, rest)?,
            "EDGE_WEIGHT_SECTION" => self.open(Section::Weights, rest)?,
            "DISPLAY_DATA_SECTION" | "TOUR_SECTION" => self.section = Section::Skipped,
            "EOF" => self.section = Section::Ended,
            "FIXED_EDGES_SECTION"
            | "FIXED_EDGES"
            | "EDGE_DATA_SECTION"
            | "EDGE_DATA_FORMAT"
            | "DEPOT_SECTION"
            | "DEMAND_SECTION"
            | "CAPACITY" => return Err(Fault::Unsupported(format!("the data of {key}"))),
            _ if has_colon && !key.ends_with("_SECTION") => {
                warnings.add("unknown keywords", Some(line), || format!("the keyword {} is ignored", quoted(&key)));
            }
            _ => return Err(invalid!("{} is neither a keyword of TSPLIB nor a number", quoted(&text[..end]))),
        }
        Ok(())
    }

    fn open(&mut self, section: Section, rest: &[u8]) -> Result<(), Fault> {
        self.section = section;
        if rest.is_empty() { Ok(()) } else { self.data(rest) }
    }

    fn dimension(&self) -> Result<usize, Fault> {
        self.dimension.ok_or_else(|| invalid!("DIMENSION is missing; it must come before the data"))
    }

    fn source(&self) -> Result<Source, Fault> {
        self.source.ok_or_else(|| invalid!("EDGE_WEIGHT_TYPE is missing; it must come before the data"))
    }

    fn shape(&self) -> Result<Shape, Fault> {
        let shape = self.shape.filter(|shape| *shape != Shape::Function);
        shape.ok_or_else(|| invalid!("explicit weights need an EDGE_WEIGHT_FORMAT before them that names their layout"))
    }

    fn data(&mut self, text: &[u8]) -> Result<(), Fault> {
        if self.section == Section::Heading {
            return Err(invalid!("{} is no keyword, and no section of data has begun", quoted(text)));
        }
        match (self.section, self.source()?) {
            (Section::Coordinates, Source::Measured(_, axes)) => self.place(text, axes),
            (Section::Weights, Source::Explicit) => self.list(text),
            (Section::Weights, _) => Err(invalid!("there are explicit weights, but EDGE_WEIGHT_TYPE is not EXPLICIT")),
            _ => Ok(()),
        }
    }

    fn place(&mut self, text: &[u8], axes: usize) -> Result<(), Fault> {
        let (words, dimension): (Vec<_>, _) = (words(text).collect(), self.dimension()?);
        if words.len() != 1 + axes {
            return Err(invalid!("a city's line is its number and {axes} coordinates, not {}", quoted(text)));
        }
        let city = whole(words[0], 1, || "the city's number".into())?;
        if city > dimension as u64 {
            return Err(invalid!("there is a city {city}, but DIMENSION is {dimension}"));
        }
        let place = words[1..].iter().map(|word| finite(word, || format!("a coordinate of city {city}")));
        match self.places.insert(city, place.collect::<Result<_, _>>()?) {
            Some(_) => Err(invalid!("city {city} is given twice")),
            None => Ok(()),
        }
    }

    fn list(&mut self, text: &[u8]) -> Result<(), Fault> {
        let (shape, order) = (self.shape()?, self.dimension()?);
        let entries = shape.entries(order);
        for word in words(text) {
            let index = self.weights.len();
            if index as u128 == entries {
                return Err(invalid!(
                    "there are more than the {entries} weights that {order} cities have in this layout"
                ));
            }
            let (weight, row, column) =
                (finite(word, || format!("weight {}", index + 1))?, index / order, index % order);
            if shape == Shape::Full && column < row && weight != self.weights[column * order + row] {
                let (from, to, back) = (row + 1, column + 1, self.weights[column * order + row]);
                return Err(invalid!("the matrix is not symmetric: {from} to {to} is {weight}, and back is {back}"));
            }
            self.weights.push(weight);
        }
        Ok(())
    }

    fn model(&self, warnings: &mut Warnings) -> Result<Cities, Fault> {
        match self.source()? {
            Source::Explicit => self.listed(self.shape()?, self.dimension()?),
            Source::Measured(metric, axes) => self.measured(metric, axes, self.dimension()?, warnings),
        }
    }

    fn measured(&self, metric: Metric, axes: usize, count: usize, warnings: &mut Warnings) -> Result<Cities, Fault> {
        if let Some(city) = (1..=count as u64).find(|city| !self.places.contains_key(city)) {
            return Err(invalid!("DIMENSION is {count}, but city {city} has no coordinates"));
        }
        let places: Vec<_> = self.places.values().collect();
        let coordinates = Array2::from_shape_fn((count, axes), |(city, axis)| places[city][axis]);
        let cities = Cities::from_coordinates(coordinates.view(), metric)?;
        // Cities that fill a square of this side lie about side / √count apart.
        let side = (1..count).map(|city| cities.distance(0, city)).fold(0.0, f64::max);
        if side < COARSE_SPACING * (count as f64).sqrt() && coordinates.iter().any(|value| value.fract() != 0.0) {
            let rule = "TSPLIB rounds each distance to a whole number";
            warnings.note(None, format!("{rule}, and none from city 1 is above {side}: scale the coordinates up"));
        }
        Ok(cities)
    }

    fn listed(&self, shape: Shape, order: usize) -> Result<Cities, Fault> {
        let (found, entries) = (self.weights.len(), shape.entries(order));
        if (found as u128) < entries {
            return Err(invalid!("there are {found} weights, but {order} cities have {entries} in this layout"));
        }
        let cells = (0..order).flat_map(|row| shape.columns(row, order).map(move |column| (row, column)));
        let mut matrix = Array2::zeros((order, order));
        for ((row, column), &weight) in cells.zip(&self.weights) {
            (matrix[(row, column)], matrix[(column, row)]) = (weight, weight);
        }
        Ok(Cities::from_distances(matrix.view())?)
    }
}
