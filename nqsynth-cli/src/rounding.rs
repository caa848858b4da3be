//! Exact numbers as `f32`.

use nqsynth_runtime::number::Rat;

/// The nearest `f32`, with ties to even, or an infinity.
///
/// The nearest `f64` may be a tie between two `f32`s although the value is not. So an inexact value is
/// rounded to odd: of the two `f64`s around it, the one whose last bit is set, which is never such a tie.
pub fn nearest_f32(value: &Rat) -> f32 {
    let nearest = value.to_f64();
    let Some(rounded) = Rat::from_f64(nearest) else { return nearest as f32 };
    let is_odd = nearest.to_bits() & 1 == 1;
    if is_odd || rounded == *value {
        return nearest as f32;
    }
    let odd = if rounded < *value { nearest.next_up() } else { nearest.next_down() };
    odd as f32
}
