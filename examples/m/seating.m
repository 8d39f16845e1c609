// A type as a puzzle: `elementof` finds its values.
module Seating {
    type Seat : Integer where 1 <= value && value <= 3;

    type Plan : closed { ann : Seat; bob : Seat; cat : Seat; }
        where {value.ann, value.bob, value.cat}.Distinct.Count == 3 && value.ann < value.bob;

    others(known : {Plan*}) : {Plan*} {
        let plan = elementof (Plan where !(value in known)) in
        plan == null ? {} : plan :: others(plan :: known)
    }

    main() : Any { others({}) }
}
