//! A page as mdBook gets it.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use pulldown_cmark::{CodeBlockKind, Event, LinkType, Tag, TagEnd};

use super::links;
use crate::docs::page::Page;
use crate::docs::snippets::blocks::file_name;

/// The page with its formulas out of Markdown's reach, its links made for the site, and a caption on each file that
/// it shows. The source files that it links to are added to `sources`.
pub fn for_the_site(page: &Page, sources: &mut BTreeSet<String>) -> Result<String> {
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let (mut faults, mut open_links, mut is_in_code) = (Vec::new(), Vec::new(), false);
    let mut previous = (Event::SoftBreak, 0..0);
    for (event, range) in page.events() {
        match &event {
            Event::InlineMath(tex) => edits.push((range.clone(), span("math", tex))),
            Event::DisplayMath(tex) => edits.push((range.clone(), span("math display", tex))),
            Event::Text(text) if !is_in_code && text.contains('$') => {
                let is_escaped = text.rfind('$') == Some(0) && page.text[..range.start].ends_with('\\');
                if !is_escaped {
                    faults.push(format!("{}: a $ that is not part of a formula", page.place(range.start)));
                }
            }
            Event::Start(Tag::CodeBlock(kind)) => {
                is_in_code = true;
                if let CodeBlockKind::Fenced(label) = kind
                    && let Some(name) = file_name(label)
                {
                    edits.push((range.start..range.start, span("file-name", name) + "\n"));
                }
            }
            Event::End(TagEnd::CodeBlock) => is_in_code = false,
            Event::Start(Tag::Link { link_type, dest_url, .. } | Tag::Image { link_type, dest_url, .. }) => {
                open_links.push((*link_type, dest_url.clone()));
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                let (kind, link) = open_links.pop().context("a link ends that never began")?;
                let code = if let Event::Code(code) = &previous.0 { Some(&**code) } else { None };
                let has_text = previous.1 != range && !matches!(kind, LinkType::Autolink | LinkType::Email);
                match links::address(page, &link, code, sources) {
                    Ok(address) if has_text && address != *link => {
                        edits.push((previous.1.end..range.end, format!("](<{address}>)")))
                    }
                    Ok(_) => {}
                    Err(error) => faults.push(format!("{}: {error:#}", page.place(range.start))),
                }
            }
            _ => {}
        }
        previous = (event, range);
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));

    let mut text = page.text.clone();
    edits.sort_by_key(|(range, _)| range.start);
    for (range, replacement) in edits.into_iter().rev() {
        text.replace_range(range, &replacement);
    }
    Ok(text)
}

/// An element that holds exactly `text`: Markdown gives no meaning to a character that is written as an entity.
fn span(class: &str, text: &str) -> String {
    let entity = |c: char| if c.is_alphanumeric() || c == ' ' { c.to_string() } else { format!("&#{};", u32::from(c)) };
    format!("<span class=\"{class}\">{}</span>", text.chars().map(entity).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(path: &str, text: &str) -> Result<String> {
        for_the_site(&Page::of(path, text), &mut BTreeSet::new())
    }

    #[test]
    fn a_formula_comes_through_markdown_unchanged() {
        let tex = "\n\\{a_i * b_j * c\\} \\\\ <b> & [x](y)\n";
        let page = Page::of("docs/a.md", &rewritten("docs/a.md", &format!("$${tex}$$")).unwrap());
        let texts =
            page.events().filter_map(|(event, _)| if let Event::Text(text) = event { Some(text) } else { None });
        assert_eq!(texts.map(|text| text.to_string()).collect::<String>(), tex);
    }

    #[test]
    fn a_broken_formula_is_an_error_but_a_dollar_in_code_is_not() {
        assert!(rewritten("docs/a.md", "$$\na\n- b\n$$").is_err());
        let harmless = "`$a$` costs \\$5\n```sh\necho $a $b\n```\n";
        assert_eq!(rewritten("docs/a.md", harmless).unwrap(), harmless);
    }

    #[test]
    fn the_readme_is_the_first_page() {
        assert_eq!(rewritten("README.md", "[a *b*](docs/a.md#b)").unwrap(), "[a *b*](<a.md#b>)");
        assert_eq!(rewritten("docs/d/a.md", "[home](../../README.md)").unwrap(), "[home](<../index.md>)");
    }

    #[test]
    fn a_link_to_source_needs_its_file_and_its_item() {
        let link = |item: &str, file: &str| rewritten("docs/d/a.md", &format!("[`{item}`](../../xtask/src/{file})"));
        assert!(link("dispatch", "main.rs").unwrap().starts_with("[`dispatch`](<../source/xtask/src/main.rs.html#L"));
        assert!(link("main.rs", "main.rs").unwrap().ends_with("main.rs.html>)"));
        assert!(link("dispatcher", "main.rs").is_err());
        assert!(link("dispatch", "gone.rs").is_err());
    }
}
