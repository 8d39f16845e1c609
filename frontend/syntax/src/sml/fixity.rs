//! Applies `infix`, `infixr`, `nonfix` and `op` to the tokens, and groups infix phrases.

use std::collections::HashMap;

use super::token::{Fixity, Kind, Token};
use crate::nodes::too_deep;
use crate::{Diagnostic, MAX_NESTING};

/// The Basis's infix identifiers: their level, whether they group to the right, and their names.
const BASIS: &[(u8, bool, &[&str])] = &[
    (7, false, &["*", "/", "div", "mod"]),
    (6, false, &["+", "-", "^"]),
    (5, true, &["::", "@"]),
    (4, false, &["=", "<>", "<", ">", "<=", ">="]),
    (3, false, &[":=", "o"]),
    (0, false, &["before"]),
];

/// Marks each identifier that is infix where it stands, and drops the directives.
pub fn resolve<'t>(mut rest: &[Token<'t>]) -> Result<Vec<Token<'t>>, Diagnostic> {
    let mut scopes = Scopes::new();
    let mut tokens = Vec::with_capacity(rest.len());
    while let [first, after @ ..] = rest {
        let mut token = *first;
        rest = after;
        match (token.kind, after.first().map(|next| next.kind)) {
            (Kind::InfixLeft | Kind::InfixRight | Kind::Nonfix, _) => {
                rest = scopes.directive(token, after)?;
                continue;
            }
            (Kind::Op, Some(Kind::Identifier | Kind::LongIdentifier)) => {
                token = after[0];
                rest = &after[1..];
            }
            (Kind::Identifier, _) => token.kind = scopes.kind_of(token.text),
            (Kind::And, Some(Kind::Type)) => token.kind = Kind::AndType,
            _ => scopes.follow(token)?,
        }
        tokens.push(token);
    }
    Ok(tokens)
}

/// Groups `first op1 x1 op2 x2 ...` by the operators' fixities.
pub fn group<'t, T>(
    first: T,
    rest: Vec<(Token<'t>, T)>,
    mut join: impl FnMut(T, Token<'t>, T) -> T,
) -> T {
    let mut waiting: Vec<(T, Token)> = vec![];
    let mut operand = first;
    let level = |operator: &Token| operator.fixity().map(|it| it.level);
    for (next, right) in rest {
        let to_left = next.fixity().is_some_and(|it| !it.to_right);
        while let Some((left, operator)) = waiting
            .pop_if(|(_, it)| level(it) > level(&next) || (to_left && level(it) == level(&next)))
        {
            operand = join(left, operator, operand);
        }
        waiting.push((operand, next));
        operand = right;
    }
    waiting.into_iter().rfold(operand, |right, (left, operator)| join(left, operator, right))
}

struct Scopes<'t> {
    current: HashMap<&'t str, Fixity>,
    /// Each directive in force: the name, and its fixity before and after.
    changes: Vec<(&'t str, Option<Fixity>, Option<Fixity>)>,
    open: Vec<Scope>,
}

struct Scope {
    opener: Kind,
    /// How many changes came before it.
    start: usize,
    /// How many came before those that outlast it, as those after the `in` of a `local` do.
    lasting: Option<usize>,
}

impl<'t> Scopes<'t> {
    fn new() -> Self {
        let basis = BASIS.iter().flat_map(|&(level, to_right, names)| {
            names.iter().map(move |&name| (name, Fixity { level, to_right }))
        });
        Self { current: basis.collect(), changes: vec![], open: vec![] }
    }

    fn kind_of(&self, name: &str) -> Kind {
        match (name, self.current.get(name).copied()) {
            // These two keep their other uses even after `nonfix`.
            ("=", fixity) => Kind::Equal(fixity.unwrap_or(Fixity { level: 4, to_right: false })),
            ("*", fixity) => Kind::Star(fixity.unwrap_or(Fixity { level: 7, to_right: false })),
            (_, fixity) => fixity.map_or(Kind::Identifier, Kind::Infix),
        }
    }

    /// Reads the operands of a directive, and returns the tokens after them.
    fn directive<'a>(
        &mut self,
        keyword: Token,
        mut rest: &'a [Token<'t>],
    ) -> Result<&'a [Token<'t>], Diagnostic> {
        let mut level = 0;
        if let [digit @ Token { kind: Kind::Integer, .. }, after @ ..] = rest {
            level = digit.text.parse().ok().filter(|&level| level <= 9).ok_or_else(|| {
                Diagnostic::error("syntax", digit.span, "a precedence is one digit, 0 to 9")
            })?;
            rest = after;
        }
        let count = rest.iter().take_while(|token| token.kind == Kind::Identifier).count();
        if count == 0 {
            let message = format!("syntax error at `{}`: expected a name after it", keyword.text);
            return Err(Diagnostic::error("syntax", keyword.span, message));
        }
        let fixity = Fixity { level, to_right: keyword.kind == Kind::InfixRight };
        for name in &rest[..count] {
            self.declare(name.text, (keyword.kind != Kind::Nonfix).then_some(fixity));
        }
        Ok(&rest[count..])
    }

    /// Opens or closes a scope, if the token does.
    fn follow(&mut self, token: Token) -> Result<(), Diagnostic> {
        use Kind::*;
        let here = self.changes.len();
        match (token.kind, self.open.last_mut()) {
            (Let | Local | Struct | Sig | Abstype | LeftParen | LeftBracket | LeftBrace, _) => {
                let lasting = (token.kind == Abstype).then_some(here);
                self.open.push(Scope { opener: token.kind, start: here, lasting });
                if self.open.len() > MAX_NESTING {
                    return Err(too_deep(token.span));
                }
            }
            (In, Some(scope)) if scope.opener == Local => scope.lasting = Some(here),
            (End | RightParen | RightBracket | RightBrace, _) => self.close(),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        let Some(Scope { start, lasting, .. }) = self.open.pop() else { return };
        let inner = self.changes.split_off(start);
        for &(name, before, _) in inner.iter().rev() {
            self.set(name, before);
        }
        for &(name, _, after) in lasting.map_or(&[][..], |from| &inner[from - start..]) {
            self.declare(name, after);
        }
    }

    fn declare(&mut self, name: &'t str, fixity: Option<Fixity>) {
        let before = self.set(name, fixity);
        self.changes.push((name, before, fixity));
    }

    fn set(&mut self, name: &'t str, fixity: Option<Fixity>) -> Option<Fixity> {
        match fixity {
            Some(fixity) => self.current.insert(name, fixity),
            None => self.current.remove(name),
        }
    }
}
