//! What each kind of message means. The text is the manual's own page.

const PAGE: &str = include_str!("../docs/messages.md");

pub struct Explanation {
    pub code: &'static str,
    /// Markdown, whose first paragraph is a summary.
    pub text: &'static str,
}

pub fn all() -> impl Iterator<Item = Explanation> {
    PAGE.split("\n### ").skip(1).filter_map(|section| {
        let (code, text) = section.split("\n## ").next()?.split_once('\n')?;
        Some(Explanation { code: code.trim(), text: text.trim() })
    })
}

pub fn find(code: &str) -> Option<Explanation> {
    all().find(|explanation| explanation.code == code)
}

impl Explanation {
    /// The first sentence.
    pub fn summary(&self) -> String {
        let text = self.text.split("\n\n").next().unwrap_or_default().replace('\n', " ");
        text.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
    }
}
