use nqsynth::{BigRational, synthesize};

#[synthesize(spec = "y > sin(x)", outputs = [y], require = "complete")]
fn f(x: &BigRational) -> Option<BigRational>;

fn main() {
    let _ = f;
}
