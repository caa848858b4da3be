//! The attribute macro of [nqsynth](https://docs.rs/nqsynth). Depend on `nqsynth`, which re-exports it.

mod arguments;
mod expand;
mod outputs;
mod parameters;
mod places;
mod returns;
mod stub;
mod types;

use proc_macro::TokenStream;

#[proc_macro_attribute]
pub fn synthesize(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::synthesize(arguments.into(), item.into()).into()
}
