//! Square-free coprime bases: as much of a factorisation as gcds can give.

use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::{Poly, Var, modular::Image};

/// Splits polynomials that hold `var` into `(basis, contents)`.
///
/// The basis is square-free, pairwise coprime and primitive in `var`, and no member but `var`
/// itself is divisible by `var`. The contents are free of `var`. Each polynomial is a constant
/// times its content times a product of powers of members.
pub fn coprime_basis<'a>(
    polys: impl IntoIterator<Item = &'a Poly>,
    var: Var,
    budget: &Budget,
) -> Metered<(Vec<Poly>, Vec<Poly>)> {
    let mut basis = Basis { var, members: Vec::new(), budget };
    let mut contents = Vec::new();
    for poly in polys {
        let (content, mut primitive) = poly.split_content(var, budget)?;
        contents.extend((!content.is_const()).then_some(content));
        if let order @ 1.. = primitive.order(var) {
            basis.insert_square_free(Poly::var(var))?;
            primitive = primitive.lowered(var, order);
        }
        basis.insert(primitive)?;
    }
    Ok((basis.members.into_iter().map(|(poly, _)| poly).collected(), contents))
}

struct Basis<'a> {
    var: Var,
    members: Vec<(Poly, Image)>,
    budget: &'a Budget,
}

impl Basis<'_> {
    fn insert(&mut self, mut poly: Poly) -> Metered<()> {
        while !poly.is_const() {
            let image = Image::of(&poly, self.var);
            if image.is_coprime_to(&image.derivative()) {
                return self.insert_square_free(poly);
            }
            let repeated = poly.gcd(&poly.derivative(self.var), self.budget)?;
            self.insert_square_free(poly.div_exact(&repeated, self.budget)?)?;
            poly = repeated;
        }
        Ok(())
    }

    fn insert_square_free(&mut self, mut poly: Poly) -> Metered<()> {
        let image = Image::of(&poly, self.var);
        let pair_work = 100 + 8 * u64::from(poly.degree(self.var)).pow(2);
        self.budget.spend(8 * poly.weight() + pair_work * self.members.len() as u64)?;
        for index in 0..self.members.len() {
            let (member, member_image) = &self.members[index];
            if poly.is_const() || image.is_coprime_to(member_image) {
                continue;
            }
            let common = poly.gcd(member, self.budget)?;
            if !common.is_const() {
                poly = poly.div_exact(&common, self.budget)?;
                let rest = member.div_exact(&common, self.budget)?;
                self.members[index] = self.member(common);
                self.push(rest);
            }
        }
        self.push(poly);
        Ok(())
    }

    fn member(&self, poly: Poly) -> (Poly, Image) {
        let image = Image::of(&poly, self.var);
        (poly, image)
    }

    fn push(&mut self, poly: Poly) {
        if !poly.is_const() {
            self.members.push(self.member(poly));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nqsynth_runtime::poly::resultant;

    fn random(rng: &mut fastrand::Rng, vars: u32) -> Poly {
        let term = |rng: &mut fastrand::Rng| {
            (0..rng.u8(..3)).fold(Poly::from(rng.i64(-5..5)), |p, _| &p * &Poly::var(rng.u32(..vars)))
        };
        (0..3).fold(Poly::from(rng.i64(1..4)), |sum, _| sum + &term(rng))
    }

    #[test]
    fn a_resultant_is_the_product_of_the_differences_of_the_roots() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [left, right] =
                [(); 2].map(|()| (0..rng.u8(1..4)).map(|_| random(&mut rng, 2)).collect::<Vec<_>>());
            let with_roots = |roots: &[Poly], leading: i64| {
                roots.iter().fold(Poly::from(leading), |p, root| &p * &(Poly::var(2) - root))
            };
            let scale = Poly::from(2i64.pow(right.len() as u32) * 3i64.pow(left.len() as u32));
            let expected = left
                .iter()
                .flat_map(|a| right.iter().map(|b| a.clone() - b))
                .fold(scale, |p, factor| &p * &factor);
            let found =
                resultant(&with_roots(&left, 2), &with_roots(&right, 3), 2, &Budget::unlimited()).unwrap();
            assert!(found == expected || found == -&expected);
        }
    }

    #[test]
    fn a_basis_is_coprime_and_square_free_and_generates_its_polynomials() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(2), &Budget::unlimited());
        for var in (0..3).cycle().take(150) {
            let [a, b, c] = [(); 3].map(|()| random(&mut rng, 3));
            let polys: Vec<Poly> =
                [&(&a * &a) * &b, &b * &c, &c * &Poly::var(var)].into_iter().filter(|p| p.has(var)).collect();
            let (basis, _) = coprime_basis(&polys, var, budget).unwrap();
            for (index, member) in basis.iter().enumerate() {
                let slope = Some(member.derivative(var)).filter(|slope| slope.has(var));
                assert!(
                    basis[..index]
                        .iter()
                        .chain(&slope)
                        .all(|other| !resultant(member, other, var, budget).unwrap().is_zero())
                );
            }
            for mut rest in polys {
                while let Some(quotient) =
                    basis.iter().find_map(|member| rest.try_div(member, budget).unwrap())
                {
                    rest = quotient;
                }
                assert!(!rest.has(var));
            }
        }
    }
}
