//! Reads T-Prolog.

use crate::error::{Error, ErrorKind, Span};
use crate::text::tokens::{Language, Tokens};

/// Each goal's continuation names the proofs of all the goals before it, so code grows with the square of this.
const MAX_GOALS: usize = 1000;

#[derive(Default)]
pub struct Source<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub clauses: Vec<Clause<'a>>,
    pub query: Option<Clause<'a>>,
    pub end: Span,
}

/// `name/arity : arguments -> result.`
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub arity: Option<usize>,
    pub arguments: Vec<Name<'a>>,
    pub result: Name<'a>,
}

/// A clause's head and then its goals, or a query's goals.
pub struct Clause<'a> {
    pub atoms: Vec<Tree<'a>>,
    pub span: Span,
}

/// A term's names in the order written, each with its number of arguments.
pub type Tree<'a> = Vec<(Name<'a>, usize)>;

pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Name<'_> {
    pub fn is_variable(&self) -> bool {
        self.text.starts_with(|c: char| c.is_uppercase() || c == '_')
    }
}

pub fn parse(text: &str) -> Result<Source<'_>, Error> {
    let tokens = &mut Tokens::new(text, Language::Prolog)?;
    let mut source = Source::default();
    while !tokens.at_end() {
        let start = tokens.span();
        if tokens.eat("?-") {
            if source.query.is_some() {
                return Err(ErrorKind::Syntax
                    .at(&start, "a program has one query: join the goals with `,` or remove one"));
            }
            source.query = Some(goals(tokens, Vec::new(), &start)?);
        } else if !tokens.at_name() {
            return Err(tokens.unexpected("a declaration, a clause or a query"));
        } else if tokens.peek(1) == ":" {
            source.declarations.push(declaration(tokens)?);
        } else {
            let atoms = vec![tree(tokens)?];
            source.clauses.push(if tokens.eat(":-") {
                goals(tokens, atoms, &start)?
            } else if tokens.eat(".") {
                Clause { atoms, span: tokens.span_from(&start) }
            } else {
                return Err(tokens.unexpected("`.` or `:-`"));
            });
        }
    }
    source.end = tokens.span();
    Ok(source)
}

fn declaration<'a>(tokens: &mut Tokens<'a>) -> Result<Declaration<'a>, Error> {
    let span = tokens.span();
    let (text, arity) = tokens.name_and_arity("a name")?;
    tokens.expect(":")?;
    let (mut arguments, mut result) = (Vec::new(), name(tokens, "a type")?);
    while tokens.eat("->") {
        arguments.push(std::mem::replace(&mut result, name(tokens, "a type")?));
    }
    if !tokens.eat(".") {
        return Err(tokens.unexpected("`->` or `.`"));
    }
    Ok(Declaration { name: Name { text, span }, arity, arguments, result })
}

fn goals<'a>(
    tokens: &mut Tokens<'a>,
    mut atoms: Vec<Tree<'a>>,
    start: &Span,
) -> Result<Clause<'a>, Error> {
    for _ in 0..MAX_GOALS {
        atoms.push(tree(tokens)?);
        if tokens.eat(".") {
            return Ok(Clause { atoms, span: tokens.span_from(start) });
        }
        if !tokens.eat(",") {
            return Err(tokens.unexpected("`,` or `.`"));
        }
    }
    Err(ErrorKind::Syntax
        .at(&tokens.span(), format!("a clause may have only {MAX_GOALS} goals: split it in two")))
}

fn tree<'a>(tokens: &mut Tokens<'a>) -> Result<Tree<'a>, Error> {
    // `open` holds the places in `tree` of the names whose brackets are open.
    let (mut tree, mut open) = (Tree::new(), Vec::new());
    loop {
        tree.push((name(tokens, "a term")?, 0));
        if tokens.eat("(") {
            // The paper's grammar writes a constant as `zero()`.
            if !tokens.eat(")") {
                open.push(tree.len() - 1);
                continue;
            }
        }
        loop {
            let Some(&parent) = open.last() else { return Ok(tree) };
            tree[parent].1 += 1;
            if tokens.eat(",") {
                break;
            }
            if !tokens.eat(")") {
                return Err(tokens.unexpected("`,` or `)`"));
            }
            open.pop();
        }
    }
}

fn name<'a>(tokens: &mut Tokens<'a>, expected: &str) -> Result<Name<'a>, Error> {
    let span = tokens.span();
    match tokens.name_and_arity(expected)? {
        (text, None) => Ok(Name { text, span }),
        (text, Some(_)) => Err(ErrorKind::Syntax.at(
            &span,
            format!("write `{text}`: an arity goes only before the `:` of a declaration"),
        )),
    }
}
