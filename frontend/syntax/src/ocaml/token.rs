//! OCaml's tokens.

use crate::Span;
use crate::ast::Name;

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: Kind,
    /// The source text, less what only marks the kind: the `~` and `:` of a label, the
    /// parentheses of `( + )`, the dot of `M.`, the quote of `'a`.
    pub text: &'t str,
    pub span: Span,
    /// Whether an attribute came just before it.
    pub after_attribute: bool,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lower, Upper, Label, OptionalLabel, Number, Char, String,
    /// `true`, `false` and `[]`.
    Constructor,

    And, As, Assert, Begin, Class, Constraint, Do, Done, Downto, Else, End, Exception, External,
    For, Fun, Function, Functor, If, In, Include, Lazy, Let, Match, Module, Mutable, New, Nonrec,
    Object, Of, Open, Private, Rec, Sig, Struct, Then, To, Try, Type, Val, When, While, With,
    /// A keyword that is met only inside classes.
    ClassKeyword,

    LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace, LeftArray, RightArray,
    Arrow, Backquote, Bar, Colon, ColonColon, ColonEqual, Coerce, Comma, Dot, DotDot, Equal,
    Greater, Hash, LeftArrow, Less, PlusEqual, Question, Semi, SemiSemi, Star, Tilde, Underscore,
    /// `+`, `-`, `+.` and `-.`
    Sign,
    Infix, Prefix, HashOperator, DotOperator, LetOperator, AndOperator,

    // The grammar never sees these.
    Quote, LeftAttribute, LeftExtension, LeftItemExtension, LeftVariant, LeftOverride,

    // `simplify` makes these out of several tokens, or from their neighbours.
    Unit, Qualifier, TypeVariable, LetItem, AndConstraint, Effect,
    Extension, ItemExtension, Variant, Package, Unpack,

    // One of these comes first, so that one parse table serves all three.
    StartStructure, StartSignature, StartExpression,
}

impl Token<'_> {
    pub fn name(self) -> Name {
        let is_index_operator = self.text.starts_with('.');
        let text = if is_index_operator { compact(self.text) } else { self.text.to_owned() };
        Name { text, span: self.span }
    }
}

impl Kind {
    /// The token that ends what this one begins.
    pub fn closer(self) -> Option<Kind> {
        use Kind::*;
        match self {
            LeftParen => Some(RightParen),
            LeftBracket | LeftAttribute | LeftExtension | LeftItemExtension | LeftVariant => {
                Some(RightBracket)
            }
            LeftBrace | LeftOverride => Some(RightBrace),
            LeftArray => Some(RightArray),
            Begin | Struct | Sig | Object => Some(End),
            Do => Some(Done),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        use Kind::*;
        matches!(self, RightParen | RightBracket | RightBrace | RightArray | End | Done)
    }

    /// Whether it names a value when put in parentheses.
    #[rustfmt::skip]
    pub fn is_operator(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Infix | Prefix | Sign | Star | Equal | Less | Greater | PlusEqual | ColonEqual
                | HashOperator | LetOperator | AndOperator
        )
    }

    #[rustfmt::skip]
    pub fn of_word(word: &str) -> Kind {
        use Kind::*;
        match word {
            "_" => Underscore, "and" => And, "as" => As, "assert" => Assert, "begin" => Begin,
            "class" => Class, "constraint" => Constraint, "do" => Do, "done" => Done,
            "downto" => Downto, "else" => Else, "end" => End, "exception" => Exception,
            "external" => External, "for" => For, "fun" => Fun, "function" => Function,
            "functor" => Functor, "if" => If, "in" => In, "include" => Include, "lazy" => Lazy,
            "let" => Let, "match" => Match, "module" => Module, "mutable" => Mutable, "new" => New,
            "nonrec" => Nonrec, "object" => Object, "of" => Of, "open" => Open,
            "private" => Private, "rec" => Rec, "sig" => Sig, "struct" => Struct, "then" => Then,
            "to" => To, "try" => Try, "type" => Type, "val" => Val, "when" => When,
            "while" => While, "with" => With,
            "true" | "false" => Constructor,
            "inherit" | "initializer" | "method" | "virtual" => ClassKeyword,
            "asr" | "land" | "lor" | "lsl" | "lsr" | "lxor" | "mod" | "or" => Infix,
            _ if word.starts_with(char::is_uppercase) => Upper,
            _ => Lower,
        }
    }

    /// The kind of a run of operator characters.
    #[rustfmt::skip]
    pub fn of_symbol(symbol: &str) -> Kind {
        use Kind::*;
        match symbol {
            "->" => Arrow, "<-" => LeftArrow, "|" => Bar, "=" => Equal, "<" => Less, ">" => Greater,
            "*" => Star, "+=" => PlusEqual, "#" => Hash, "?" => Question, "~" => Tilde,
            "+" | "-" | "+." | "-." => Sign,
            "!=" => Infix,
            _ if symbol.starts_with(['!', '?', '~']) => Prefix,
            _ if symbol.starts_with('#') => HashOperator,
            _ => Infix,
        }
    }
}

/// The name of `( .%( ) )` has none of the blanks and comments between its tokens.
fn compact(mut text: &str) -> String {
    let (mut name, mut depth) = (String::new(), 0_usize);
    while let Some(first) = text.chars().next() {
        if let Some(rest) = text.strip_prefix("(*") {
            (text, depth) = (rest, depth + 1);
        } else if let Some(rest) = text.strip_prefix("*)").filter(|_| depth > 0) {
            (text, depth) = (rest, depth - 1);
        } else {
            name.extend(Some(first).filter(|it| depth == 0 && !it.is_whitespace()));
            text = &text[first.len_utf8()..];
        }
    }
    name
}
