//! Matches the stub's return type with the outputs.

use crate::types::{Variable, bare, last_name, literal};

use nqsynth_core::codegen::{Layout, Returns, Wrapper};
use syn::{Error, GenericArgument, PathArguments, Result, ReturnType, Signature, Type};

pub struct Outputs {
    pub returns: Returns,
    /// Each output, as the command would list it.
    pub declarations: Vec<String>,
    /// Whether some name was taken for an alias of rationals.
    pub has_alias: bool,
}

/// `indexed` are the names that the spec indexes.
pub fn outputs(
    signature: &Signature,
    names: &[String],
    indexed: &[&str],
    optimises: bool,
) -> Result<Outputs> {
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
    let read = |ty: &Type| Variable::read(ty, false)?.ok_or_else(mistake);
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
    Ok(Outputs {
        returns: Returns { wrapper, layout: group(variables.iter().map(Variable::layout).collect()) },
        declarations: variables.iter().zip(names).map(|(own, name)| own.declaration(name)).collect(),
        has_alias: variables.iter().any(|own| own.number.is_none()),
    })
}

fn unwrapped(written: &Type) -> Option<(Wrapper, &Type)> {
    let Type::Path(path) = bare(written) else { return None };
    let last = path.path.segments.last()?;
    let wrapper = [Wrapper::Option, Wrapper::Outcome, Wrapper::Optimum, Wrapper::Solutions]
        .into_iter()
        .find(|own| last.ident == format!("{own:?}"))?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
    Some((wrapper, inner))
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
