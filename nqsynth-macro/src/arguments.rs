//! The arguments of the attribute.

use crate::outputs::Outputs;
use nqsynth_core::{
    Objective, Options, closest, parse_effort, parse_guarantee, parse_timeout, parse_tolerance, split_names,
};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Lit, LitStr, Path, Result, Token, token};

const KEYS: [&str; 13] = [
    "spec",
    "spec_file",
    "inputs",
    "outputs",
    "minimize",
    "maximize",
    "tolerance",
    "require",
    "effort",
    "strategy",
    "solvers",
    "timeout",
    "crate",
];

pub struct Arguments {
    pub spec: Spec,
    pub inputs: Option<NameList>,
    pub outputs: Outputs,
    pub options: Options,
    pub require: Option<Span>,
    pub effort: Option<Span>,
    pub solvers: Option<Span>,
    pub objective: Option<Span>,
    pub facade: Option<Path>,
}

pub enum Spec {
    Text(LitStr),
    File(LitStr),
}

impl Spec {
    pub fn span(&self) -> Span {
        let (Self::Text(literal) | Self::File(literal)) = self;
        literal.span()
    }
}

pub struct NameList {
    pub names: Vec<(String, Span)>,
    pub span: Span,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let (mut spec, mut inputs, mut outputs, mut require, mut solvers, mut facade) =
            (None, None, None, None, None, None);
        let mut options = Options { is_in_rust: true, ..Options::default() };
        let (mut seen, mut objective, mut effort) = (Vec::new(), None, None);
        while !input.is_empty() {
            let key = Ident::parse_any(input)
                .map_err(|error| Error::new(error.span(), "expected an argument such as `spec = \"...\"`"))?;
            let name = key.to_string();
            if !KEYS.contains(&name.as_str()) {
                let hint = closest(&name, KEYS)
                    .map_or(format!("expected one of {}", KEYS.join(", ")), |near| {
                        format!("did you mean `{near}`?")
                    });
                return Err(Error::new(key.span(), format!("unknown argument `{name}`; {hint}")));
            }
            if seen.contains(&name) {
                return Err(Error::new(key.span(), format!("`{name}` is given twice")));
            }
            input.parse::<Token![=]>()?;
            match name.as_str() {
                "spec" | "spec_file" if spec.is_some() => {
                    return Err(Error::new(key.span(), "give `spec` or `spec_file`, not both"));
                }
                "spec" => spec = Some(Spec::Text(text(input, &name)?)),
                "spec_file" => spec = Some(Spec::File(text(input, &name)?)),
                "minimize" | "maximize" if options.objective.is_some() => {
                    return Err(Error::new(key.span(), "give `minimize` or `maximize`, not both"));
                }
                "minimize" | "maximize" => {
                    let text = text(input, &name)?;
                    (objective, options.objective) = (
                        Some(text.span()),
                        Some(Objective { text: text.value(), maximize: name == "maximize" }),
                    );
                }
                "tolerance" => {
                    (objective, options.tolerance) =
                        (objective.or(Some(input.span())), Some(word(input, parse_tolerance)?))
                }
                "inputs" => inputs = Some(input.parse()?),
                "outputs" => outputs = Some(input.parse()?),
                "require" => {
                    (require, options.require) = (Some(input.span()), Some(word(input, parse_guarantee)?))
                }
                "effort" => {
                    effort = Some(input.span());
                    options.effort = word(input, parse_effort)?;
                }
                "strategy" => options.strategy = word(input, str::parse)?,
                "solvers" => (solvers, options.solvers) = (Some(input.span()), word(input, str::parse)?),
                "timeout" => options.timeout = word(input, parse_timeout)?,
                _ if input.peek(LitStr) => {
                    facade = Some(input.parse::<LitStr>()?.parse_with(Path::parse_mod_style)?)
                }
                _ => facade = Some(Path::parse_mod_style(input)?),
            }
            seen.push(name);
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        let missing = |what| Error::new(Span::call_site(), format!("missing {what}"));
        let spec =
            spec.ok_or_else(|| missing("the spec; write `spec = \"...\"` or `spec_file = \"...\"`"))?;
        let outputs = outputs.ok_or_else(|| missing("the outputs; write `outputs = [y, z]`"))?;
        Ok(Self { spec, inputs, outputs, options, require, effort, solvers, objective, facade })
    }
}

fn text(input: ParseStream, key: &str) -> Result<LitStr> {
    if input.peek(Ident) {
        let sharing = if key == "spec_file" {
            ""
        } else {
            "; to share a spec, put it in a file and write `spec_file = \"...\"`"
        };
        return Err(input.error(format!(
            "a macro cannot look up a constant, so write the text itself, as in `{key} = \"...\"`{sharing}"
        )));
    }
    input.parse()
}

/// Reads a string, a number or a bare word.
fn word<T>(input: ParseStream, read: impl Fn(&str) -> std::result::Result<T, String>) -> Result<T> {
    let span = input.span();
    let text = match input.parse::<Option<Ident>>()? {
        Some(ident) => ident.to_string(),
        None => match input.parse()? {
            Lit::Str(text) => text.value(),
            Lit::Int(number) if number.suffix().is_empty() => number.base10_digits().to_owned(),
            Lit::Float(number) if number.suffix().is_empty() => number.base10_digits().to_owned(),
            _ => return Err(Error::new(span, "expected a string, or a number without a suffix")),
        },
    };
    read(&text).map_err(|message| Error::new(span, message))
}

impl Parse for NameList {
    fn parse(input: ParseStream) -> Result<Self> {
        let span = input.span();
        let inner;
        if input.peek(token::Bracket) {
            syn::bracketed!(inner in input);
        } else if input.peek(token::Paren) {
            syn::parenthesized!(inner in input);
        } else if input.peek(LitStr) {
            let names = split_names(&input.parse::<LitStr>()?.value());
            return Ok(Self { names: names.into_iter().map(|name| (name, span)).collect(), span });
        } else {
            return Ok(Self { names: vec![name(input)?], span });
        }
        let names = Punctuated::<_, Token![,]>::parse_terminated_with(&inner, name)?;
        Ok(Self { names: names.into_iter().collect(), span })
    }
}

pub fn name(input: ParseStream) -> Result<(String, Span)> {
    let span = input.span();
    if input.peek(LitStr) {
        return Ok((input.parse::<LitStr>()?.value(), span));
    }
    let ident = Ident::parse_any(input).map_err(|_| Error::new(span, "expected a variable's name"))?;
    Ok((ident.unraw().to_string(), span))
}
