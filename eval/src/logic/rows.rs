//! Finite sets and bags of rows.

use std::cmp::Ordering;
use std::rc::Rc;

use catalyst_specs::logic::SetOperator;

use crate::datum::Datum;

/// Plain data, none of them a tuple.
pub type Row = Rc<[Datum]>;

#[derive(Clone, Default)]
pub struct Rows {
    /// In order, each row as often as it occurs. Absent if there are none.
    rows: Option<Rc<[Row]>>,
    may_repeat: bool,
}

impl Rows {
    pub fn new(mut rows: Vec<Row>, is_bag: bool) -> Rows {
        rows.sort();
        if !is_bag {
            rows.dedup();
        }
        Rows { rows: (!rows.is_empty()).then(|| rows.into()), may_repeat: is_bag }
    }

    pub fn single(row: Row) -> Rows {
        Rows { rows: Some([row].into()), may_repeat: false }
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Row> {
        self.all().iter()
    }

    pub fn len(&self) -> usize {
        self.all().len()
    }

    pub fn count(&self, row: &Row) -> usize {
        self.all().partition_point(|it| it <= row) - self.all().partition_point(|it| it < row)
    }

    pub fn inclusion(&self, other: &Rows) -> Option<Ordering> {
        let order = self.len().cmp(&other.len());
        let (small, large) = if order.is_le() { (self, other) } else { (other, self) };
        (small.sift(large, false).next().is_none()).then_some(order)
    }

    pub fn seen_as(self, is_bag: bool) -> Rows {
        if self.may_repeat && !is_bag { Rows::new(self.all().to_vec(), false) } else { self }
    }

    pub fn combine(self, operator: SetOperator, other: Rows, is_bag: bool) -> Rows {
        let rows = match operator {
            SetOperator::Union if self.rows.is_none() => return other,
            SetOperator::Union if other.rows.is_none() => return self,
            SetOperator::Union => [self.all(), other.all()].concat(),
            SetOperator::Difference => self.sift(&other, false).cloned().collect(),
            SetOperator::Intersection => self.sift(&other, true).cloned().collect(),
            SetOperator::Product => {
                let join = |a: &Row, b: &Row| a.iter().chain(&**b).cloned().collect();
                self.iter().flat_map(|a| other.iter().map(move |b| join(a, b))).collect()
            }
        };
        Rows::new(rows, is_bag)
    }

    fn all(&self) -> &[Row] {
        self.rows.as_deref().unwrap_or_default()
    }

    /// The copies that `other` has too, or those that it does not.
    fn sift<'r>(&'r self, other: &'r Rows, shared: bool) -> impl Iterator<Item = &'r Row> {
        let mut theirs = other.iter().peekable();
        self.iter().filter(move |row| {
            while theirs.next_if(|it| it < row).is_some() {}
            theirs.next_if(|it| it == row).is_some() == shared
        })
    }
}
