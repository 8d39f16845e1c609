//! Text that knows how tightly it binds.

/// The levels of the grammar, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Iff,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Cons,
    Sum,
    Product,
    Signed,
    Call,
    Atom,
}

pub struct Text {
    pub text: String,
    level: Level,
    /// Whether it ends in a form that reaches as far right as it can.
    reaches: bool,
}

impl Text {
    pub fn new(text: String, level: Level) -> Text {
        Text { text, level, reaches: false }
    }

    pub fn atom(text: impl Into<String>) -> Text {
        Text::new(text.into(), Level::Atom)
    }

    pub fn reaching(text: String) -> Text {
        Text { text, level: Level::Signed, reaches: true }
    }

    pub fn infix(left: Text, symbol: &str, level: Level, right: Text) -> Text {
        let (before, after) = match level {
            Level::Iff => (Level::Implies, Level::Implies),
            Level::Implies => (Level::Or, level),
            Level::Compare => (Level::Cons, Level::Cons),
            Level::Cons => (Level::Sum, level),
            Level::Sum => (level, Level::Product),
            Level::Product => (level, Level::Signed),
            _ => (level, level),
        };
        Text { level, ..right.prefixed(&format!("{} {symbol} ", left.left(before)), after) }
    }

    /// `prefix`, then this text as an operand at `level`.
    pub fn prefixed(self, prefix: &str, level: Level) -> Text {
        if self.level < level {
            return Text::new(format!("{prefix}({})", self.text), level);
        }
        Text { text: format!("{prefix}{}", self.text), level, reaches: self.reaches }
    }

    pub fn at(self, level: Level) -> Text {
        Text { level, ..self }
    }

    /// As an operand at `level` that something follows.
    pub fn left(self, level: Level) -> String {
        if self.level < level || self.reaches { format!("({})", self.text) } else { self.text }
    }
}

pub fn commas<T>(parts: &[T], show: impl FnMut(&T) -> String) -> String {
    parts.iter().map(show).collect::<Vec<_>>().join(", ")
}
