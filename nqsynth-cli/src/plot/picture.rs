//! What is drawn, and its colours.

use plotters::style::RGBColor;
use std::ops::Range;

// Okabe and Ito's colours, which differ under each kind of colour blindness.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const SKY: RGBColor = RGBColor(86, 180, 233);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const RED: RGBColor = RGBColor(213, 94, 0);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub const BLACK: RGBColor = RGBColor(0, 0, 0);
pub const GREY: RGBColor = RGBColor(226, 226, 226);

pub enum Marks {
    /// Cells of the grid, by row and then by column.
    Cells(Vec<[usize; 2]>),
    Points(Vec<(f64, f64)>),
    /// Points along a curve. Neighbours are joined where they are near.
    Curves(Vec<Vec<(f64, f64)>>),
}

pub struct Layer {
    pub label: String,
    pub colour: RGBColor,
    pub marks: Marks,
}

pub struct Picture {
    pub title: String,
    pub subtitle: String,
    /// The name and the range of the horizontal axis, and of the vertical one.
    pub axes: [(String, Range<f64>); 2],
    /// From the bottom up.
    pub layers: Vec<Layer>,
}
