//! Where a link that works on a git host leads in the site.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use pulldown_cmark::{Event, Tag};

use super::source;
use crate::docs::page::{Page, README};

/// The address in the site for a link on `page`. A file outside the manual is added to `sources`; if the link's text
/// is `code` that names an item, the address is that of the item's line.
pub fn address(page: &Page, link: &str, code: Option<&str>, sources: &mut BTreeSet<String>) -> Result<String> {
    if is_elsewhere(link) || link.starts_with('#') {
        return Ok(link.to_owned());
    }
    let (path, fragment) = link.split_at(link.find('#').unwrap_or(link.len()));
    let target = resolve(&page.path, path).with_context(|| format!("{link} leads out of the repository"))?;
    let to_root = "../".repeat(path_in_book(&page.path).matches('/').count());
    if target == README || target.starts_with("docs/") {
        return Ok(format!("{to_root}{}{fragment}", path_in_book(&target)));
    }
    let fragment = source::anchor(&target, code)?.unwrap_or_else(|| fragment.to_owned());
    let address = format!("{to_root}{}{fragment}", source::address(&target));
    sources.insert(target);
    Ok(address)
}

/// The README is the book's first page.
pub fn path_in_book(path: &str) -> &str {
    path.strip_prefix("docs/").unwrap_or("index.md")
}

/// The files that `page` links to.
pub fn targets(page: &Page) -> impl Iterator<Item = String> {
    page.events().filter_map(|(event, _)| match event {
        Event::Start(Tag::Link { dest_url, .. }) => resolve(&page.path, &dest_url),
        _ => None,
    })
}

fn is_elsewhere(link: &str) -> bool {
    link.split(['/', '#']).next().is_some_and(|first| first.contains(':'))
}

fn resolve(page: &str, link: &str) -> Option<String> {
    let mut path: Vec<&str> = page.split('/').collect();
    path.pop();
    for step in link.split('/') {
        match step {
            "." => {}
            ".." => _ = path.pop()?,
            name => path.push(name),
        }
    }
    Some(path.join("/"))
}
