//! Reads the types in a signature. A macro cannot see through aliases, so a name that it does not
//! know is taken for `BigRational` in an output, and for anything in a parameter. The compiler checks that.

use nqsynth_core::Type as Number;
use nqsynth_core::codegen::Layout;
use syn::{Error, Expr, ExprLit, GenericArgument, Lit, PathArguments, Result, Type};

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

/// The `T` of `Name<T>`.
pub fn argument(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = bare(ty) else { return None };
    let PathArguments::AngleBracketed(arguments) = &path.path.segments.last()?.arguments else { return None };
    if let GenericArgument::Type(inner) = arguments.args.first()? { Some(inner) } else { None }
}

pub fn literal(length: &Expr) -> Option<usize> {
    match length {
        Expr::Group(group) => literal(&group.expr),
        Expr::Lit(ExprLit { lit: Lit::Int(length), .. }) => length.base10_parse().ok(),
        _ => None,
    }
}

/// One variable's type: a number, or an array with these lengths.
#[derive(Clone)]
pub struct Variable {
    /// `None` for a name that is not known.
    pub number: Option<Number>,
    pub lengths: Vec<usize>,
    /// Whether only a call knows its length.
    pub is_list: bool,
}

impl Variable {
    /// The type of an output. `None` if it is plainly no number and no array of numbers.
    pub fn of_output(ty: &Type) -> Result<Option<Self>> {
        let Type::Array(array) = bare(ty) else { return Ok(Self::named(ty)) };
        let message = "write the length as a number of at least 1; a macro cannot look up a constant";
        let length = literal(&array.len)
            .filter(|&length| length > 0)
            .ok_or_else(|| Error::new_spanned(&array.len, message))?;
        Ok(Self::of_output(&array.elem)?.map(|element| element.repeated(length)))
    }

    /// The type of a parameter. `None` if it plainly holds no number.
    pub fn of_parameter(ty: &Type) -> Option<Self> {
        let list = |element: &Type| Self::of_parameter(element).map(Self::into_list);
        match bare(ty) {
            Type::Reference(reference) => Self::of_parameter(&reference.elem),
            Type::Slice(slice) => list(&slice.elem),
            Type::Array(array) => match (literal(&array.len), Self::of_parameter(&array.elem)?) {
                (Some(length @ 1..), element) if !element.is_list => Some(element.repeated(length)),
                (_, element) => Some(element.into_list()),
            },
            Type::Tuple(_) => Some(Self { number: None, lengths: Vec::new(), is_list: false }),
            _ if last_name(ty)? == "Vec" => list(argument(ty)?),
            _ => Self::named(ty),
        }
    }

    fn named(ty: &Type) -> Option<Self> {
        const OTHERS: [&str; 9] =
            ["str", "char", "String", "Vec", "Option", "BigUint", "Rational32", "Rational64", "f16"];
        let name = last_name(ty).filter(|name| !OTHERS.contains(&name.as_str()))?;
        Some(Self { number: Number::named(&name), lengths: Vec::new(), is_list: false })
    }

    fn repeated(mut self, length: usize) -> Self {
        self.lengths.insert(0, length);
        self
    }

    pub fn into_list(self) -> Self {
        Self { lengths: Vec::new(), is_list: true, ..self }
    }

    /// As the command would list it.
    pub fn declaration(&self, name: &str) -> String {
        let lengths: String = self.lengths.iter().map(|length| format!("[{length}]")).collect();
        let suffix = self.number.map_or(String::new(), |number| format!(":{number}"));
        format!("|{name}|{}{suffix}", if self.is_list { "[]" } else { &lengths })
    }

    /// The same, where a name that is not known is `BigRational`.
    pub fn closed_declaration(&self, name: &str) -> String {
        Self { number: self.number.or(Some(Number::Rational)), ..self.clone() }.declaration(name)
    }

    pub fn layout(&self) -> Layout {
        let number = Layout::Number(self.number.unwrap_or(Number::Rational));
        self.lengths.iter().rev().fold(number, |element, &length| Layout::Array(Box::new(element), length))
    }
}
