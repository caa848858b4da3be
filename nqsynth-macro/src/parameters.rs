//! Matches the stub's parameters with the inputs.

use crate::arguments::NameList;
use crate::types::Variable;
use nqsynth_core::quoted;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, FnArg, Ident, Pat, Result, Signature};

pub struct Parameter<'a> {
    /// Its name in the spec.
    pub input: String,
    pub variable: Variable,
    ident: &'a Ident,
}

impl Parameter<'_> {
    /// An expression for each of its numbers as an input.
    pub fn values(&self, module: &Ident) -> Vec<TokenStream> {
        let index = |places: Vec<TokenStream>, &length: &usize| {
            places
                .iter()
                .flat_map(|place| {
                    (0..length).map(Literal::usize_unsuffixed).map(move |index| quote!(#place[#index]))
                })
                .collect()
        };
        let ident = self.ident;
        let value = |place: TokenStream| match self.variable.number {
            Some(_) => quote!(#module::AsInput::as_input(&#place)),
            // A method call sees through smart pointers.
            None => quote_spanned!(ident.span()=> { use #module::AsInput as _; #place.as_input() }),
        };
        self.variable.lengths.iter().fold(vec![quote!(#ident)], index).into_iter().map(value).collect()
    }
}

/// The parameter that carries each input.
pub fn inputs<'a>(signature: &'a Signature, listed: Option<&NameList>) -> Result<Vec<Parameter<'a>>> {
    if let Some(keyword) = &signature.constness {
        return Err(Error::new(keyword.span, "a synthesised function cannot be `const`"));
    }
    let mut parameters = Vec::new();
    for parameter in &signature.inputs {
        let FnArg::Typed(typed) = parameter else { continue };
        let Pat::Ident(pattern) = &*typed.pat else {
            return Err(Error::new_spanned(&typed.pat, "expected a parameter named after an input"));
        };
        let message = "expected a float, an integer, `bool`, `BigInt` or `BigRational`, or an array of these";
        let variable =
            Variable::read(&typed.ty, true)?.ok_or_else(|| Error::new_spanned(&typed.ty, message))?;
        parameters.push(Parameter {
            input: pattern.ident.unraw().to_string(),
            variable,
            ident: &pattern.ident,
        });
    }
    let Some(listed) = listed else { return Ok(parameters) };
    let mut matched = Vec::new();
    for (input, span) in &listed.names {
        let exact = parameters.iter().position(|own| own.input == *input);
        let is_free = |name: &String| listed.names.iter().all(|(other, _)| other != name);
        let mut alike = (0..parameters.len()).filter(|&place| {
            letters(&parameters[place].input) == letters(input) && is_free(&parameters[place].input)
        });
        let Some(place) = exact.or_else(|| alike.next().filter(|_| alike.next().is_none())) else {
            let is_repeated = matched.iter().any(|own: &Parameter| own.input == *input);
            let problem = if is_repeated {
                "is listed twice".into()
            } else {
                format!("is not a parameter of `{}`", signature.ident)
            };
            return Err(Error::new(*span, format!("the input {} {problem}", quoted(input))));
        };
        matched.push(Parameter { input: input.clone(), ..parameters.remove(place) });
    }
    match parameters.first() {
        Some(Parameter { input, ident, .. }) => {
            Err(Error::new(ident.span(), format!("the parameter `{input}` is not among the inputs")))
        }
        None => Ok(matched),
    }
}

/// What `skoX` and `sko_x` have in common.
fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
