//! The flags that raise or lower the limits.

use cutplane::formats::{Limit, Limits};

/// What a file may ask for. Each flag is called after its [`Limit`].
#[derive(clap::Args)]
#[command(next_help_heading = "Limits (a number may end in K, M, G or T, which are powers of 1024)")]
pub(crate) struct LimitArguments {
    /// The bytes of a file, once it is decompressed [default: 16G]
    #[arg(long, value_name = "BYTES", value_parser = at_most(Limit::Size.ceiling()))]
    max_size: Option<u64>,
    /// The bytes of a line, or of a word where line breaks mean nothing [default: 16M]
    #[arg(long, value_name = "BYTES", value_parser = at_most(Limit::Line.ceiling()))]
    max_line: Option<u64>,
    /// How deep brackets nest [default: 64]
    #[arg(long, value_name = "N", value_parser = at_most(Limit::Nesting.ceiling()))]
    max_nesting: Option<u64>,
    /// The bytes that one compressed byte may give; gzip gets a tenth [default: 1000]
    #[arg(long, value_name = "N", value_parser = at_most(Limit::Expansion.ceiling()))]
    max_expansion: Option<u64>,
    /// The window of xz or zstd data [default: 128M]
    #[arg(long, value_name = "BYTES", value_parser = at_most(Limit::Window.ceiling()))]
    max_window: Option<u64>,
    /// The rows, columns, cities or other things that a header announces [default: 1e9]
    #[arg(long, value_name = "N", value_parser = at_most(Limit::Count.ceiling()))]
    max_count: Option<u64>,
    /// The numbers that a file implies without writing them [default: 1e7]
    #[arg(long, value_name = "N", value_parser = at_most(Limit::Implied.ceiling()))]
    max_implied: Option<u64>,
    /// The order of a matrix inequality [default: 200000]
    #[arg(long, value_name = "N", value_parser = at_most(Limit::Order.ceiling()))]
    max_order: Option<u64>,
    /// The scenarios of a stochastic program or of its sample [default: 1e8]
    #[arg(long, value_name = "N", value_parser = at_most(Limit::Scenarios.ceiling()))]
    max_scenarios: Option<u64>,
}

impl LimitArguments {
    /// The library's defaults, changed by the flags that were given.
    pub fn limits(&self) -> Limits {
        let given = [
            (Limit::Size, self.max_size),
            (Limit::Line, self.max_line),
            (Limit::Nesting, self.max_nesting),
            (Limit::Expansion, self.max_expansion),
            (Limit::Window, self.max_window),
            (Limit::Count, self.max_count),
            (Limit::Implied, self.max_implied),
            (Limit::Order, self.max_order),
            (Limit::Scenarios, self.max_scenarios),
        ];
        given
            .into_iter()
            .fold(Limits::default(), |limits, (limit, most)| most.map_or(limits, |most| limits.with(limit, most)))
    }
}

/// Parses a whole number up to `ceiling`, such as `1e9` or `1.5G`.
pub(crate) fn at_most(ceiling: u64) -> impl Fn(&str) -> Result<u64, String> + Clone + Send + Sync + 'static {
    move |text| {
        let text = text.to_ascii_uppercase();
        let scaled = (1..).zip(['K', 'M', 'G', 'T']).find_map(|(power, unit)| Some((text.strip_suffix(unit)?, power)));
        let (digits, power) = scaled.unwrap_or((text.as_str(), 0));
        match digits.parse::<f64>().map(|number| number * 1024f64.powi(power)) {
            Ok(number) if number > ceiling as f64 => Err(format!("it can be at most {ceiling}")),
            Ok(number) if number >= 0.0 && (power > 0 || number.fract() == 0.0) => Ok(number as u64),
            _ => Err("it must be a whole number, such as 5000, 1e9 or 4G".to_owned()),
        }
    }
}

pub(crate) fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| *seconds >= 0.0).ok_or("it must be a number of seconds, zero or more")
}
