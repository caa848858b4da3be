//! The Rust expressions that read a spec's inputs.

use crate::parameters::Parameter;
use nqsynth_core::{Access, Found, Names, Place, Type as Number, quoted};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Result, Signature};

pub struct Reader<'a> {
    pub signature: &'a Signature,
    pub parameters: &'a [Parameter<'a>],
    pub names: &'a Names,
    /// The generated module.
    pub module: &'a Ident,
    /// The compiler's errors about a place point here.
    pub spec: Span,
}

impl Reader<'_> {
    /// An expression for each input.
    pub fn inputs(&self) -> Result<Vec<TokenStream>> {
        let module = self.module;
        let declared: std::collections::HashMap<String, TokenStream> =
            self.parameters.iter().flat_map(|parameter| parameter.values(module)).collect();
        let input = |name: &String| match self.names.found(name) {
            None => declared.get(name).cloned().ok_or_else(|| {
                Error::new(self.spec, format!("no parameter carries the input {}", quoted(name)))
            }),
            Some(found) => Ok(match self.read(found, &mut std::iter::empty())? {
                (checks, value) if checks.is_empty() => value,
                (checks, value) => quote!(if #(#checks)&&* { #value } else { #module::places::MISSING }),
            }),
        };
        self.names.inputs().iter().map(input).collect()
    }

    /// The closure that gives the number in a column at some indices.
    pub fn lists(&self) -> Result<TokenStream> {
        let [column, at] = ["column", "_at"].map(|name| Ident::new(name, Span::mixed_site()));
        let mut arms = Vec::new();
        for (number, found) in (0u32..).zip(self.names.columns()) {
            let (checks, value) = self.read(found, &mut (0usize..).map(|position| quote!(#at[#position])))?;
            let guard = (!checks.is_empty()).then(|| quote!(if #(#checks)&&*));
            arms.push(quote!(#number #guard => ::core::option::Option::Some(#value),));
        }
        Ok(quote!(|#column, #at| match #column { #(#arms)* _ => ::core::option::Option::None }))
    }

    /// Located at the spec, but still part of the macro's expansion, which lints leave alone.
    fn span(&self) -> Span {
        Span::call_site().located_at(self.spec)
    }

    /// The conditions under which a place exists, and the input there. `open` gives each index that only a call knows.
    fn read(
        &self,
        found: &Found,
        open: &mut dyn Iterator<Item = TokenStream>,
    ) -> Result<(Vec<TokenStream>, TokenStream)> {
        let (span, place) = (self.span(), &found.place);
        let module = Ident::new(&self.module.to_string(), span);
        let mut index = |index: &Option<i64>| match index {
            Some(index) => Literal::usize_suffixed(*index as usize).into_token_stream(),
            None => open.next().unwrap_or_default(),
        };
        let (mut value, mut checks) = (self.root(&place.root)?, Vec::new());
        for (position, access) in place.accesses.iter().enumerate() {
            value = match access {
                Access::Field(name) => {
                    // The compiler lists the fields that there are only for a token of the user's own.
                    let field = self.member(name, self.spec)?;
                    quote_spanned!(span=> #value.#field)
                }
                Access::Element(own) => {
                    let (index, length) =
                        (index(own), self.length(&place.prefix(position), &value, own.is_none()));
                    checks.push(quote_spanned!(span=> #index < #length));
                    quote_spanned!(span=> #value[#index])
                }
                Access::Entry(row, column) => {
                    let (row, column) = (index(row), index(column));
                    checks.push(quote_spanned!(span=> #value.get((#row, #column)).is_some()));
                    quote_spanned!(span=> #value[(#row, #column)])
                }
                Access::Length(method) => {
                    let method = Ident::new(method, span);
                    return Ok((checks, quote_spanned!(span=> #module::places::length(#value.#method()))));
                }
            };
        }
        let input = match found.own {
            Number::Bool => {
                quote_spanned!(span=> #module::AsInput::as_input({ let condition: &bool = &#value; condition }))
            }
            _ => quote_spanned!(span=> #module::AsInput::as_input(&#value)),
        };
        Ok((checks, input))
    }

    /// The length of what is indexed. A type that has `len` for the spec's sake has it for this too.
    fn length(&self, list: &Place, value: &TokenStream, is_needed: bool) -> TokenStream {
        let (module, measured) = (self.module, list.pattern() + ".len()");
        if is_needed || self.names.columns().iter().any(|column| column.place.pattern() == measured) {
            return quote_spanned!(self.span()=> #value.len());
        }
        quote!({
            use #module::places::Length as _;
            (&&&&#module::places::Unseen(&#value)).length()
        })
    }

    fn root(&self, name: &str) -> Result<TokenStream> {
        if let Some(parameter) = self.parameters.iter().find(|parameter| parameter.input == name) {
            let mut ident = parameter.ident.clone();
            ident.set_span(ident.span().located_at(self.spec));
            return Ok(ident.into_token_stream());
        }
        if name == "self" {
            let receiver = self.signature.receiver().ok_or_else(|| {
                let message = format!(
                    "the spec reads `self`, but `{}` has none; add `&self` to its parameters",
                    self.signature.ident
                );
                Error::new(self.spec, message)
            })?;
            return Ok(Ident::new("self", receiver.self_token.span.located_at(self.spec)).into_token_stream());
        }
        let segment = |segment: &str| match segment {
            "crate" | "self" | "super" | "Self" => Ok(Ident::new(segment, self.span()).into_token_stream()),
            _ => self.member(segment, self.span()),
        };
        let segments = name.split("::").map(segment).collect::<Result<Vec<_>>>()?;
        // The reference makes a constant last as long as an input that borrows from it.
        Ok(quote_spanned!(self.span()=> (&#(#segments)::*)))
    }

    /// A field or a part of a path. The text must be one token, so that nothing else enters the code.
    fn member(&self, name: &str, span: Span) -> Result<TokenStream> {
        if let Ok(index) = name.parse() {
            return Ok(syn::Index { index, span }.into_token_stream());
        }
        let ident = syn::parse_str::<Ident>(name).or_else(|_| syn::parse_str(&format!("r#{name}")));
        let mut ident =
            ident.map_err(|_| Error::new(self.spec, format!("{} is no name in Rust", quoted(name))))?;
        ident.set_span(span);
        Ok(ident.into_token_stream())
    }
}
