//! The three kinds of picture: a map of statuses, the solution set, and outputs against an input.

use super::axes::{Axis, CELLS, is_drawable};
use super::picture::{BLACK, BLUE, GREEN, GREY, Layer, Marks, ORANGE, PURPLE, RED, SKY};
use super::set::Finder;
use super::tiles;
use crate::cells;
use nqsynth_core::{Interpreter, Section, Synthesis};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::Input;
use nqsynth_runtime::{BigRational, Values};
use plotters::style::RGBColor;
use std::ops::Range;

const STATUSES: [(&str, RGBColor); 7] = [
    ("found", SKY),
    ("best", SKY),
    ("feasible", GREEN),
    ("partial", GREEN),
    ("unbounded", PURPLE),
    ("infeasible", GREY),
    ("unknown", ORANGE),
];
/// Of a list of solutions, no more are drawn.
const MOST_DRAWN: usize = 50;

pub struct Scene<'a> {
    pub synthesis: &'a Synthesis,
    pub program: Interpreter,
    pub fixed: Values,
}

/// A status, and for each solution the values of all inputs and outputs.
type Reply = (&'static str, Vec<Vec<f64>>);

fn layer(label: &str, colour: RGBColor, cells: Vec<[usize; 2]>) -> Option<Layer> {
    (!cells.is_empty()).then(|| Layer { label: label.into(), colour, marks: Marks::Cells(cells) })
}

/// The first solution of each reply makes one curve, the second another, and so on.
fn curves(replies: &[Reply], across: usize, up: usize) -> Marks {
    let curve = |k: usize| {
        replies
            .iter()
            .filter_map(|(_, points)| points.get(k))
            .map(|point| (point[across], point[up]))
            .collect()
    };
    Marks::Curves((0..MOST_DRAWN).map(curve).collect())
}

impl Scene<'_> {
    /// Calls the function with each of these axes at the sample of a cell.
    fn call(&self, samples: &[(&Axis, usize)]) -> Reply {
        let mut values = self.fixed.clone();
        values.extend(samples.iter().map(|(axis, cell)| (axis.var, axis.sample(*cell))));
        values.sort_by_key(|(var, _)| *var);
        let exact: Vec<BigRational> = values.iter().map(|(_, value)| value.clone().into()).collect();
        let mut answer = self.program.answer(&exact.iter().map(Input::Rational).collect::<Vec<_>>());
        let (status, mut points) = (cells::status(&answer, self.synthesis.maximizes.is_some()), Vec::new());
        while !answer.is_empty() && points.len() < MOST_DRAWN {
            let outputs = self.synthesis.names.outputs().iter().map(|_| answer.take::<Rat>().to_f64());
            points.push(values.iter().map(|(_, value)| value.to_f64()).chain(outputs).collect());
        }
        (status, points)
    }

    pub fn map(&self, [across, up]: [&Axis; 2], section: &Section) -> Vec<Layer> {
        let row =
            |row| (0..CELLS).map(|column| self.call(&[(across, column), (up, row)]).0).collect::<Vec<_>>();
        let statuses = tiles::map("calling the function", CELLS, row);
        let with = |status| {
            (0..CELLS * CELLS)
                .map(|k| [k % CELLS, k / CELLS])
                .filter(|&[i, j]| statuses[j][i] == status)
                .collect()
        };
        let mut layers: Vec<Layer> =
            STATUSES.iter().filter_map(|&(status, colour)| layer(status, colour, with(status))).collect();
        // Solutions beside a sample that has one are no news.
        let near = |cell: usize| cell.saturating_sub(2)..CELLS.min(cell + 3);
        let is_known = |[i, j]: [usize; 2]| {
            statuses[near(j)].iter().any(|row| row[near(i)].iter().any(|&status| status != "infeasible"))
        };
        if !across.is_whole && !up.is_whole {
            layers.extend(layer(
                "real solutions nearby",
                BLUE,
                Finder { section, axes: [across, up], is_known: &is_known }.find().cells,
            ));
        }
        layers
    }

    pub fn set(&self, axes: [&Axis; 2], section: &Section) -> Vec<Layer> {
        let set = Finder { section, axes, is_known: &|_| false }.find();
        let [across, up] = axes.map(|axis| axis.var as usize);
        let (label, marks) = match axes.into_iter().find(|axis| axis.is_input) {
            Some(input) => ("answer".to_owned(), curves(&self.along(input), across, up)),
            None => {
                let (status, points) = self.call(&[]);
                (
                    format!("answer: {status}"),
                    Marks::Points(points.iter().map(|point| (point[across], point[up])).collect()),
                )
            }
        };
        let layers = [layer("solutions", SKY, set.cells), layer("undecided", ORANGE, set.undecided)];
        layers.into_iter().flatten().chain([Layer { label, colour: BLACK, marks }]).collect()
    }

    fn along(&self, input: &Axis) -> Vec<Reply> {
        tiles::map("calling the function", CELLS, |cell| self.call(&[(input, cell)]))
    }

    /// With a range that holds the outputs.
    pub fn outputs(&self, input: &Axis) -> (Vec<Layer>, Range<f64>) {
        let (replies, names) = (self.along(input), &self.synthesis.names);
        let with = |status| {
            (0..CELLS * CELLS)
                .map(|k| [k % CELLS, k / CELLS])
                .filter(|&[i, j]| replies[i].0 == status && (status == "infeasible" || j < 4))
                .collect()
        };
        let mut layers: Vec<Layer> = STATUSES[2..]
            .iter()
            .filter_map(|&(status, colour)| layer(status, colour, with(status)))
            .collect();
        for ((name, place), colour) in names
            .outputs()
            .iter()
            .zip(names.inputs().len()..)
            .zip([BLUE, RED, BLACK, GREEN, SKY, PURPLE, ORANGE].into_iter().cycle())
        {
            layers.push(Layer {
                label: name.clone(),
                colour,
                marks: curves(&replies, input.var as usize, place),
            });
        }
        let values = || {
            replies
                .iter()
                .flat_map(|(_, points)| points)
                .flat_map(|point| &point[names.inputs().len()..])
                .copied()
                .filter(|y| y.abs() < 1e90)
        };
        let [lo, hi] = [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0));
        let margin = if is_drawable(hi - lo, lo) { 0.05 * (hi - lo) } else { lo.abs().max(1.0) };
        (layers, lo - margin..hi + margin)
    }
}
