//! Straight-line code for coefficients: a machine that writes each operation down, once.

use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::{Coefficients, Machine, Operand};
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

/// The function `coefficients`, for any machine.
pub fn pieces(code: &[Coefficients]) -> String {
    function::<true>("coefficients", code.chunks(1))
}

/// The function `tables`, for machines in floats.
pub fn tables(tables: &[Vec<Coefficients>]) -> String {
    function::<false>("tables", tables.iter().map(Vec::as_slice))
}

/// A function of a piece's number and a machine. Unless it is inlined, a debug build gives it an object
/// file of its own.
fn function<'a, const HAS_DENOMINATORS: bool>(
    name: &str,
    code: impl ExactSizeIterator<Item = &'a [Coefficients]>,
) -> String {
    if code.len() == 0 {
        return format!("fn {name}<M: rt::Machine>(_: u32, _: &mut M) {{}}");
    }
    let arms = code.enumerate().map(|(piece, parts)| {
        let mut writer = Writer::<HAS_DENOMINATORS>::default();
        for coefficients in parts.iter() {
            coefficients.evaluate(&mut writer);
        }
        let is_long = writer.results.len() > crate::limits::INLINED_OPERATIONS;
        let start = if is_long {
            "            use rt::Machine;\n            let mut m = rt::Outlined(m);\n"
        } else {
            ""
        };
        format!("        {piece} => {{\n{start}{}        }}\n", writer.text)
    });
    let arms: String = arms.collected();
    format!(
        "#[inline(always)]\nfn {name}<M: rt::Machine>(piece: u32, m: &mut M) {{\n    match piece {{\n{arms}        _ => {{}}\n    }}\n}}"
    )
}

/// A variable of the generated code, or else the constant one.
#[derive(Clone, Copy)]
struct Local(Option<usize>);

impl fmt::Display for Local {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Some(number) => write!(f, "t{number}"),
            None => f.write_str("M::ONE"),
        }
    }
}

#[derive(Default)]
struct Writer<const HAS_DENOMINATORS: bool> {
    text: String,
    /// The variable that holds each call made so far.
    results: HashMap<String, usize>,
}

impl<const HAS_DENOMINATORS: bool> Writer<HAS_DENOMINATORS> {
    fn call(&mut self, call: String) -> Local {
        let next = self.results.len();
        Local(Some(*self.results.entry(call).or_insert_with_key(|call| {
            self.text += &format!("            let t{next} = m.{call};\n");
            next
        })))
    }
}

impl<const HAS_DENOMINATORS: bool> Machine for Writer<HAS_DENOMINATORS> {
    type Value = Local;
    const ONE: Local = Local(None);
    const HAS_DENOMINATORS: bool = HAS_DENOMINATORS;

    fn constant(&mut self, n: &Int) -> Local {
        self.call(match n {
            Int::Small(n) => format!("constant(&rt::Int::Small({n}))"),
            Int::Big(big) => {
                format!("constant(&rt::Int::from_digits({}, &{:?}))", n.is_negative(), big.to_u32_digits().1)
            }
        })
    }

    fn raise(&mut self, var: Var, a: Local, up: u32, down: u32) -> Local {
        self.call(format!("raise({var}, {a}, {up}, {down})"))
    }

    fn clear(&mut self, vars: Range<Var>, a: Local, down: u32) -> Local {
        self.call(format!("clear({vars:?}, {a}, {down})"))
    }

    fn horner(&mut self, var: Var, (j, a, up): Operand<Local>, (k, b, down): Operand<Local>) -> Local {
        self.call(format!("horner({var}, ({j}, {a}, {up}), ({k}, {b}, {down}))"))
    }

    fn emit(&mut self, k: i64, a: Local) {
        self.text += &format!("            m.emit({k}, {a});\n");
    }
}
