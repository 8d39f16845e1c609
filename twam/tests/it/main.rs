mod checker;
mod errors;
mod fuzz;
mod language;
mod limits;
mod mutation;
mod swi;

use catalyst_twam::{Options, Program};

const PLUS: &str = include_str!("../../../examples/prolog/plus.tpl");
const QUEENS: &str = include_str!("../../../examples/prolog/queens.tpl");
const REVERSE: &str = include_str!("../../../examples/prolog/reverse.tpl");
const TYPING: &str = include_str!("../../../examples/prolog/typing.tpl");

/// An example with more clauses, and another query, in place of its own query.
fn extend(example: &str, rest: &str) -> String {
    format!("{}\n{rest}", example.split_once("?-").unwrap().0)
}

fn compile(source: &str) -> Program {
    Program::compile(source).unwrap_or_else(|error| panic!("{error}, in:\n{source}"))
}

fn answers_of(program: &Program, options: &Options, most: usize) -> Vec<String> {
    program.solve(options).take(most).map(|answer| answer.unwrap().to_string()).collect()
}

/// The first answers. They must be the same with proofs, and from the code once printed and read back.
fn answers(source: &str) -> Vec<String> {
    let program = compile(source);
    let plain = answers_of(&program, &Options::default(), 20);
    let read = Program::read(&program.twam()).unwrap();
    assert_eq!(read.twam(), program.twam());
    assert_eq!(answers_of(&read, &Options { proofs: true, ..Options::default() }, 20), plain);
    plain
}

fn numeral(successor: &str, zero: &str, number: usize) -> String {
    format!("{}{zero}{}", format!("{successor}(").repeat(number), ")".repeat(number))
}
