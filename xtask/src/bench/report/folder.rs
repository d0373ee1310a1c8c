//! A page on disk, with the parts that it is made from, so that one suite can be measured without the others.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::page::{self, Section};
use super::part::{ANNEX, Part};
use crate::bench::suites;
use crate::{files, workspace};

/// Holds `benchmarks.md`, and in `benchmarks/` the pictures, and for each suite its rows and its part of the page.
pub struct Folder {
    path: PathBuf,
    prose: PathBuf,
}

impl Folder {
    pub fn new(path: PathBuf) -> Self {
        Self { path, prose: workspace::root().join("xtask/report") }
    }

    /// Replaces the part of `suite` and writes the page. Returns the suite's rows and its goals.
    pub fn add(&self, suite: &'static str, part: &Part) -> Result<String> {
        for (name, svg) in &part.pictures {
            replace(&self.path.join(ANNEX).join(name), svg.as_ref().map_err(|error| anyhow!("{name}: {error}"))?)?;
        }
        replace(&self.file_of(suite), &(serde_json::to_string_pretty(part)? + "\n"))?;
        let data = page::data(&self.prose, suite, part)?;
        replace(&self.file_of(suite).with_extension("tsv"), &data)?;
        self.write_page()?;
        Ok(data + &page::goals(part))
    }

    pub fn write_page(&self) -> Result<()> {
        let file = self.path.join("benchmarks.md");
        let measured = suites::ALL.iter().filter(|suite| self.file_of(suite.name).exists());
        let sections = measured.map(|suite| self.section(suite.name)).collect::<Result<Vec<_>>>()?;
        ensure!(!sections.is_empty(), "{} holds no figures to write a page from", self.path.join(ANNEX).display());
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
        Ok((suite, read().with_context(|| format!("cannot read {}", file.display()))?))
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

    fn part_with(machine: &str, job: &str) -> Part {
        let mut part = Part::new(machine.into(), Vec::new());
        part.headline_of(job, "a rival", [1.0, 4.0].map(Bounded::exactly).into());
        part
    }

    fn page_of(parts: &[(&'static str, Part)]) -> String {
        let temporary = tempfile::tempdir().unwrap();
        let folder = Folder::new(temporary.path().into());
        parts.iter().for_each(|(suite, part)| drop(folder.add(suite, part).unwrap()));
        let page = fs::read_to_string(temporary.path().join("benchmarks.md")).unwrap();
        for link in page.split("](benchmarks/").skip(1).filter_map(|rest| rest.split(')').next()) {
            assert!(link.ends_with(".svg") || temporary.path().join(ANNEX).join(link).exists(), "{link}");
        }
        page
    }

    #[test]
    fn a_suite_replaces_only_its_own_part() {
        let runs = [("lp", "old", "first lp"), ("warm", "old", "first warm"), ("lp", "new", "second lp")];
        let page = page_of(&runs.map(|(suite, machine, text)| (suite, part_with(machine, text))));
        assert!(page.contains("second lp") && page.contains("first warm") && !page.contains("first lp"), "{page}");
        assert!(page.contains("- new.\n- old."), "{page}");
    }

    #[test]
    fn every_suite_has_prose() {
        let page = page_of(&suites::ALL.iter().map(|suite| (suite.name, part_with("m", "t"))).collect::<Vec<_>>());
        assert!(!page.contains("{{") && page.matches("2.00 |  1.00 | m ").count() == suites::ALL.len(), "{page}");
    }

    #[test]
    fn losses_reach_the_page_as_text_and_goals_do_not() {
        let mut part = part_with("m", "a|b");
        part.goal("swift", "no", false);
        let ratios = [("won", 2.0), ("<b>", 0.5), ("worst", 0.1), ("far ahead", 9.0)];
        part.compare("Race", "time", ratios.map(|(name, ratio)| (name.to_owned(), Bounded::exactly(ratio))).into());
        let page = page_of(&[("lp", part)]);
        assert!(page.contains("- **Race**: 2 of 4; at worst worst (0.100), &lt;b> (0.500)."), "{page}");
        assert!(page.contains("[a\\|b]") && !page.contains("swift"), "{page}");
    }

    #[test]
    fn a_page_is_not_replaced_by_one_without_figures() {
        let temporary = tempfile::tempdir().unwrap();
        assert!(Folder::new(temporary.path().into()).write_page().is_err());
        assert!(!temporary.path().join("benchmarks.md").exists());
    }
}
