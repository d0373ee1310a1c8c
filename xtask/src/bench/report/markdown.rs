//! Putting plain text into Markdown.

/// `text` on one line, with nothing in it that Markdown, HTML, a table or mdBook would act on.
pub fn escape(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let is_in_word = |place: usize| {
        let is_letter =
            |place: Option<usize>| place.and_then(|at| letters.get(at)).is_some_and(|c| c.is_alphanumeric());
        is_letter(place.checked_sub(1)) && is_letter(Some(place + 1))
    };
    let mut escaped = String::new();
    for (place, &letter) in letters.iter().enumerate() {
        match letter {
            '<' => escaped += "&lt;",
            '&' => escaped += "&amp;",
            '[' => escaped += "&#91;",
            '_' if is_in_word(place) => escaped.push(letter),
            '\\' | '`' | '*' | '_' | '|' | '$' | '~' | '{' | '}' | '#' => escaped.extend(['\\', letter]),
            _ if letter.is_control() => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// The names with commas between them, or "none".
pub fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_name_stays_text() {
        assert_eq!(escape("a|b\n<i>*[x](y)&"), "a\\|b &lt;i>\\*&#91;x](y)&amp;");
        assert_eq!(escape("{{#include x}} $y$"), "\\{\\{\\#include x\\}\\} \\$y\\$");
        assert_eq!(escape("_env_1200_"), "\\_env_1200\\_");
    }
}
