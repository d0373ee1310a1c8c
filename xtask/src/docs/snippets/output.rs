//! Comparing what a snippet prints with what its page shows.

/// Whether `printed` is `shown`, in which `…` stands for any text. Blanks at the ends of lines do not count.
pub fn matches(shown: &str, printed: &str) -> bool {
    let tidy = |text: &str| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    let (shown, printed) = (tidy(shown), tidy(printed));
    let mut pieces = shown.split('…');
    let Some(rest) = printed.strip_prefix(pieces.next().unwrap_or_default()) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)).is_some_and(|rest| rest.ends_with(last))
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn only_an_ellipsis_excuses_a_difference() {
        assert!(matches("optimal 2\n", "optimal 2  \n\n"));
        assert!(matches("gap …\ncalls 3\n…", "gap 1e-9\ncalls 3\ntime 1\ndone"));
        assert!(!matches("optimal 2", "optimal 2.5"));
        assert!(!matches("optimal 2", "not optimal 2"));
        assert!(!matches("a…b…c", "a c b"));
        assert!(!matches("ab…bc", "abc"));
    }
}
