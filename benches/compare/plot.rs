//! Plots of problems solved against time, as SVG.

use crate::Result;
use crate::statistics::rounded;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::path::Path;

/// Okabe and Ito's colours, which differ under each kind of colour blindness.
const COLOURS: [RGBColor; 5] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(86, 180, 233), RGBColor(0, 158, 115), BLACK];

/// The time axis starts here, in seconds.
const SHORTEST: f64 = 1e-3;

pub struct Panel<'a> {
    /// The label of the vertical axis.
    pub counted: String,
    pub total: usize,
    /// The most seconds for one problem.
    pub limit: f64,
    /// Each has a name and the seconds that each solved problem took.
    pub curves: Vec<(&'a str, Vec<f64>)>,
}

/// The panels stand one above the other. `timed` is the label of their time axis.
pub fn against_time(file: &Path, panels: &[Panel], timed: &str) -> Result<()> {
    let page = SVGBackend::new(file, (760, 160 + 260 * panels.len() as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, panel) in page.split_evenly((panels.len(), 1)).iter().zip(panels) {
        draw(area, panel, timed)?;
    }
    Ok(page.present()?)
}

fn draw(area: &DrawingArea<SVGBackend, Shift>, panel: &Panel, timed: &str) -> Result<()> {
    let Panel { ref counted, total, limit, ref curves } = *panel;
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .margin_right(36)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d(SHORTEST.log10()..limit.log10(), 0.0..total as f64)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(5)
        .y_label_formatter(&|count| format!("{count:.0}"))
        .label_style(("sans-serif", 16))
        .x_label_formatter(&|exponent| format!("{} ms", rounded(1e3 * 10f64.powf(*exponent))))
        .x_desc(timed)
        .y_desc(counted)
        .draw()?;
    for ((name, times), colour) in curves.iter().zip(COLOURS) {
        let (mut times, stroke) = (times.clone(), colour.stroke_width(2));
        times.sort_by(f64::total_cmp);
        let steps = times.iter().enumerate().flat_map(|(count, time)| {
            [count, count + 1].map(|count| (time.clamp(SHORTEST, limit).log10(), count as f64))
        });
        let series =
            chart.draw_series(LineSeries::new(steps.chain([(limit.log10(), times.len() as f64)]), stroke))?;
        series
            .label(format!("{name}: {}", times.len()))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(if curves.len() > 2 {
            SeriesLabelPosition::Coordinate(200, 40)
        } else {
            SeriesLabelPosition::LowerRight
        })
        .label_font(("sans-serif", 16))
        .background_style(WHITE.mix(0.85))
        .draw()?;
    Ok(())
}
