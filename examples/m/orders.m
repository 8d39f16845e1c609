// Records, unions and queries.
module Orders {
    type Positive : Integer where value > 0;

    type Line : { item : Text; quantity : Positive; price : Positive; };

    type Payment :
        { by : {"card"}; number : Text; } |
        { by : {"invoice"}; days : Integer where 0 <= value && value <= 90; };

    type Order : { lines : {Line*} where value.Count > 0; payment : Payment; };

    total(order : Order) : Integer where value >= 0 {
        from line in order.lines let sum = 0 accumulate sum + (line.price > 100 ? line.price - 5 : line.price)
    }

    // `total` is pure, so it may stand in a type.
    type SmallOrder : Order where total(value) < 50;

    // Only an invoice has `days`, and the test shows that this is one.
    daysToPay(payment : Payment) : Integer where value >= 0 {
        payment.by == "card" ? 0 : payment.days
    }

    bulkItems(order : Order) : {Text*} where value.Count <= order.lines.Count {
        from line in order.lines where line.quantity >= 10 select line.item
    }

    sample() : SmallOrder {
        { lines => {{item => "tea", quantity => 12, price => 4}, {item => "pot", quantity => 1, price => 30}},
          payment => {by => "invoice", days => 30} }
    }

    main() : Any { {total => total(sample()), bulk => bulkItems(sample())} }
}
