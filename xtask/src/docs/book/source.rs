//! The source files that the manual links to, as pages of the site.

use std::fs;

use anyhow::{Context, Result};

use crate::workspace;

const DEFINING_WORDS: [&str; 10] = ["fn", "struct", "enum", "trait", "type", "const", "static", "mod", "def", "class"];

/// The file's page, from the root of the site.
pub fn address(path: &str) -> String {
    format!("source/{path}.html")
}

/// The anchor of the line that defines `item`, or `None` if that is absent or only names the file.
pub fn anchor(path: &str, item: Option<&str>) -> Result<Option<String>> {
    let text = read(path)?;
    let Some(item) = item.filter(|item| !path.ends_with(&format!("/{item}")) && path != *item) else { return Ok(None) };
    let index = definition(&text, item).with_context(|| format!("{path} does not define `{item}`"))?;
    Ok(Some(format!("#L{}", index + 1)))
}

pub fn page(path: &str) -> Result<String> {
    let line = |(number, line)| format!("<span id=\"L{number}\">{}</span>\n", escape(line));
    let lines: String = (1..).zip(read(path)?.lines()).map(line).collect();
    let (title, root) = (escape(path), "../".repeat(address(path).matches('/').count()));
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n\
         <style>{}</style>\n<h1><a href=\"{root}index.html\">cutplane</a> / {title}</h1>\n<pre>{lines}</pre>\n</html>\n",
        include_str!("source.css")
    ))
}

fn read(path: &str) -> Result<String> {
    fs::read_to_string(workspace::root().join(path)).with_context(|| format!("cannot read {path}"))
}

/// The index of the line that defines `name`, or `Owner::name` within a definition or an `impl` of the owner.
fn definition(text: &str, item: &str) -> Option<usize> {
    let mut segments = item.trim_end_matches("()").rsplit("::");
    let (name, owner) = (segments.next()?, segments.next().filter(|owner| owner.starts_with(char::is_uppercase)));
    let mut is_in_scope = owner.is_none();
    text.lines().position(|line| {
        let code = line.split("//").next().unwrap_or_default();
        let words: Vec<&str> =
            code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|w| !w.is_empty()).collect();
        let defines = words.windows(2).any(|pair| DEFINING_WORDS.contains(&pair[0]) && pair[1] == name);
        let Some(owner) = owner else { return defines };
        if code.starts_with(char::is_alphabetic) && !code.starts_with("where") {
            is_in_scope = words.contains(&owner);
            return false;
        }
        let is_member = code.starts_with("    ") && !code.starts_with("     ");
        let is_field_or_variant = is_member && words.iter().find(|word| **word != "pub") == Some(&name);
        is_in_scope && (defines || is_field_or_variant)
    })
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "\
// fn gone
pub struct Ball {
    pub radius: f64,
}
impl Ball {
    pub fn new() -> Self { gone() }
}
impl Shape for Cube {
    fn new() -> Self {}
    fn side(&self) {}
}";

    #[test]
    fn an_item_is_found_under_its_own_owner() {
        for (item, index) in [("Ball", 1), ("Ball::radius", 2), ("new()", 5), ("Cube::new", 8), ("shapes::side", 9)] {
            assert_eq!(definition(TEXT, item), Some(index), "{item}");
        }
        for item in ["gone", "Bal", "Ball::side", "Cone::new"] {
            assert_eq!(definition(TEXT, item), None, "{item}");
        }
    }

    #[test]
    fn source_stays_text() {
        assert!(page("xtask/src/workspace.rs").unwrap().contains("-&gt; Result&lt;PathBuf&gt;"));
    }
}
