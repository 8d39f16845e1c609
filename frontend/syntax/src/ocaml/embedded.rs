//! Code that the tree of a file leaves out, parsed on demand.

use super::builder::EXTENSION;
use super::simplify::bracketed_length;
use super::token::{Kind, Token};
use super::{Tree, lexer, mentions, parse_tokens};
use crate::ast::{Expr, ExprKind, ItemKind, ModuleExpr, Unsupported};
use crate::nodes::NodeKind;
use crate::{FileId, Saved, Span};

/// `[@name code]` or `[@@name code]`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attribute {
    pub name: String,
    /// Where the last token before it starts, other attributes aside.
    pub after: u32,
    pub code: Expr,
}

impl Saved {
    /// The attributes of an OCaml file that name some value, in source order.
    pub fn parse_attributes(&self, file: FileId, text: &str) -> Vec<Attribute> {
        let Ok((raw, _)) = lexer::lex(file, text, self) else { return Vec::new() };
        let spellings = lexer::Spellings::of(&raw);
        let raw = spellings.apply(raw);
        let (mut rest, mut after, mut attributes) = (&raw[..], 0, Vec::new());
        while let [first, others @ ..] = rest {
            if first.kind != Kind::LeftAttribute {
                (rest, after) = (others, first.span.start);
                continue;
            }
            let Ok(length) = bracketed_length(rest) else { break };
            let named = name_and_payload(&rest[1..length - 1]);
            attributes.extend(named.and_then(|(name, payload)| {
                Some(Attribute { name, after, code: self.payload(text, payload)? })
            }));
            rest = &rest[length..];
        }
        attributes
    }

    /// The `(M : S)` of the expression `(module M : S)` at `span`.
    pub fn parse_package(&self, text: &str, span: Span) -> Option<ModuleExpr> {
        let (raw, _) = lexer::lex(span.file, text, self).ok()?;
        let spellings = lexer::Spellings::of(&raw);
        let mut tokens = spellings.apply(raw);
        tokens.retain(|token| span.contains(token.span));
        let [first, second, ..] = &mut tokens[..] else { return None };
        (first.kind, second.kind) = (Kind::Include, Kind::LeftParen);
        let tree = parse_tokens(span.file, text, self, &tokens, Kind::StartStructure).ok()?;
        let Tree::Structure(mut items) = tree else { return None };
        let ItemKind::Include(module) = items.pop()?.kind else { return None };
        Some(*module)
    }

    fn payload(&self, text: &str, tokens: &[Token]) -> Option<Expr> {
        let (values, modules) = mentions::names(tokens);
        values.first()?;
        let span = tokens.first()?.span.to(tokens.last()?.span);
        Some(match parse_tokens(span.file, text, self, tokens, Kind::StartExpression) {
            Ok(Tree::Expression(code)) => code,
            _ => {
                let code = Unsupported {
                    what: EXTENSION,
                    span,
                    values,
                    modules,
                    ..Unsupported::default()
                };
                ExprKind::unsupported(code).at(span)
            }
        })
    }
}

/// Splits what follows `[@`. A floating attribute belongs to no declaration, and gives `None`.
fn name_and_payload<'a, 't>(tokens: &'a [Token<'t>]) -> Option<(String, &'a [Token<'t>])> {
    let (name, mut payload) = match tokens.split_first()? {
        (Token { text: "@@", .. }, _) => return None,
        (Token { text: "@", .. }, rest) => rest.split_first()?,
        split => split,
    };
    while let [Token { kind: Kind::Dot, .. }, _, rest @ ..] = payload {
        payload = rest;
    }
    Some((name.text.to_owned(), payload))
}
