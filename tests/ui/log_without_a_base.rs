use nqsynth::{BigRational, synthesize};

#[synthesize(spec = "y > log(x)", outputs = [y])]
fn f(x: &BigRational) -> Option<BigRational>;

fn main() {
    let _ = f;
}
