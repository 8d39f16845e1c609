// A small imperative language: an optimiser, an interpreter, and a compiler to a stack machine.
module Machine {
    type Natural : Integer where value >= 0;

    type Operation : {"add", "subtract", "multiply", "less", "equal"};

    type Term :
        { form : {"number"}; number : Integer; } |
        { form : {"read"}; cell : Text; } |
        { form : {"negate"}; operand : Term; } |
        { form : {"combine"}; operation : Operation; left : Term; right : Term; };

    type Command :
        { form : {"rest"}; } |
        { form : {"write"}; cell : Text; source : Term; } |
        { form : {"both"}; first : Command; second : Command; } |
        { form : {"choose"}; guard : Term; yes : Command; no : Command; } |
        { form : {"repeat"}; guard : Term; step : Command; };

    type Cell : { cell : Text; number : Integer; };
    type Memory : {Cell*};

    // Building programs

    number(n : Integer) : Term { {form => "number", number => n} }

    read(name : Text) : Term { {form => "read", cell => name} }

    negate(t : Term) : Term { {form => "negate", operand => t} }

    combine(o : Operation, a : Term, b : Term) : Term {
        {form => "combine", operation => o, left => a, right => b}
    }

    rest() : Command { {form => "rest"} }

    write(name : Text, t : Term) : Command { {form => "write", cell => name, source => t} }

    both(a : Command, b : Command) : Command { {form => "both", first => a, second => b} }

    choose(t : Term, a : Command, b : Command) : Command {
        {form => "choose", guard => t, yes => a, no => b}
    }

    repeat(t : Term, body : Command) : Command { {form => "repeat", guard => t, step => body} }

    // Memory

    fetch(memory : Memory, name : Text) : Integer {
        from c in memory let sum = 0 accumulate (c.cell == name ? sum + c.number : sum)
    }

    store(memory : Memory, name : Text, n : Integer) : Memory where value.Count > 0 {
        {cell => name, number => n} :: (from c in memory where c.cell != name select c)
    }

    // The interpreter

    apply(o : Operation, a : Integer, b : Integer) : Integer {
        o == "add" ? a + b :
        o == "subtract" ? a - b :
        o == "multiply" ? a * b :
        o == "less" ? (a < b ? 1 : 0) :
        o == "equal" ? (a == b ? 1 : 0) :
        "there is no other operation"
    }

    compute(t : Term, memory : Memory) : Integer {
        t.form == "number" ? t.number :
        t.form == "read" ? fetch(memory, t.cell) :
        t.form == "negate" ? -compute(t.operand, memory) :
        apply(t.operation, compute(t.left, memory), compute(t.right, memory))
    }

    perform(c : Command, memory : Memory) : Memory {
        c.form == "rest" ? memory :
        c.form == "write" ? store(memory, c.cell, compute(c.source, memory)) :
        c.form == "both" ? perform(c.second, perform(c.first, memory)) :
        c.form == "choose" ? perform(compute(c.guard, memory) != 0 ? c.yes : c.no, memory) :
        compute(c.guard, memory) == 0 ? memory : perform(c, perform(c.step, memory))
    }

    // The optimiser never makes a term larger

    size(t : Term) : Natural where value >= 1 {
        t.form == "negate" ? 1 + size(t.operand) :
        t.form == "combine" ? 1 + size(t.left) + size(t.right) :
        1
    }

    fold(t : Term) : Term where size(value) <= size(t) {
        t.form == "negate" ? (
            let inner = fold(t.operand) in
            inner.form == "number" ? number(-inner.number) : negate(inner)
        ) :
        t.form == "combine" ? (
            let a = fold(t.left) in
            let b = fold(t.right) in
            a.form == "number" && b.form == "number"
                ? number(apply(t.operation, a.number, b.number))
                : combine(t.operation, a, b)
        ) :
        t
    }

    tidy(c : Command) : Command {
        c.form == "write" ? write(c.cell, fold(c.source)) :
        c.form == "both" ? (
            c.first.form == "rest" ? tidy(c.second) : both(tidy(c.first), tidy(c.second))
        ) :
        c.form == "choose" ? (
            let guard = fold(c.guard) in
            guard.form != "number" ? choose(guard, tidy(c.yes), tidy(c.no)) :
            guard.number != 0 ? tidy(c.yes) : tidy(c.no)
        ) :
        c.form == "repeat" ? repeat(fold(c.guard), tidy(c.step)) :
        c
    }

    // The stack machine never pops an empty stack

    type Stack : Null | { top : Integer; below : Stack; };

    type Code :
        Null |
        { does : {"push"}; number : Integer; next : Code; } |
        { does : {"load"}; cell : Text; next : Code; } |
        { does : {"apply"}; operation : Operation; next : Code; };

    height(s : Stack) : Natural { s == null ? 0 : 1 + height(s.below) }

    // Whether the code, started on a stack of height `h`, ends with one number.
    fits(code : Code, h : Integer) : Logical {
        code == null ? h == 1 :
        code.does == "apply" ? h >= 2 && fits(code.next, h - 1) :
        fits(code.next, h + 1)
    }

    compile(t : Term, h : Natural, then : Code where fits(value, h + 1)) : Code where fits(value, h) {
        t.form == "number" ? {does => "push", number => t.number, next => then} :
        t.form == "read" ? {does => "load", cell => t.cell, next => then} :
        t.form == "negate" ? {
            does => "push",
            number => 0,
            next => compile(t.operand, h + 1, {does => "apply", operation => "subtract", next => then})
        } :
        compile(t.left, h, compile(t.right, h + 1, {does => "apply", operation => t.operation, next => then}))
    }

    execute(code : Code, s : Stack where fits(code, height(value)), memory : Memory) : Integer {
        code == null ? s.top :
        code.does == "push" ? execute(code.next, {top => code.number, below => s}, memory) :
        code.does == "load" ? execute(code.next, {top => fetch(memory, code.cell), below => s}, memory) :
        execute(code.next, {top => apply(code.operation, s.below.top, s.top), below => s.below.below}, memory)
    }

    // The twentieth Fibonacci number, and its negation by way of the stack machine

    fibonacci() : Command {
        both(write("b", number(1)),
        both(write("n", combine("multiply", number(4), number(5))),
        repeat(combine("less", number(0), read("n")),
            both(write("t", combine("add", read("a"), read("b"))),
            both(write("a", read("b")),
            both(write("b", read("t")),
            write("n", combine("subtract", read("n"), number(1)))))))))
    }

    main() : Any {
        let memory = perform(tidy(fibonacci()), {}) in
        {interpreted => fetch(memory, "a"), compiled => execute(compile(negate(read("a")), 0, null), null, memory)}
    }
}
