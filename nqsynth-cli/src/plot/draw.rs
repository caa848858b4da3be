//! A picture as SVG or PNG. Its background is opaque, so that it reads on dark pages too.

use super::axes::CELLS;
use super::picture::{Layer, Marks, Picture};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use std::error::Error;

const SIZE: (u32, u32) = (900, 750);
const FONT: &str = "sans-serif";
/// Pixels for each cell.
const CELL: i32 = 3;
/// A PNG has this many pixels for each of an SVG's.
const SHARPNESS: u32 = 2;

type Drawn<T> = Result<T, Box<dyn Error>>;

pub fn svg(picture: &Picture) -> Drawn<Vec<u8>> {
    let mut text = String::new();
    draw(picture, &SVGBackend::with_string(&mut text, SIZE).into_drawing_area(), 1)?;
    // Smoothed edges would leave seams between the rows of cells.
    Ok(text.replace("<rect ", "<rect shape-rendering=\"crispEdges\" ").into())
}

pub fn png(picture: &Picture) -> Drawn<Vec<u8>> {
    let (width, height) = (SHARPNESS * SIZE.0, SHARPNESS * SIZE.1);
    let (mut pixels, mut file) = (vec![0; 3 * (width * height) as usize], Vec::new());
    draw(
        picture,
        &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area(),
        SHARPNESS as i32,
    )?;
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(file)
}

/// One line of at most `most` characters, all of which XML allows.
fn line(text: &str, most: usize) -> String {
    let words: Vec<&str> = text
        .split(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
        .filter(|word| !word.is_empty())
        .collect();
    let text = words.join(" ");
    text.char_indices().nth(most).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

fn tick(value: &f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(*value);
    if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

fn draw<B: DrawingBackend<ErrorType: 'static>>(
    picture: &Picture,
    page: &DrawingArea<B, Shift>,
    scale: i32,
) -> Drawn<()> {
    register_font(FONT, FontStyle::Normal, dejavu::sans::regular()).map_err(|_| "the font is damaged")?;
    let (font, side) = (|size: i32| TextStyle::from((FONT, size * scale)), CELL * CELLS as i32 * scale);
    page.fill(&WHITE)?;
    page.draw_text(&line(&picture.title, 88), &font(19), (20 * scale, 12 * scale))?;
    page.draw_text(&line(&picture.subtitle, 100), &font(16), (20 * scale, 38 * scale))?;
    let [(across, xs), (up, ys)] = picture.axes.clone();
    let area = page.clone().shrink((0, 94 * scale), (side + 90 * scale, side + 50 * scale));
    let mut chart = ChartBuilder::on(&area)
        .y_label_area_size(90 * scale)
        .x_label_area_size(50 * scale)
        .build_cartesian_2d(xs.clone(), ys.clone())?;
    page.draw_text(&line(&up, 60), &font(18), (60 * scale, 68 * scale))?;
    let canvas = chart.plotting_area().strip_coord_spec();
    let pixel = |&(x, y): &(f64, f64)| {
        let place = |share: f64| (share.clamp(0.0, 1.0) * f64::from(side)).round() as i32;
        (place((x - xs.start) / (xs.end - xs.start)), place((ys.end - y) / (ys.end - ys.start)))
    };
    let is_inside = |(x, y): &(f64, f64)| (xs.start..=xs.end).contains(x) && (ys.start..=ys.end).contains(y);
    for (index, Layer { label, colour, marks }) in picture.layers.iter().enumerate() {
        let (key, style) = ((side + 112 * scale, (108 + 26 * index as i32) * scale), colour.filled());
        let beside = |dx: i32, dy: i32| (key.0 + dx * scale, key.1 + dy * scale);
        page.draw_text(&line(label, 22), &font(15), beside(16, -7))?;
        match marks {
            Marks::Cells(cells) => {
                page.draw(&Rectangle::new([beside(-8, -8), beside(8, 8)], style))?;
                for run in cells.chunk_by(|a, b| a[1] == b[1] && a[0] + 1 == b[0]) {
                    let corner = |column: usize, row: usize| {
                        (column as i32 * CELL * scale, side - row as i32 * CELL * scale)
                    };
                    let [column, row] = run[0];
                    let has =
                        |i: usize, j: usize| cells.binary_search_by_key(&(j, i), |&[i, j]| (j, i)).is_ok();
                    let around = |cell: usize| cell.saturating_sub(1)..=cell + 1;
                    // A cell on its own would be too small to see.
                    if around(row).all(|j| around(column).all(|i| [i, j] == [column, row] || !has(i, j))) {
                        let (x, y) = corner(column, row + 1);
                        canvas.draw(&Circle::new((x + scale, y + scale), 4 * scale, style))?;
                    }
                    canvas.draw(&Rectangle::new(
                        [corner(column, row + 1), corner(column + run.len(), row)],
                        style,
                    ))?;
                }
            }
            Marks::Points(points) => {
                page.draw(&Circle::new(key, 6 * scale, style))?;
                for centre in points.iter().filter(|point| is_inside(point)).map(pixel) {
                    canvas.draw(&Circle::new(centre, 8 * scale, WHITE.filled()))?;
                    canvas.draw(&Circle::new(centre, 6 * scale, style))?;
                }
            }
            Marks::Curves(curves) => {
                let stroke = colour.stroke_width(3 * scale as u32);
                page.draw(&PathElement::new([beside(-8, 0), beside(8, 0)], stroke))?;
                for curve in curves.iter().flat_map(|curve| curve.split(|point| !is_inside(point))) {
                    let pixels: Vec<_> = curve.iter().map(pixel).collect();
                    for run in pixels.chunk_by(|a, b| {
                        (a.0 - b.0).abs() <= 2 * CELL * scale && (a.1 - b.1).abs() <= 8 * CELL * scale
                    }) {
                        match run {
                            [centre] => canvas.draw(&Circle::new(*centre, 2 * scale, style))?,
                            _ => canvas.draw(&PathElement::new(run, stroke))?,
                        }
                    }
                }
            }
        }
    }
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(line(&across, 60)).x_labels(9).y_labels(9).x_label_formatter(&tick).y_label_formatter(&tick);
    mesh.label_style(font(15))
        .axis_desc_style(font(18))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.12))
        .draw()?;
    Ok(page.present()?)
}
