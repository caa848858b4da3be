//! Matches the stub's parameters with the inputs.

use crate::arguments::NameList;
use crate::types::Variable;
use nqsynth_core::quoted;
use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, FnArg, Ident, Pat, Result, Signature};

pub struct Parameter<'a> {
    /// Its name in the spec.
    pub input: String,
    pub variable: Variable,
    pub ident: &'a Ident,
}

impl Parameter<'_> {
    /// The name of each of its numbers, and the expression for that as an input.
    pub fn values(&self, module: &Ident) -> Vec<(String, TokenStream)> {
        let ident = self.ident;
        let mut places =
            if self.variable.is_list { Vec::new() } else { vec![(self.input.clone(), quote!(#ident))] };
        for &length in &self.variable.lengths {
            let element = |(name, place): &(String, TokenStream), index: usize| {
                let literal = Literal::usize_unsuffixed(index);
                (format!("{name}[{index}]"), quote!(#place[#literal]))
            };
            places =
                places.iter().flat_map(|array| (0..length).map(move |index| element(array, index))).collect();
        }
        let span = Span::call_site().located_at(ident.span());
        let module = Ident::new(&module.to_string(), span);
        let value = |place: TokenStream| match self.variable.number {
            Some(_) => quote!(#module::AsInput::as_input(&#place)),
            None => quote_spanned!(span=> {
                use #module::places::Number as _;
                #module::AsInput::as_input((&&&&&#module::places::Unseen(&#place)).number())
            }),
        };
        places.into_iter().map(|(name, place)| (name, value(place))).collect()
    }

    /// A long array whose length the spec asks for is gone through by each call, which keeps the build short.
    pub fn shorten_build(&mut self, measured: &[&str]) {
        const LONGEST_UNROLLED: usize = 64;
        let is_long = self.variable.lengths.first().is_some_and(|&length| length > LONGEST_UNROLLED);
        if is_long && measured.contains(&self.input.as_str()) {
            self.variable = self.variable.clone().into_list();
        }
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
        let variable = Variable::of_parameter(&typed.ty).ok_or_else(|| {
            Error::new_spanned(
                &typed.ty,
                format!("{message}; or a slice, a tuple or a struct that holds some"),
            )
        })?;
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
