//! Labelled charts as SVG.

use crate::{Result, math::mistake};
use plotters::coord::Shift;
use plotters::prelude::*;

const WIDTH: u32 = 640;
const HEIGHT: u32 = 440;
/// Blue, vermilion and green, which colour-blind readers tell apart (Okabe and Ito).
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];
const FONT: &str = "sans-serif";

pub struct Series {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
    pub is_joined: bool,
}

pub struct Chart {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// The y values are seconds, and go on a logarithmic axis.
    pub is_time: bool,
    pub series: Vec<Series>,
}

/// The charts in one picture, two in each row.
pub fn svg(charts: &[Chart]) -> Result<String> {
    let rows = charts.len().div_ceil(2);
    let columns = charts.len().min(2);
    let mut svg = String::new();
    let draw = |area: DrawingArea<SVGBackend, Shift>| -> Drawn {
        area.fill(&WHITE)?;
        area.split_evenly((rows, columns))
            .iter()
            .zip(charts)
            .try_for_each(|(area, chart)| chart.draw(area))?;
        area.present()
    };
    draw(
        SVGBackend::with_string(&mut svg, (WIDTH * columns as u32, HEIGHT * rows as u32))
            .into_drawing_area(),
    )
    .map_err(|cause| mistake(format!("the chart cannot be drawn: {cause}"), "try other numbers"))?;
    Ok(svg)
}

type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Chart {
    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Drawn {
        let placed = |&(x, y): &(f64, f64)| (x, if self.is_time { y.max(1e-9).log10() } else { y });
        let points = || self.series.iter().flat_map(|series| &series.points).map(placed);
        let (right, top) =
            points().fold((1f64, f64::MIN), |(right, top), (x, y)| (right.max(x), top.max(y)));
        let bottom = points().map(|(_, y)| y).fold(f64::MAX, f64::min);
        // The room at the top is for the legend.
        let has_legend = self.series.len() > 1;
        let y_range = match self.is_time {
            true => bottom.floor()..top.ceil() + 1.0,
            false => 0.0..top.max(1.0) * if has_legend { 1.3 } else { 1.03 },
        };
        let y_labels = if self.is_time {
            (y_range.end - y_range.start) as usize + 1
        } else {
            8.min(top as usize + 1)
        };
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 20))
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(72)
            .build_cartesian_2d(0.0..right * 1.03, y_range)?;
        chart
            .configure_mesh()
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .x_labels(8.min(right as usize + 1))
            .y_labels(y_labels)
            .x_label_formatter(&|x| format!("{x:.0}"))
            .y_label_formatter(&|&y| if self.is_time { time_label(y) } else { format!("{y:.0}") })
            .label_style((FONT, 15))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for (series, colour) in self.series.iter().zip(COLOURS) {
            if series.is_joined {
                chart.draw_series(LineSeries::new(
                    series.points.iter().map(placed),
                    colour.stroke_width(2),
                ))?;
            }
            let radius: u32 = match series.points.len() {
                ..=40 => 4,
                41..=400 => 3,
                _ => 1,
            };
            let dots = series
                .points
                .iter()
                .map(|point| Circle::new(placed(point), radius, colour.filled()));
            chart
                .draw_series(dots)?
                .label(series.name)
                .legend(move |(x, y)| Circle::new((x + 10, y), 4, colour.filled()));
        }
        if has_legend {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::UpperLeft)
                .label_font((FONT, 15))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        Ok(())
    }
}

fn time_label(log_seconds: f64) -> String {
    format!("{:.0?}", std::time::Duration::from_secs_f64(10f64.powf(log_seconds)))
}
