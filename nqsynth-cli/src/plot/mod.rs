//! `nqsynth plot`: where a function answers, and what it picks.

mod axes;
mod draw;
mod picture;
mod scenes;
mod set;
mod tiles;

use crate::arguments::SpecArguments;
use crate::failure::Failure;
use crate::synth::synthesize;
use nqsynth_core::Request;
use picture::Picture;
use scenes::Scene;
use std::path::Path;

pub fn plot(arguments: &SpecArguments, axes: &[String], at: &[String], out: &Path) -> Result<(), Failure> {
    let encode = match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => draw::svg,
        Some("png") => draw::png,
        _ => return Err(format!("--out: `{}` must end in .svg or .png", out.display()).into()),
    };
    let picture = picture(&arguments.request()?, axes, at)?;
    let bytes = encode(&picture).map_err(|error| format!("cannot draw the picture: {error}"))?;
    Ok(std::fs::write(out, bytes).map_err(|error| format!("cannot write `{}`: {error}", out.display()))?)
}

fn picture(request: &Request, axes: &[String], at: &[String]) -> Result<Picture, Failure> {
    let names = request.names()?;
    let axes = axes::axes(axes, &names)?;
    if !(axes.len() == 2 || axes.len() == 1 && axes[0].is_input) {
        return Err("--axes: give two variables, or one input".to_owned().into());
    }
    if !names.columns().is_empty() {
        return Err("a list cannot be plotted\n  = help: give it a fixed length, as in `xs[3]`, and its values with `--at`".to_owned().into());
    }
    let (fixed, synthesis) = (axes::fixed(at, &axes, &names)?, synthesize(request)?);
    let scene = Scene { program: synthesis.compile(), synthesis: &synthesis, fixed };
    let (layers, vertical) = match &axes[..] {
        [across, up] => {
            let section =
                request.section([across, up].map(|axis| (axis.var, axis.is_whole)), &scene.fixed)?;
            let section = section.ok_or_else(|| "the values in --at are too large".to_owned())?;
            let paint = if across.is_input && up.is_input { Scene::map } else { Scene::set };
            (paint(&scene, [across, up], &section), (up.name.clone(), up.range()))
        }
        _ => {
            let (layers, range) = scene.outputs(&axes[0]);
            (layers, (names.outputs().join(", "), range))
        }
    };
    let objective = request.options.objective.as_ref().map(|own| format!("{} {}", own.verb(), own.text));
    let values = (!at.is_empty()).then(|| format!("at {}", at.join(",").replace(',', ", ")));
    Ok(Picture {
        title: request.source.file.clone().unwrap_or_else(|| request.source.text.clone()),
        subtitle: objective.into_iter().chain(values).collect::<Vec<_>>().join(", "),
        axes: [(axes[0].name.clone(), axes[0].range()), vertical],
        layers,
    })
}
