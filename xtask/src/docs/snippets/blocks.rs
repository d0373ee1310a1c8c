//! What each block of code on a page is for.

use anyhow::{Context, Result, bail, ensure};
use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};

use crate::docs::page::Page;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Rust,
    Python,
    Shell,
    C,
}

/// A block that is run.
#[derive(Debug, PartialEq)]
pub struct Snippet {
    pub language: Language,
    /// The line of its opening fence.
    pub line: usize,
    pub code: String,
    /// What it must print, if the page says.
    pub output: Option<String>,
}

#[derive(Debug, Default)]
pub struct Blocks {
    pub snippets: Vec<Snippet>,
    /// The names and contents of the files that the page shows.
    pub files: Vec<(String, String)>,
}

impl Blocks {
    /// Fails on a block that would be neither run nor knowingly passed over.
    pub fn of(page: &Page) -> Result<Self> {
        let (mut blocks, mut follows_snippet) = (Self::default(), false);
        let mut events = page.events();
        while let Some((event, range)) = events.next() {
            let Event::Start(Tag::CodeBlock(kind)) = event else { continue };
            let mut code = String::new();
            for (event, _) in events.by_ref().take_while(|(event, _)| *event != Event::End(TagEnd::CodeBlock)) {
                if let Event::Text(text) = event {
                    code += &text;
                }
            }
            let label = if let CodeBlockKind::Fenced(label) = &kind { label } else { "" };
            let count = blocks.snippets.len();
            if !is_excused(&page.text[..range.start]) {
                let line = page.line_at(range.start);
                blocks.add(label, line, code, follows_snippet).with_context(|| page.place(range.start))?;
            }
            follows_snippet = blocks.snippets.len() > count;
        }
        Ok(blocks)
    }

    fn add(&mut self, label: &str, line: usize, code: String, follows_snippet: bool) -> Result<()> {
        if let Some(name) = file_name(label) {
            ensure!(!name.is_empty() && !name.contains(['/', '\\']), "\"{name}\" is not a plain file name");
            self.files.push((name.to_owned(), code));
            return Ok(());
        }
        let language = match label.split_whitespace().collect::<Vec<_>>()[..] {
            ["rust"] => Language::Rust,
            ["python"] => Language::Python,
            ["sh"] => Language::Shell,
            ["c"] => Language::C,
            ["text" | "json" | "toml"] => return Ok(()),
            ["text", "output"] => {
                let snippet = self.snippets.last_mut().filter(|_| follows_snippet);
                snippet.context("the block before this output is not run")?.output = Some(code);
                return Ok(());
            }
            _ => bail!("a block of unknown kind \"{label}\"; docs/development.md lists the kinds"),
        };
        self.snippets.push(Snippet { language, line, code, output: None });
        Ok(())
    }

    pub fn in_language(&self, language: Language) -> impl Iterator<Item = &Snippet> {
        self.snippets.iter().filter(move |snippet| snippet.language == language)
    }

    /// One source file of the snippets in `language`, in which each line has its number on the page. `fences` gives
    /// the lines that stand in place of a snippet's two fences.
    pub fn source(&self, language: Language, fences: impl Fn(&Snippet) -> [String; 2]) -> String {
        let mut source = String::new();
        for snippet in self.in_language(language) {
            let [opening, closing] = fences(snippet);
            source += &"\n".repeat(snippet.line - 1 - source.matches('\n').count());
            source += &format!("{opening}\n{}{closing}\n", snippet.code);
        }
        source
    }
}

/// The `NAME` of a block that is labelled `LANGUAGE file=NAME`.
pub fn file_name(label: &str) -> Option<&str> {
    label.split_once(" file=").map(|(_, name)| name)
}

/// Whether the text before a block ends in `<!-- not run: REASON -->`.
fn is_excused(before: &str) -> bool {
    let line = before.trim_end().lines().next_back().unwrap_or_default().trim_start();
    let reason = line.strip_prefix("<!-- not run:").and_then(|rest| rest.strip_suffix("-->"));
    reason.is_some_and(|reason| !reason.trim().is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks(text: &str) -> Result<Blocks> {
        Blocks::of(&Page::of("page.md", text))
    }

    #[test]
    fn an_output_belongs_to_the_snippet_before_it() {
        let found = blocks("```text file=a.lp\nend\n```\n```sh\nls\n```\nprints\n```text output\na.lp\n```\n").unwrap();
        assert_eq!(found.files, [("a.lp".into(), "end\n".into())]);
        let (code, output) = ("ls\n".into(), Some("a.lp\n".into()));
        assert_eq!(found.snippets, [Snippet { language: Language::Shell, line: 4, code, output }]);
    }

    #[test]
    fn no_block_is_passed_over_without_a_reason() {
        for text in [
            "```\nls\n```",
            "    ls",
            "```bash\nls\n```",
            "```rust,ignore\nf()\n```",
            "<!-- not run: -->\n```julia\nf()\n```",
            "```sh\nls\n```\n```text\n```\n```text output\n```",
            "```text file=../a\n```",
        ] {
            assert!(blocks(text).is_err(), "{text}");
        }
        assert_eq!(blocks("<!-- not run: needs Slurm -->\n```sh\nsrun\n```").unwrap().snippets, []);
    }

    #[test]
    fn a_source_keeps_the_lines_of_its_page() {
        let found = blocks("# Title\n```python\na\n```\n```sh\nb\n```\n```python\nc\n```\n").unwrap();
        assert_eq!(found.source(Language::Python, |_| ["<".into(), ">".into()]), "\n<\na\n>\n\n\n\n<\nc\n>\n");
    }
}
