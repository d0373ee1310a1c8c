//! A page on disk, with the parts that it is made from, so that one suite can be measured without the others.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::page::{self, Section};
use super::part::{ANNEX, Part};
use crate::bench::suites;
use crate::{files, workspace};

/// Holds `benchmarks.md`, and in `benchmarks/` the pictures and a JSON file for each suite.
pub struct Folder {
    path: PathBuf,
    prose: PathBuf,
}

impl Folder {
    pub fn new(path: PathBuf) -> Self {
        Self { path, prose: workspace::root().join("xtask/report") }
    }

    /// Replaces the part of `suite` and writes the page. Returns the suite's section and its goals.
    pub fn add(&self, suite: &'static str, part: &Part) -> Result<String> {
        for (name, svg) in &part.pictures {
            replace(&self.path.join(ANNEX).join(name), svg.as_ref().map_err(|error| anyhow!("{name}: {error}"))?)?;
        }
        replace(&self.file_of(suite), &(serde_json::to_string_pretty(part)? + "\n"))?;
        self.write_page()?;
        let sections = [self.section(suite)?];
        Ok(format!("{}\n\n{}", sections[0].markdown(), page::goals(&sections)))
    }

    pub fn write_page(&self) -> Result<()> {
        let file = self.path.join("benchmarks.md");
        let is_measured = suites::ALL.iter().any(|suite| self.file_of(suite.name).exists());
        ensure!(is_measured, "{} holds no figures to write a page from", self.path.join(ANNEX).display());
        let sections = suites::ALL.iter().map(|suite| self.section(suite.name)).collect::<Result<Vec<_>>>()?;
        replace(&file, &page::assemble(&self.prose, &sections)?)?;
        eprintln!("Wrote {}.", file.display());
        Ok(())
    }

    fn file_of(&self, suite: &str) -> PathBuf {
        self.path.join(ANNEX).join(format!("{suite}.json"))
    }

    fn section(&self, suite: &'static str) -> Result<Section> {
        let file = self.file_of(suite);
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(&file)?)?);
        let part = file.exists().then(read).transpose().with_context(|| format!("cannot read {}", file.display()))?;
        Section::read(&self.prose, suite, part)
    }
}

/// Writes `file` whole or not at all.
fn replace(file: &Path, text: &str) -> Result<()> {
    let unfinished = file.with_extension("unfinished");
    files::write(&unfinished, text)?;
    fs::rename(&unfinished, file).with_context(|| format!("cannot write {}", file.display()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::bounded::Bounded;
    use crate::bench::case::Case;
    use crate::bench::group::Group;

    fn part_with(machine: &str, text: &str) -> Part {
        let mut part = Part::new(machine.into(), Vec::new());
        part.text(text);
        part
    }

    fn page_of(parts: &[(&'static str, Part)]) -> String {
        let temporary = tempfile::tempdir().unwrap();
        let folder = Folder::new(temporary.path().into());
        parts.iter().for_each(|(suite, part)| drop(folder.add(suite, part).unwrap()));
        let page = fs::read_to_string(temporary.path().join("benchmarks.md")).unwrap();
        for link in page.split("](benchmarks/").skip(1) {
            assert!(temporary.path().join(ANNEX).join(link.split(')').next().unwrap()).exists(), "{link}");
        }
        page
    }

    #[test]
    fn a_suite_replaces_only_its_own_part() {
        let runs = [("lp", "old", "first lp"), ("warm", "old", "first warm"), ("lp", "new", "second lp")];
        let page = page_of(&runs.map(|(suite, machine, text)| (suite, part_with(machine, text))));
        assert!(page.contains("second lp") && page.contains("first warm") && !page.contains("first lp"), "{page}");
        assert!(page.contains("- new, in `lp`.\n- old, in `warm`."), "{page}");
        assert!(page.contains("Not measured: run `cargo xtask bench netlib`."), "{page}");
    }

    #[test]
    fn every_suite_has_prose_and_every_link_to_a_heading_finds_one() {
        let page = page_of(&suites::ALL.iter().map(|suite| (suite.name, part_with("m", "t"))).collect::<Vec<_>>());
        assert!(!page.contains("{{") && !page.contains("Not measured"), "{page}");
        let headings = page.lines().filter_map(|line| line.strip_prefix("##"));
        let anchors: Vec<_> = headings.map(|h| super::super::markdown::anchor(h.trim_matches(['#', ' ']))).collect();
        for link in page.split("](#").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            assert!(anchors.iter().any(|anchor| anchor == link), "{link}");
        }
    }

    #[test]
    fn goals_gaps_and_losses_reach_the_top_of_the_page_as_text() {
        let mut part = part_with("m", "t");
        part.goal("fast", "a|b", false);
        part.goal("right", "all", true);
        part.lacks("No <peer>.");
        let ratios = [("won", 2.0), ("<b>", 0.5), ("worst", 0.1), ("far ahead", 9.0)];
        part.compare("Race", "time", ratios.map(|(name, ratio)| (name.to_owned(), Bounded::exactly(ratio))).into());
        let cases = Group::new("all", [Case::measured("a", serde_json::json!({ "time": 1 }))]);
        part.profile("race", "time", &cases, &["cutplane"; 2], "time");
        let page = page_of(&[("lp", part)]);
        for expected in [
            "Of 2 goals: 1 met, 1 missed.",
            "| a\\|b     | **missed** |",
            "- **Race**: 2 of 4. worst (0.100), &lt;b> (0.500).",
            "The worst ratios of time: worst (0.100), &lt;b> (0.500), won (2.00).",
            "> **Incomplete.** No &lt;peer>.",
            "](benchmarks/race.svg)",
        ] {
            assert!(page.contains(expected), "{expected} is not in {page}");
        }
    }

    #[test]
    fn a_page_is_not_replaced_by_one_without_figures() {
        let temporary = tempfile::tempdir().unwrap();
        assert!(Folder::new(temporary.path().into()).write_page().is_err());
        assert!(!temporary.path().join("benchmarks.md").exists());
    }
}
