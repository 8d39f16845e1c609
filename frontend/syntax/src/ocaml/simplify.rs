//! Rewrites the lexer's tokens so that a small LR(1) grammar can take them.
//!
//! Attributes and trailing semicolons go. Anything bracketed that is outside the subset, and a
//! whole class definition, becomes one token. Pairs that need two tokens of lookahead are joined.

use super::errors::unclosed;
use super::token::{Kind, Kind::*, Token};
use crate::nodes::too_deep;
use crate::{Diagnostic, MAX_NESTING};

#[derive(Default)]
pub struct Simplified<'t> {
    pub tokens: Vec<Token<'t>>,
    /// Where each keyword that had a `%extension` starts, in order.
    pub extended: Vec<u32>,
    /// Where each token that had a `[@@deriving]` after it starts, in order.
    pub derived: Vec<u32>,
}

pub fn simplify<'t>(source: &'t str, raw: &[Token<'t>]) -> Result<Simplified<'t>, Diagnostic> {
    let mut result = without_annotations(raw)?;
    let mut rest = &result.tokens[..];
    let mut tokens: Vec<Token> = Vec::with_capacity(rest.len());
    let mut depth = 0_usize;
    while let [first, after @ ..] = rest {
        if first.kind == Semi && after.first().is_none_or(|next| ends_sequence(next.kind)) {
            rest = after;
            continue;
        }
        let (length, kind, text) = join(source, tokens.last().map(|last| last.kind), rest)?;
        if length == 1 && kind.closer().is_some() {
            depth += 1;
            if depth > MAX_NESTING {
                return Err(too_deep(first.span));
            }
        } else if kind.is_closer() {
            depth = depth.saturating_sub(1);
        }
        tokens.push(Token { kind, text, span: first.span.to(rest[length - 1].span), ..*first });
        rest = &rest[length..];
    }
    result.tokens = tokens;
    Ok(result)
}

/// Drops attributes, and the `%name` after a keyword.
fn without_annotations<'t>(mut rest: &[Token<'t>]) -> Result<Simplified<'t>, Diagnostic> {
    let mut result = Simplified { tokens: Vec::with_capacity(rest.len()), ..Simplified::default() };
    let mut after_attribute = false;
    while let [first, after @ ..] = rest {
        let previous = result.tokens.last();
        if first.kind == LeftAttribute {
            if after.iter().take(2).any(|word| word.text.starts_with("deriving")) {
                result.derived.extend(previous.map(|it| it.span.start));
            }
            rest = &rest[bracketed_length(rest)?..];
            after_attribute = true;
        } else if first.text == "%"
            && !after.is_empty()
            && let Some(keyword) = previous.filter(|it| takes_extension(it))
        {
            result.extended.push(keyword.span.start);
            rest = &after[1..];
            while let [Token { kind: Dot, .. }, _, more @ ..] = rest {
                rest = more;
            }
        } else {
            result.tokens.push(Token { after_attribute, ..*first });
            after_attribute = false;
            rest = after;
        }
    }
    Ok(result)
}

