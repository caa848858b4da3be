use nqsynth::{BigRational, synthesize};

#[synthesize(spec = "forall(t, y > x*sin(t))", outputs = [y])]
fn f(x: &BigRational) -> Option<BigRational>;

fn main() {
    let _ = f;
}
