//! Reads the types in a signature. A macro cannot see through aliases, so a name that it does not
//! know is taken for `BigRational`, and the compiler checks that.

use nqsynth_core::Type as Number;
use nqsynth_core::codegen::Layout;
use syn::{Error, Expr, ExprLit, Lit, Result, Type};

pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(parenthesised) => bare(&parenthesised.elem),
        _ => ty,
    }
}

pub fn last_name(ty: &Type) -> Option<String> {
    let Type::Path(path) = bare(ty) else { return None };
    Some(path.path.segments.last()?.ident.to_string())
}

pub fn literal(length: &Expr) -> Option<usize> {
    match length {
        Expr::Group(group) => literal(&group.expr),
        Expr::Lit(ExprLit { lit: Lit::Int(length), .. }) => length.base10_parse().ok(),
        _ => None,
    }
}

/// One variable's type: a number, or an array with these lengths.
pub struct Variable {
    /// `None` for a name that is not known.
    pub number: Option<Number>,
    pub lengths: Vec<usize>,
}

impl Variable {
    /// `None` if it is plainly no number and no array of numbers.
    pub fn read(ty: &Type, by_reference: bool) -> Result<Option<Self>> {
        const OTHERS: [&str; 9] =
            ["str", "char", "String", "Vec", "Option", "BigUint", "Rational32", "Rational64", "f16"];
        Ok(match bare(ty) {
            Type::Reference(reference) if by_reference => Self::read(&reference.elem, true)?,
            Type::Array(array) => {
                let message = "write the length as a number of at least 1; a macro cannot look up a constant";
                let length = literal(&array.len)
                    .filter(|&length| length > 0)
                    .ok_or_else(|| Error::new_spanned(&array.len, message))?;
                Self::read(&array.elem, by_reference)?
                    .map(|own| Self { lengths: [vec![length], own.lengths].concat(), ..own })
            }
            _ => last_name(ty)
                .filter(|name| !OTHERS.contains(&name.as_str()))
                .map(|name| Self { number: Number::named(&name), lengths: Vec::new() }),
        })
    }

    /// As the command would list it.
    pub fn declaration(&self, name: &str) -> String {
        let lengths: String = self.lengths.iter().map(|length| format!("[{length}]")).collect();
        format!("|{name}|{lengths}:{}", self.number.unwrap_or(Number::Rational))
    }

    pub fn layout(&self) -> Layout {
        let number = Layout::Number(self.number.unwrap_or(Number::Rational));
        self.lengths.iter().rev().fold(number, |element, &length| Layout::Array(Box::new(element), length))
    }
}
