//! From the attribute and the stub to the finished function, or to one error.

use crate::arguments::{Arguments, Spec};
use crate::places::Reader;
use crate::returns::Conversion;
use crate::stub::Stub;
use crate::types::Variable;
use crate::{parameters, returns};
use nqsynth_core::cache::{Cache, pins};
use nqsynth_core::codegen::{self, MODULE, Wrapper};
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Guarantee, Language, Options, Request, Source, Subject, indexed_names, measured_names};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::path::PathBuf;
use syn::spanned::Spanned;
use syn::{Error, Result};

pub fn synthesize(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let (error, fallback) = match syn::parse2::<Stub>(item.clone()) {
        Ok(stub) => match syn::parse2(arguments).and_then(|arguments| function(&arguments, &stub)) {
            Ok(function) => return function,
            Err(error) => (error, stub.placeholder()),
        },
        Err(error) => (error, item),
    };
    let error = error.into_compile_error();
    quote!(#error #fallback)
}

fn function(arguments: &Arguments, stub: &Stub) -> Result<TokenStream> {
    let Stub { attributes, visibility, signature, .. } = stub;
    stub.check_body()?;
    let mut parameters = parameters::inputs(signature, arguments.inputs.as_ref())?;
    let inputs: Vec<String> = parameters.iter().map(|parameter| parameter.input.clone()).collect();
    let outputs: Vec<String> = arguments.outputs.list.names.iter().map(|(name, _)| name.clone()).collect();
    let place = |error: nqsynth_core::Error| Error::new(span_of(error.subject(), arguments), error);
    // A name in both lists also upsets the count of outputs, and is the likelier mistake.
    nqsynth_core::check_names(&inputs, &outputs).map_err(place)?;

    let package = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let (source, file) = match &arguments.spec {
        Spec::Text(text) => (Source::inline(&text.value()), None),
        Spec::File(name) => {
            let path = package.clone().unwrap_or_default().join(name.value());
            let hint = |error: nqsynth_core::Error| {
                place(error.help("a relative path starts at the package's folder, where `Cargo.toml` is"))
            };
            (Source::read(&path, &name.value()).map_err(hint)?, std::path::absolute(path).ok())
        }
    };
    let objective = arguments.options.objective.as_ref().map(|objective| &*objective.text);
    let is_infix = source.language == Language::Infix;
    let infix = || objective.into_iter().chain(is_infix.then_some(&*source.text));
    let indexed: Vec<&str> = infix().flat_map(indexed_names).collect();
    let outputs = returns::matched(signature, &arguments.outputs, &indexed, objective.is_some())?;
    let measured: Vec<&str> = infix().flat_map(measured_names).collect();
    parameters.iter_mut().for_each(|parameter| parameter.shorten_build(&measured));
    let wrapper = outputs.returns.wrapper;
    if objective.is_some() || is_infix {
        returns::check_wrapper(signature, wrapper, objective.is_some())?;
    }
    let declare = if is_infix { Variable::declaration } else { Variable::closed_declaration };
    let inputs = parameters.iter().map(|own| declare(&own.variable, &own.input)).collect();
    let options = Options { all: wrapper == Wrapper::Solutions, ..arguments.options.clone() };
    let request = Request { source, inputs, outputs: outputs.declarations, options };
    let synthesis = request
        .synthesize(&Cache::from_env(package.as_deref()), &Solvers::from_env(), &|_| {})
        .map_err(place)?;

    // A script may hold an objective of its own.
    returns::check_wrapper(signature, wrapper, synthesis.maximizes.is_some())?;
    let mut warnings = synthesis.warnings.clone();
    if synthesis.guarantee() == Guarantee::Sound
        && wrapper == Wrapper::Option
        && arguments.options.require.is_none()
    {
        let (best, better) = if synthesis.maximizes.is_some() {
            (", nor `Some` that it is the best", "Optimum")
        } else {
            ("", "Outcome")
        };
        warnings.push(format!("the guarantee is only `sound`, so `None` does not mean that no output exists{best}; return `{better}`, or write `require = \"sound\"`"));
    }
    let warnings = warnings.iter().map(|text| warning(text, arguments.spec.span()));
    let tracked = file.iter().chain(&synthesis.pinned).filter_map(|path| path.to_str());
    let variables = [pins::VARIABLE, "NQSYNTH_Z3", "NQSYNTH_QEPCAD"];
    // proc-macro2 would first check the text with a lexer of its own, which is slow unoptimised.
    let items = codegen::module_items(&synthesis, &outputs.returns).parse::<proc_macro::TokenStream>();
    let items = TokenStream::from(items.map_err(|error| Error::new(Span::call_site(), error))?);
    // Doc comments start with a space, and rustdoc unindents all of a function's lines together.
    let documentation =
        format!("\n{}", codegen::documentation(&synthesis, &request.source)).replace('\n', "\n ");
    let (module, import) = (Ident::new(MODULE, Span::call_site()), import(arguments));
    let (names, spec) = (&synthesis.names, arguments.spec.span());
    let reader = Reader { signature, parameters: &parameters, names, module: &module, spec };
    let (values, lists) = (reader.inputs()?, synthesis.has_lists().then(|| reader.lists()).transpose()?);
    let call = quote!(#module::call(&[#(#values),*], #lists));

    let call = match outputs.conversion {
        Conversion::None => call,
        Conversion::Alias => {
            let module = Ident::new(MODULE, signature.output.span());
            quote_spanned!(signature.output.span()=> #module::places::Alias::of(#call))
        }
        Conversion::Each(each) => quote!(#call.map(#each)),
    };
    let lists = parameters.iter().filter(|own| own.variable.is_list).map(|own| own.ident);
    Ok(quote! {
        #(#attributes)*
        #[doc = ""]
        #[doc = #documentation]
        #visibility #signature {
            mod #module {
                #import
                // These make cargo expand the macro again when a file or a variable changes.
                const _: () = {
                    #(let _ = ::core::include_bytes!(#tracked);)*
                    #(let _ = ::core::option_env!(#variables);)*
                };
                #[allow(unused_imports)]
                pub(super) use self::rt::{AsInput, places};
                #items }
            #(#warnings)*
            #(let _ = &#lists;)*
            #call
        }
    })
}

fn span_of(subject: Subject, arguments: &Arguments) -> Span {
    let span = match subject {
        Subject::Spec => None,
        Subject::Inputs => arguments.inputs.as_ref().map(|list| list.span),
        Subject::Outputs => Some(arguments.outputs.list.span),
        Subject::Require => arguments.require,
        Subject::Effort => arguments.effort,
        Subject::Objective => arguments.objective,
        Subject::Solvers => arguments.solvers,
    };
    span.unwrap_or(arguments.spec.span())
}

/// Imports the runtime into the generated module, by a path that the user wrote for the module around it.
fn import(arguments: &Arguments) -> TokenStream {
    let Some(path) = &arguments.facade else {
        return quote!(
            use ::nqsynth::__private as rt;
        );
    };
    let rest = path.segments.iter().skip(1);
    let path = match path.segments.first() {
        Some(first) if first.ident == "self" => quote!(super::super #(::#rest)*),
        Some(first) if first.ident == "super" => quote!(super::super::#path),
        _ => path.to_token_stream(),
    };
    quote! {
        mod facade {
            #[allow(unused_imports)]
            use super::super::*;
            pub(super) use #path::__private as nqsynth_runtime_items;
        }
        use self::facade::nqsynth_runtime_items as rt;
    }
}

/// On stable Rust a macro can warn only by using something deprecated.
fn warning(text: &str, span: Span) -> TokenStream {
    let usage = quote_spanned!(span=> nqsynth_warning());
    quote! {{
        #[deprecated = #text]
        const fn nqsynth_warning() {}
        #usage;
    }}
}
