//! `ascent-baseline PROGRAM FOLDER` runs the rules of `../formulog/PROGRAM.flg` on the fact files in
//! the folder, and prints sizes as `catalyst rules --dump-sizes` does.

use std::path::Path;

use ascent::ascent;

ascent! {
    struct Closure;
    relation edge(i32, i32);
    relation path(i32, i32);
    path(x, y) <-- edge(x, y);
    path(x, z) <-- path(x, y), edge(y, z);
}

ascent! {
    struct PointsTo;
    relation allocate(i32, i32);
    relation assign(i32, i32);
    relation load(i32, i32, i32);
    relation store(i32, i32, i32);
    relation points_to(i32, i32);
    relation field_points_to(i32, i32, i32);
    points_to(v, o) <-- allocate(v, o);
    points_to(v, o) <-- assign(v, w), points_to(w, o);
    points_to(v, t) <-- load(v, b, f), points_to(b, o), field_points_to(o, f, t);
    field_points_to(o, f, t) <-- store(b, f, w), points_to(b, o), points_to(w, t);
}

fn read<const N: usize, Row: From<[i32; N]>>(folder: &str, relation: &str) -> Vec<Row> {
    let path = Path::new(folder).join(format!("{relation}.tsv"));
    let text = std::fs::read_to_string(path).expect("a fact file");
    let row = |line: &str| {
        let mut cells = line.split('\t').map(|cell| cell.parse().expect("an integer"));
        Row::from(std::array::from_fn(|_| cells.next().expect("a column")))
    };
    text.lines().map(row).collect()
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    match &words[..] {
        [program, folder] if program == "closure" => {
            let mut rules = Closure { edge: read::<2, _>(folder, "edge"), ..Default::default() };
            rules.run();
            println!("path: {}", rules.path.len());
        }
        [program, folder] if program == "points_to" => {
            let mut rules = PointsTo {
                allocate: read::<2, _>(folder, "allocate"),
                assign: read::<2, _>(folder, "assign"),
                load: read::<3, _>(folder, "load"),
                store: read::<3, _>(folder, "store"),
                ..Default::default()
            };
            rules.run();
            println!("field_points_to: {}", rules.field_points_to.len());
            println!("points_to: {}", rules.points_to.len());
        }
        _ => panic!("usage: ascent-baseline closure|points_to FOLDER"),
    }
}
