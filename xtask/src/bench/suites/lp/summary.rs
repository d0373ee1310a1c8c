//! The goals, the profile and the tables of the comparison.

use super::PEERS;
use super::comparison::{self, Comparison, TOLERANCE};
use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Profile, Table, Verdict, escape, figure, listed, or_absent};
use crate::bench::statistics::geometric_mean;

/// Below this time of the rival's, a ratio says more about overheads than about methods.
const NOTABLE_SECONDS: f64 = 0.1;

type Ratios = Vec<(String, Bounded)>;

pub fn report(comparisons: &[Comparison], part: &mut Part) {
    let (large, others): (Vec<_>, Vec<_>) = comparisons.iter().partition(|row| row.large_shape().is_some());
    let is_notable = |row: &&Comparison| row.rival().is_none_or(|rival| rival.seconds().value > NOTABLE_SECONDS);
    let (notable, quick): (Vec<_>, Vec<_>) = others.iter().copied().partition(is_notable);
    let ratios = |rows: &[&Comparison]| -> Ratios {
        rows.iter().filter_map(|row| Some((row.instance.name.clone(), row.ratio()?))).collect()
    };
    let origin = if others.iter().all(|row| row.instance.collection.is_some()) { "public" } else { "generated" };
    let groups = [
        (format!("{origin}, where the rival takes over {NOTABLE_SECONDS} s"), ratios(&notable)),
        (format!("{origin}, where it takes less"), ratios(&quick)),
        ("generated, with a million columns".to_owned(), ratios(&large)),
    ];
    let mut table = Table::new(&["instances", "count", "cutplane is first on", "geometric mean ratio", "worst"]);
    for (title, ratios) in groups.iter().filter(|(_, ratios)| !ratios.is_empty()) {
        let (count, wins) = (ratios.len().to_string(), wins(ratios).to_string());
        table.push([title.clone(), count, wins, or_absent(mean(ratios)), or_absent(worst(ratios).map(|row| row.1))]);
    }
    part.table(&table);
    part.profile("wide-lps", &format!("Time on the {origin} wide LPs"), &profile(&others));
    part.table(&comparison::table(notable.iter().chain(&large).copied()));
    part.folded(&format!("Where the rival takes under {NOTABLE_SECONDS} s"), &comparison::table(quick));
    let all = [ratios(&others), ratios(&large)].concat();
    part.compare("Wide LPs against Clp and HiGHS", "the rival's time to cutplane's", &all);
    speed_goals(&groups[0].1, &groups[2].1, &all, part);
    accuracy_goals(comparisons, part);
}

fn mean(ratios: &Ratios) -> Option<Bounded> {
    Bounded::mean(ratios.iter().map(|row| row.1))
}

fn worst(ratios: &Ratios) -> Option<&(String, Bounded)> {
    ratios.iter().min_by(|a, b| a.1.value.total_cmp(&b.1.value))
}

fn wins(ratios: &Ratios) -> usize {
    ratios.iter().filter(|row| row.1.value >= 1.0).count()
}

fn profile(rows: &[&Comparison]) -> Profile {
    let ours = ("cutplane".to_owned(), rows.iter().map(|row| row.seconds()).collect());
    let entered = PEERS.iter().enumerate().filter(|&(place, _)| rows.iter().any(|row| row.bests[place].is_some()));
    let theirs = entered.map(|(place, name)| {
        let seconds = |row: &&Comparison| Some(row.bests[place].as_ref()?.answer()?.seconds);
        (format!("{name}, at its best"), rows.iter().map(seconds).collect())
    });
    Profile::new([ours].into_iter().chain(theirs).collect())
}

fn speed_goals(notable: &Ratios, large: &Ratios, all: &Ratios, part: &mut Part) {
    if let Some((mean, (name, least))) = mean(notable).zip(worst(notable)) {
        let claim = format!("3× the rival's speed in the geometric mean, where it takes over {NOTABLE_SECONDS} s");
        let measured = format!("{mean}× over {} instances", notable.len());
        part.goal(claim, &measured, Verdict::reaching(mean, 3.0));
        part.goal("10× on the same instances", format!("{mean}×"), Verdict::reaching(mean, 10.0));
        let verdict = Verdict::all_reaching(notable.iter().map(|row| row.1), 1.0 / 1.5);
        part.goal("On none of them over 1.5× slower: no ratio under 0.667", format!("{least} ({name})"), verdict);
    }
    if !all.is_empty() {
        let verdict = Verdict::all_reaching(all.iter().map(|row| row.1), 1.0);
        part.goal("First on every instance, the quick ones too", format!("{} of {}", wins(all), all.len()), verdict);
    }
    if let Some(mean) = mean(large) {
        part.goal("5× on the million-column shapes", format!("{mean}×"), Verdict::reaching(mean, 5.0));
    }
}

fn accuracy_goals(comparisons: &[Comparison], part: &mut Part) {
    let names = |keep: fn(&Comparison) -> bool| -> Vec<&str> {
        comparisons.iter().filter(|row| keep(row)).map(|row| row.instance.name.as_str()).collect()
    };
    let missed = names(|row| row.seconds().is_none());
    let unconfirmed = names(|row| row.seconds().is_some() && row.reference.is_none());
    if !missed.is_empty() {
        part.text(&format!("**Missed, and left out of the means: {}.**", escape(&listed(&missed))));
    }
    if !unconfirmed.is_empty() {
        let list = escape(&listed(&unconfirmed));
        part.text(&format!("These optima rest on cutplane's own check, for want of a peer's: {list}."));
    }
    let judged = comparisons.len() - unconfirmed.len();
    if judged > 0 {
        let measured = format!("{} of {judged}", judged - missed.len());
        part.goal(format!("Every known optimum right to {TOLERANCE:e}"), measured, Verdict::of(missed.is_empty()));
    }
    let solved = comparisons.iter().filter(|row| row.instance.collection == Some("orlib") && row.seconds().is_some());
    if let Some(mean) = geometric_mean(solved.map(|row| row.ours.factorizations.max(1) as f64)) {
        let claim = "At most 25 factorisations on OR-Library, in the geometric mean";
        part.goal(claim, figure(mean), Verdict::of(mean <= 25.0));
    }
}
