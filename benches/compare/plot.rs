//! The plot of specs solved against time, as SVG.

use crate::Result;
use crate::statistics::rounded;
use plotters::prelude::*;
use std::path::Path;

/// Okabe and Ito's colours, which differ under each kind of colour blindness.
const COLOURS: [RGBColor; 5] =
    [RGBColor(0, 114, 178), RGBColor(86, 180, 233), RGBColor(213, 94, 0), RGBColor(0, 158, 115), BLACK];

/// Each curve has a name and the seconds that each solved spec took.
pub fn solved_against_time(file: &Path, curves: &[(&str, Vec<f64>)], total: usize, limit: f64) -> Result<()> {
    let page = SVGBackend::new(file, (760, 420)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .margin_right(36)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d(-3.0..limit.log10(), 0.0..total as f64)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(5)
        .y_label_formatter(&|count| format!("{count:.0}"))
        .label_style(("sans-serif", 16))
        .x_label_formatter(&|exponent| format!("{} ms", rounded(1e3 * 10f64.powf(*exponent))))
        .x_desc("cold synthesis time for one spec")
        .y_desc(format!("specs solved, of {total}"))
        .draw()?;
    for ((name, times), colour) in curves.iter().zip(COLOURS) {
        let (mut times, stroke) = (times.clone(), colour.stroke_width(2));
        times.sort_by(f64::total_cmp);
        let steps = times.iter().enumerate().flat_map(|(count, time)| {
            [count, count + 1].map(|count| (time.clamp(1e-3, limit).log10(), count as f64))
        });
        let series =
            chart.draw_series(LineSeries::new(steps.chain([(limit.log10(), times.len() as f64)]), stroke))?;
        series
            .label(format!("{name}: {}", times.len()))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::Coordinate(200, 40))
        .label_font(("sans-serif", 16))
        .background_style(WHITE.mix(0.85))
        .draw()?;
    Ok(page.present()?)
}
