//! The argument `outputs`, which may give the types, and a struct to return.

use crate::arguments::{NameList, name};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Path, Result, Token, Type, token};

pub struct Outputs {
    pub list: NameList,
    /// One for each output, or none.
    pub types: Vec<Type>,
    /// Its name, and its fields.
    pub structure: Option<(Path, Vec<Ident>)>,
}

impl Parse for Outputs {
    fn parse(input: ParseStream) -> Result<Self> {
        let (span, ahead) = (input.span(), input.fork());
        if Path::parse_mod_style(&ahead).is_ok() && ahead.peek(token::Brace) {
            return structure(input);
        }
        let inner;
        if input.peek(token::Bracket) {
            syn::bracketed!(inner in input);
        } else if input.peek(token::Paren) {
            syn::parenthesized!(inner in input);
        } else {
            return Ok(Self { list: input.parse()?, types: Vec::new(), structure: None });
        }
        let entry = |input: ParseStream| Ok((name(input)?, optional_type(input)?));
        let entries = Punctuated::<_, Token![,]>::parse_terminated_with(&inner, entry)?;
        if entries.iter().any(|(_, own)| own.is_some())
            && let Some(((name, span), _)) = entries.iter().find(|(_, own)| own.is_none())
        {
            return Err(needs_a_type(name, *span));
        }
        let (names, types): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        Ok(Self {
            list: NameList { names, span },
            types: types.into_iter().flatten().collect(),
            structure: None,
        })
    }
}

/// `Name { a: T, b: U }`.
fn structure(input: ParseStream) -> Result<Outputs> {
    let (span, path) = (input.span(), Path::parse_mod_style(input)?);
    let inner;
    syn::braced!(inner in input);
    let field = |input: ParseStream| {
        let field: Ident = input.parse()?;
        let own = optional_type(input)?.ok_or_else(|| needs_a_type(&field.to_string(), field.span()))?;
        Ok((field, own))
    };
    let (fields, types): (Vec<Ident>, _) =
        Punctuated::<_, Token![,]>::parse_terminated_with(&inner, field)?.into_iter().unzip();
    let names = fields.iter().map(|field| (field.unraw().to_string(), field.span())).collect();
    Ok(Outputs { list: NameList { names, span }, types, structure: Some((path, fields)) })
}

fn optional_type(input: ParseStream) -> Result<Option<Type>> {
    input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()
}

fn needs_a_type(name: &str, span: Span) -> Error {
    Error::new(span, format!("this output needs a type too; write `{name}: f64` or the like"))
}
