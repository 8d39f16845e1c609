//! Applies `infix`, `infixr`, `nonfix` and `op` to the tokens, and groups infix phrases.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::lexer::lex;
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

/// Gives the text of the file that a `use` names.
pub type Used<'a> = &'a mut dyn FnMut(&str) -> Option<Arc<str>>;

/// A longer chain of `use`s is not followed.
const MAX_USES: usize = 200;

/// Marks each identifier that is infix where it stands, and drops the directives.
pub fn resolve<'t>(tokens: &[Token<'t>], used: Used) -> Result<Vec<Token<'t>>, Diagnostic> {
    mark(tokens, &mut Scopes::new(), &mut Files { used, seen: HashMap::new(), depth: 0 })
}

/// The names that some directive gives another fixity than the Basis does.
pub fn changed_names(tokens: &[Token]) -> Vec<String> {
    let mut names = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if matches!(token.kind, Kind::InfixLeft | Kind::InfixRight | Kind::Nonfix) {
            let mut scopes = Scopes::new();
            // A directive that is malformed is reported when the file is parsed.
            let _ = scopes.directive(*token, &tokens[index + 1..]);
            let changed = scopes.changes.into_iter().filter(|(_, before, after)| before != after);
            names.extend(changed.map(|(name, ..)| name.into_owned()));
        }
    }
    names
}

/// The files that `use` brings in. Their directives last beyond them.
struct Files<'a> {
    used: Used<'a>,
    /// The fixities that each file leaves, which every `use` of it declares again.
    seen: HashMap<String, HashMap<String, Option<Fixity>>>,
    depth: usize,
}

impl Files<'_> {
    /// Applies the directives of the files that follow a `use`: one, or the list of an `app use`.
    fn follow_all(&mut self, operand: &[Token], scopes: &mut Scopes) {
        use Kind::*;
        let is_in_operand =
            |it: &&Token| matches!(it.kind, LeftParen | LeftBracket | Comma | String);
        for name in operand.iter().take_while(is_in_operand).filter(|it| it.kind == String) {
            self.follow(name, scopes);
        }
    }

    fn follow(&mut self, name: &Token, scopes: &mut Scopes) -> Option<()> {
        let path = name.text.strip_prefix('"')?.strip_suffix('"')?;
        if self.depth < MAX_USES && !self.seen.contains_key(path) {
            self.seen.insert(path.to_owned(), HashMap::new());
            let fixities = self.read(path, name)?;
            self.seen.insert(path.to_owned(), fixities);
        }
        for (name, fixity) in self.seen.get(path)? {
            scopes.declare(name.clone().into(), *fixity);
        }
        Some(())
    }

    fn read(&mut self, path: &str, name: &Token) -> Option<HashMap<String, Option<Fixity>>> {
        let text = (self.used)(path)?;
        let ((tokens, _), mut own) = (lex(name.span.file, &text).ok()?, Scopes::new());
        self.depth += 1;
        let outcome = mark(&tokens, &mut own, self);
        self.depth -= 1;
        let changes = outcome.ok().map(|_| own.changes)?;
        Some(changes.into_iter().map(|(name, _, after)| (name.into_owned(), after)).collect())
    }
}

fn mark<'t>(
    mut rest: &[Token<'t>],
    scopes: &mut Scopes<'t>,
    files: &mut Files,
) -> Result<Vec<Token<'t>>, Diagnostic> {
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
            (Kind::Identifier, _) => {
                token.kind = scopes.kind_of(token.text);
                if token.text == "use" && scopes.open.iter().all(|it| it.opener == Kind::LeftParen)
                {
                    files.follow_all(after, scopes);
                }
            }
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
    current: HashMap<Cow<'t, str>, Fixity>,
    /// Each directive in force: the name, and its fixity before and after.
    changes: Vec<(Cow<'t, str>, Option<Fixity>, Option<Fixity>)>,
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
            names.iter().map(move |&name| (name.into(), Fixity { level, to_right }))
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
            self.declare(name.text.into(), (keyword.kind != Kind::Nonfix).then_some(fixity));
        }
        Ok(&rest[count..])
    }

    /// Opens or closes a scope, if the token does.
    fn follow(&mut self, token: Token) -> Result<(), Diagnostic> {
        use Kind::*;
        let here = self.changes.len();
        match (token.kind, self.open.last_mut()) {
            (Let | Local | Struct | Sig | Abstype | LeftParen | LeftBracket | LeftBrace, _) => {
                let lasting = matches!(token.kind, Abstype | LeftParen).then_some(here);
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
        for (name, before, _) in inner.iter().rev() {
            self.set(name.clone(), *before);
        }
        for (name, _, after) in lasting.map_or(&[][..], |from| &inner[from - start..]) {
            self.declare(name.clone(), *after);
        }
    }

    fn declare(&mut self, name: Cow<'t, str>, fixity: Option<Fixity>) {
        let before = self.set(name.clone(), fixity);
        self.changes.push((name, before, fixity));
    }

    fn set(&mut self, name: Cow<'t, str>, fixity: Option<Fixity>) -> Option<Fixity> {
        match fixity {
            Some(fixity) => self.current.insert(name, fixity),
            None => self.current.remove(&name),
        }
    }
}
