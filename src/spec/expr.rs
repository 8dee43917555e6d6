//! Expressions. Every value is a whole number: the parser scales reals, and false and true are 0
//! and 1.

use super::alphabet::Alphabet;
use super::ids::{FieldId, ViewId};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Expr {
    Constant(i128),
    /// The latest value of a field. For a string, that is its length.
    Value(FieldId),
    /// The number of a string's characters that are in this alphabet.
    Letters(FieldId, Alphabet),
    Summary(ViewId, Summary),
    /// The value of a view at a position, counted from 0.
    At(ViewId, Box<Expr>),
    Abs(Box<Expr>),
    Prime(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Summary {
    Sum,
    Min,
    Max,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    AtMost,
    Equal,
    Unequal,
    And,
    Or,
}

impl Operator {
    /// Returns `None` on overflow or division by zero.
    pub(super) fn apply(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div_euclid(right),
            Self::Remainder => left.checked_rem_euclid(right),
            Self::Power => left.checked_pow(right.try_into().ok()?),
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
            Self::AtMost => Some((left <= right).into()),
            Self::Equal => Some((left == right).into()),
            Self::Unequal => Some((left != right).into()),
            Self::And => Some((left != 0 && right != 0).into()),
            Self::Or => Some((left != 0 || right != 0).into()),
        }
    }
}

/// Returns `None` for a number past 64 bits.
pub(crate) fn is_prime(value: i128) -> Option<bool> {
    u64::try_from(value.max(0))
        .ok()
        .map(primal_check::miller_rabin)
}

impl Expr {
    /// Builds `self operator right`, and computes it at once if both sides are constants.
    pub(super) fn with(self, operator: Operator, right: Self) -> Self {
        let constants = self.constant().zip(right.constant());
        match constants.and_then(|(left, right)| operator.apply(left, right)) {
            Some(value) => Self::Constant(value),
            None => Self::Binary(operator, Box::new(self), Box::new(right)),
        }
    }

    pub(super) fn plus(self, amount: i128) -> Self {
        self.with(Operator::Add, Self::Constant(amount))
    }

    pub(super) fn constant(&self) -> Option<i128> {
        match self {
            Self::Constant(value) => Some(*value),
            _ => None,
        }
    }

    /// Yields this expression and all the expressions inside it.
    pub(super) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let part = waiting.pop()?;
            match part {
                Self::At(_, inner) | Self::Abs(inner) | Self::Prime(inner) => waiting.push(inner),
                Self::Binary(_, left, right) => waiting.extend([&**right, &**left]),
                _ => {}
            }
            Some(part)
        })
    }

    /// Yields the fields that the expression reads directly, not through a view.
    pub(super) fn fields(&self) -> impl Iterator<Item = FieldId> {
        self.parts().filter_map(|part| match part {
            Self::Value(field) | Self::Letters(field, _) => Some(*field),
            _ => None,
        })
    }

    pub(super) fn views(&self) -> impl Iterator<Item = ViewId> {
        self.parts().filter_map(|part| match part {
            Self::Summary(view, _) | Self::At(view, _) => Some(*view),
            _ => None,
        })
    }
}
