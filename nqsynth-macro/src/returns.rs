//! Matches the stub's return type with the outputs.

use crate::outputs::Outputs;
use crate::types::{Variable, argument, bare, last_name, literal};
use nqsynth_core::codegen::{Layout, Returns, Wrapper};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, Result, ReturnType, Signature, Type};

pub struct Matched {
    pub returns: Returns,
    /// Each output, as the command would list it.
    pub declarations: Vec<String>,
    pub conversion: Conversion,
}

/// What turns the result of the generated module into the stub's.
pub enum Conversion {
    None,
    /// Some name was taken for an alias of rationals, which the compiler checks.
    Alias,
    /// A function of each solution.
    Each(TokenStream),
}

/// `indexed` are the names that the spec indexes.
pub fn matched(
    signature: &Signature,
    outputs: &Outputs,
    indexed: &[&str],
    optimises: bool,
) -> Result<Matched> {
    let names: Vec<String> = outputs.list.names.iter().map(|(name, _)| name.clone()).collect();
    if outputs.types.is_empty() {
        from_signature(signature, &names, indexed, optimises)
    } else {
        from_argument(signature, &names, outputs, optimises)
    }
}

fn from_argument(
    signature: &Signature,
    names: &[String],
    outputs: &Outputs,
    optimises: bool,
) -> Result<Matched> {
    let second = if optimises { "Optimum" } else { "Outcome" };
    let message = format!("return `Option<T>` or `{second}<T>` by that name, where `T` holds the outputs");
    let ReturnType::Type(_, written) = &signature.output else {
        return Err(Error::new(signature.ident.span(), message));
    };
    let (wrapper, inner) = unwrapped(written).ok_or_else(|| Error::new_spanned(written, &message))?;
    let read = |ty: &Type| {
        let message = "expected a float, an integer, `bool`, `BigInt` or `BigRational` by that name, or an array of these";
        Variable::of_output(ty)?
            .filter(|own| own.number.is_some())
            .ok_or_else(|| Error::new_spanned(ty, message))
    };
    let variables = outputs.types.iter().map(read).collect::<Result<Vec<_>>>()?;
    let layout = match &variables[..] {
        [only] => only.layout(),
        all => Layout::Tuple(all.iter().map(Variable::layout).collect()),
    };
    let each = match &outputs.structure {
        Some((path, fields)) => {
            let value = |(place, ty): (usize, &Type)| {
                Ident::new(&format!("output{place}"), Span::mixed_site().located_at(ty.span()))
            };
            let values: Vec<Ident> = outputs.types.iter().enumerate().map(value).collect();
            let pattern = if let [only] = &values[..] { quote!(#only) } else { quote!((#(#values),*)) };
            quote!(|#pattern| #path { #(#fields: #values),* })
        }
        None => {
            quote_spanned!(Span::call_site().located_at(inner.span())=> |outputs| ::core::convert::From::from(outputs))
        }
    };
    Ok(Matched {
        returns: Returns { wrapper, layout },
        declarations: variables.iter().zip(names).map(|(own, name)| own.declaration(name)).collect(),
        conversion: Conversion::Each(each),
    })
}

fn from_signature(
    signature: &Signature,
    names: &[String],
    indexed: &[&str],
    optimises: bool,
) -> Result<Matched> {
    let count = names.len();
    let wanted = match count {
        1 => "T".to_owned(),
        2..=4 => format!("({})", vec!["T"; count].join(", ")),
        _ => format!("[T; {count}]"),
    };
    let (plural, second) = (if count == 1 { "" } else { "s" }, if optimises { "Optimum" } else { "Outcome" });
    let message = format!(
        "with {count} output{plural}, return `Option<{wanted}>` or `{second}<{wanted}>`, for a number type `T` such as `BigRational` or `f64`"
    );
    let ReturnType::Type(_, written) = &signature.output else {
        return Err(Error::new(signature.ident.span(), message));
    };
    let mistake = || Error::new_spanned(written, &message);
    let (wrapper, inner) = unwrapped(written).ok_or_else(mistake)?;
    let read = |ty: &Type| Variable::of_output(ty)?.ok_or_else(mistake);
    let is_array = count == 1 && indexed.contains(&names[0].as_str());
    let (variables, group): (Vec<_>, fn(_) -> _) = match bare(inner) {
        Type::Tuple(tuple) if tuple.elems.len() == count => {
            (tuple.elems.iter().map(read).collect::<Result<_>>()?, Layout::Tuple)
        }
        Type::Array(array) if !is_array && literal(&array.len).is_none_or(|length| length == count) => {
            ((0..count).map(|_| read(&array.elem)).collect::<Result<_>>()?, |parts: Vec<Layout>| {
                Layout::Array(Box::new(parts[0].clone()), parts.len())
            })
        }
        Type::Array(_) if !is_array => return Err(mistake()),
        _ if count == 1 => (vec![read(inner)?], |mut parts: Vec<Layout>| parts.remove(0)),
        // Any other name may be an alias of the tuple.
        _ if last_name(inner).is_some() && read(inner)?.number.is_none() => {
            ((0..count).map(|_| read(inner)).collect::<Result<_>>()?, Layout::Tuple)
        }
        _ => return Err(mistake()),
    };
    let has_alias = variables.iter().any(|own| own.number.is_none());
    Ok(Matched {
        returns: Returns { wrapper, layout: group(variables.iter().map(Variable::layout).collect()) },
        declarations: variables.iter().zip(names).map(|(own, name)| own.closed_declaration(name)).collect(),
        conversion: if has_alias { Conversion::Alias } else { Conversion::None },
    })
}

fn unwrapped(written: &Type) -> Option<(Wrapper, &Type)> {
    let (name, wrappers) =
        (last_name(written)?, [Wrapper::Option, Wrapper::Outcome, Wrapper::Optimum, Wrapper::Solutions]);
    Some((wrappers.into_iter().find(|own| name == format!("{own:?}"))?, argument(written)?))
}

/// An objective goes with `Optimum` or `Option`, and `Optimum` with an objective.
pub fn check_wrapper(signature: &Signature, wrapper: Wrapper, optimises: bool) -> Result<()> {
    let message = match (wrapper, optimises) {
        (Wrapper::Outcome | Wrapper::Solutions, true) => "with an objective, return `Optimum` or `Option`",
        (Wrapper::Optimum, false) => {
            "`Optimum` needs an objective; write `minimize = \"...\"` or `maximize = \"...\"`"
        }
        _ => return Ok(()),
    };
    Err(Error::new_spanned(&signature.output, message))
}
