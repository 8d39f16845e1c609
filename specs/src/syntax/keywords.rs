//! Which words of an item are keywords. Few are reserved, since a spec must be able to name any ML
//! value or constructor: `exists`, `inter`, `U`.

use catalyst_frontend::core::Literal;

use super::lexer::{Placed, Token};

pub const ITEM_KEYWORDS: &[&str] =
    &["relation", "primitive", "bag", "measure", "predicate", "assume", "safe", "module"];
const RESERVED: &[&str] = &["if", "then", "else", "in", "as", "forall"];
const INFIX: &[&str] = &["U", "X", "C", "inter", "div", "mod", "is"];

/// Takes the tokens of one item.
pub fn mark(tokens: &[Placed]) -> Vec<Placed> {
    let mut marker = Marker { done: Vec::with_capacity(tokens.len()), ..Marker::default() };
    let mut rest = tokens;
    while let [(start, token, end), after @ ..] = rest {
        let mut placed = (*start, marker.classify(token, *start, after), *end);
        rest = after;
        if placed.1 == Token::Fixed("C")
            && let [(next, Token::Fixed("="), next_end), after @ ..] = rest
            && next == end
        {
            (placed, rest) = ((*start, Token::Fixed("C="), *next_end), after);
        }
        marker.push(placed);
    }
    marker.done
}

/// The keyword that these tokens start with, unless it is the name that a spec is for.
pub fn leading_keyword(tokens: &[Placed]) -> Option<&'static str> {
    match tokens {
        [_, (_, Token::Fixed(":" | "."), _), ..] => None,
        [(_, Token::Name(word), _), ..] => among(ITEM_KEYWORDS, word),
        _ => None,
    }
}

#[derive(Default)]
struct Marker {
    done: Vec<Placed>,
    depth: usize,
    /// Whether the first `:` or `=` has been passed.
    in_body: bool,
    /// The bracket depth of each quantifier or `\` that still lacks its dot.
    binders: Vec<usize>,
}

impl Marker {
    fn classify(&self, token: &Token, start: u32, after: &[Placed]) -> Token {
        match token {
            Token::Name(word) => self.keyword(word, after).map_or(token.clone(), Token::Fixed),
            Token::Fixed(".") if self.ends_binder(start, after) => Token::Fixed(". "),
            Token::Literal(Literal::Int(index)) if self.previous() == Some(&Token::Fixed(".")) => {
                Token::Name(index.to_string().into())
            }
            _ => token.clone(),
        }
    }

    fn keyword(&self, word: &str, after: &[Placed]) -> Option<&'static str> {
        if matches!(after, [(_, Token::Fixed(":"), _), ..]) {
            return None;
        }
        let previous = self.previous();
        if !self.in_body {
            let may_lead = matches!(previous, None | Some(Token::Fixed("primitive")))
                || matches!((previous, word), (Some(Token::Fixed(")")), "assume" | "safe"));
            let is_path = matches!(after, [(_, Token::Fixed("."), _), ..]);
            return among(if may_lead && !is_path { ITEM_KEYWORDS } else { &["as"] }, word);
        }
        let after_operand = matches!(
            previous,
            Some(Token::Name(_) | Token::Literal(_) | Token::Fixed(")" | "]" | "}"))
        );
        match word {
            "andalso" if after_operand => Some("/\\"),
            "orelse" if after_operand => Some("\\/"),
            "exists" => starts_binder(after).then_some("exists"),
            // In `v = not b` it is a function.
            "not" => (!matches!(previous, Some(Token::Fixed("=" | "<>" | "~>")))
                || self.is_at_defining_sign())
            .then_some("not"),
            _ => among(RESERVED, word).or(among(INFIX, word).filter(|_| after_operand)),
        }
    }

    /// Whether the last token is the `=` that follows a definition's head or a case's pattern.
    fn is_at_defining_sign(&self) -> bool {
        let earlier = self.done.iter().rev().skip(1).map(|placed| &placed.1);
        let mut depth = 0isize;
        for token in earlier {
            match token {
                Token::Fixed(")" | "]" | "}") => depth += 1,
                Token::Fixed("(" | "[" | "{") => depth -= 1,
                Token::Fixed("|") if depth == 0 => break,
                Token::Fixed("=") if depth == 0 => return false,
                _ => {}
            }
        }
        self.depth == 0
    }

    /// In `forall x in q.front`, the dot selects a field and the quantifier's is still to come.
    fn ends_binder(&self, start: u32, after: &[Placed]) -> bool {
        let selects = match (&self.done[..], after) {
            ([.., (_, Token::Fixed("\\"), _), _], _) => false,
            ([.., (_, Token::Name(_), end)], [(next, Token::Name(_), _), ..]) => {
                *end == start && *next == start + 1
            }
            _ => false,
        };
        self.binders.last() == Some(&self.depth) && !selects
    }

    fn push(&mut self, placed: Placed) {
        match placed.1 {
            Token::Fixed("(" | "[" | "{") => self.depth += 1,
            Token::Fixed(")" | "]" | "}") => self.depth = self.depth.saturating_sub(1),
            Token::Fixed(":" | "=") if self.depth == 0 => self.in_body = true,
            Token::Fixed("instantiation") => self.in_body = true,
            Token::Fixed("forall" | "exists" | "\\") => self.binders.push(self.depth),
            Token::Fixed(". ") => drop(self.binders.pop()),
            _ => {}
        }
        self.done.push(placed);
    }

    fn previous(&self) -> Option<&Token> {
        self.done.last().map(|placed| &placed.1)
    }
}

/// Whether these tokens are a binder and then `in` or a dot.
fn starts_binder(tokens: &[Placed]) -> bool {
    let mut depth = 0;
    for (index, (_, token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Fixed("(") => depth += 1,
            Token::Fixed(")") if depth > 0 => depth -= 1,
            Token::Fixed(",") if depth > 0 => {}
            Token::Name(_) => {}
            _ => return false,
        }
        if depth == 0 {
            return match tokens.get(index + 1) {
                Some((_, Token::Name(word), _)) => &**word == "in",
                next => next.is_some_and(|placed| placed.1 == Token::Fixed(".")),
            };
        }
    }
    false
}

fn among(words: &[&'static str], word: &str) -> Option<&'static str> {
    words.iter().copied().find(|known| *known == word)
}
