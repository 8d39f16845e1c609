//! Standard ML's tokens.

use crate::Span;
use crate::ast::{Name, Path};

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Alphanumeric or symbolic, and not infix where it stands.
    Identifier,
    /// `M.x`
    LongIdentifier,
    Infix(Fixity),
    /// These two are infix identifiers in an expression, and more elsewhere.
    Star(Fixity), Equal(Fixity),
    TypeVariable, Integer, Word, Real, Char, String,

    Abstype, And, Andalso, As, Case, Datatype, Do, Else, End, Eqtype, Exception, Fn, Fun, Functor,
    Handle, If, In, Include, Let, Local, Of, Open, Orelse, Raise, Rec, Sharing, Sig, Signature,
    Struct, Structure, Then, Type, Val, Where, While, With, Withtype,

    LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace, Arrow, Bar, Colon,
    Comma, DoubleArrow, Ellipsis, Hash, Seal, Semi, Underscore,

    // `fixity` takes these out, and makes `AndType`.
    Op, InfixLeft, InfixRight, Nonfix, AndType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub level: u8,
    pub to_right: bool,
}

impl Token<'_> {
    pub fn name(self) -> Name {
        Name { text: self.text.to_owned(), span: self.span }
    }

    /// `nil` cannot be bound, so it is always the empty list.
    pub fn path(self) -> Path {
        let mut modules: Vec<_> = self.text.split('.').map(str::to_owned).collect();
        let name = modules.pop().filter(|name| name != "nil").unwrap_or_else(|| "[]".to_owned());
        if name == "[]" {
            modules.clear();
        }
        Path { modules, name, span: self.span }
    }

    pub fn fixity(self) -> Option<Fixity> {
        match self.kind {
            Kind::Infix(it) | Kind::Star(it) | Kind::Equal(it) => Some(it),
            _ => None,
        }
    }
}

impl Kind {
    #[rustfmt::skip]
    pub fn of_word(word: &str) -> Kind {
        use Kind::*;
        match word {
            "abstype" => Abstype, "and" => And, "andalso" => Andalso, "as" => As, "case" => Case,
            "datatype" => Datatype, "do" => Do, "else" => Else, "end" => End, "eqtype" => Eqtype,
            "exception" => Exception, "fn" => Fn, "fun" => Fun, "functor" => Functor,
            "handle" => Handle, "if" => If, "in" => In, "include" => Include, "infix" => InfixLeft,
            "infixr" => InfixRight, "let" => Let, "local" => Local, "nonfix" => Nonfix, "of" => Of,
            "op" => Op, "open" => Open, "orelse" => Orelse, "raise" => Raise, "rec" => Rec,
            "sharing" => Sharing, "sig" => Sig, "signature" => Signature, "struct" => Struct,
            "structure" => Structure, "then" => Then, "type" => Type, "val" => Val,
            "where" => Where, "while" => While, "with" => With, "withtype" => Withtype,
            "->" => Arrow, "=>" => DoubleArrow, "|" => Bar, ":" => Colon, ":>" => Seal, "#" => Hash,
            _ => Identifier,
        }
    }
}