/// How many tokens at the start of `rest` make the next one, and its kind and text.
fn join<'t>(
    source: &'t str,
    previous: Option<Kind>,
    rest: &[Token<'t>],
) -> Result<(usize, Kind, &'t str), Diagnostic> {
    let kind = |index: usize| rest.get(index).map(|token| token.kind);
    let text = rest[0].text;
    let whole = |kind| Ok((bracketed_length(rest)?, kind, text));
    Ok(match (rest[0].kind, kind(1)) {
        (Upper, Some(Dot)) => (2, Qualifier, text),
        (Quote, Some(Lower | Upper)) => (2, TypeVariable, rest[1].text),
        (LeftBracket, Some(RightBracket)) => (2, Constructor, "[]"),
        (LeftParen, Some(RightParen)) => (2, Unit, "()"),
        (LeftParen, Some(Module)) if kind(2) != Some(Type) => return whole(Package),
        (LeftParen, Some(Val)) => return whole(Unpack),
        (LeftParen, Some(ColonColon)) if kind(2) == Some(RightParen) => (3, Upper, "::"),
        (LeftParen, Some(inner)) if inner.is_operator() && kind(2) == Some(RightParen) => {
            (3, Lower, rest[1].text)
        }
        (LeftParen, Some(DotOperator)) => {
            let length = bracketed_length(rest)?;
            (length, Lower, &source[rest[1].span.to(rest[length - 2].span).range()])
        }
        (LeftExtension, _) => return whole(Extension),
        (LeftItemExtension, _) => return whole(ItemExtension),
        (LeftVariant, _) => return whole(Variant),
        (Object | LeftOverride, _) => return whole(Object),
        (Class, _) => (class_length(rest)?, Class, text),
        (Let, Some(Module | Open | Exception | Type | External | Class | ItemExtension)) => {
            (1, LetItem, text)
        }
        (And, Some(Type | Module)) => (1, AndConstraint, text),
        // Before OCaml 5.3 this is a variable, but then no pattern can follow it.
        (Lower, Some(Upper | Lower | LeftParen | Underscore))
            if text == "effect" && matches!(previous, Some(Bar | With)) =>
        {
            (1, Effect, text)
        }
        (kind, _) => (1, kind, text),
    })
}

/// The number of tokens from the opening one that starts `tokens` to its partner.
pub fn bracketed_length(tokens: &[Token]) -> Result<usize, Diagnostic> {
    let mut open: Vec<Token> = vec![];
    for (index, token) in tokens.iter().enumerate() {
        // The name of an attribute or an extension may be a keyword, as in `[@@@end]`.
        let in_brackets = open.last().is_some_and(|it| it.kind.closer() == Some(RightBracket));
        if in_brackets && token.text.starts_with(char::is_alphabetic) {
            continue;
        }
        if token.kind.closer().is_some() {
            open.push(*token);
        } else if token.kind.is_closer()
            && let Some(opener) = open.pop()
        {
            if opener.kind.closer() != Some(token.kind) {
                return Err(unclosed(opener, Some(*token)));
            }
            if open.is_empty() {
                return Ok(index + 1);
            }
        }
    }
    Err(unclosed(open.pop().unwrap_or(tokens[0]), None))
}

/// The number of tokens in the class definition that starts `tokens`.
fn class_length(tokens: &[Token]) -> Result<usize, Diagnostic> {
    let mut length = 1;
    let mut open_lets = 0_usize;
    while let Some(token) = tokens.get(length) {
        let previous = tokens[length - 1].kind;
        match token.kind {
            LeftItemExtension => break,
            kind if kind.closer().is_some() => length += bracketed_length(&tokens[length..])? - 1,
            kind if kind.is_closer() => break,
            Let | LetOperator
                if open_lets > 0 || matches!(previous, Equal | Arrow | In | Colon) =>
            {
                open_lets += 1;
            }
            In if open_lets > 0 => open_lets -= 1,
            _ if open_lets > 0 || previous == Class => {}
            kind if matches!(kind, Let | In | SemiSemi) || starts_item(kind) => break,
            _ => {}
        }
        length += 1;
    }
    Ok(length)
}

/// `let` is left out, since it can start an expression too.
#[rustfmt::skip]
fn starts_item(kind: Kind) -> bool {
    matches!(
        kind,
        Type | Module | Open | Include | Exception | External | Class | Val | ItemExtension
            | LeftItemExtension
    )
}

/// Whether a `;` before this token separates nothing.
#[rustfmt::skip]
fn ends_sequence(next: Kind) -> bool {
    next.is_closer() || starts_item(next) || matches!(
        next,
        In | And | AndOperator | Bar | With | Then | Else | Do | To | Downto | SemiSemi | Arrow
            | Colon | Coerce | Greater
    )
}

#[rustfmt::skip]
fn takes_extension(token: &Token) -> bool {
    token.text == "!" || matches!(
        token.kind,
        Let | Match | Try | If | Fun | Function | Begin | While | For | Assert | Lazy | New | Semi
            | Object | Module | Type | Open | Include | Exception | External | Class | Val
    )
}
