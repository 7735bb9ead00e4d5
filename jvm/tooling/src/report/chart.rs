//! Line charts in SVG.

use std::fmt::{self, Display, Formatter};
use std::iter;

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 290.0;
/// The edges of the area in which lines are drawn.
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = HEIGHT - 44.0;

/// Lines over shared axes. Its labels are fixed text, and so need no escaping.
pub(super) struct Chart {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

pub(super) struct Series {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
}

pub(super) struct Axis {
    label: &'static str,
    is_logarithmic: bool,
}

impl Axis {
    /// An axis that starts at zero.
    pub fn linear(label: &'static str) -> Self {
        Self { label, is_logarithmic: false }
    }

    /// An axis for positive values, marked at the powers of ten.
    pub fn logarithmic(label: &'static str) -> Self {
        Self { label, is_logarithmic: true }
    }

    /// At least two round values, which together span `values`.
    fn ticks(&self, values: impl Iterator<Item = f64> + Clone) -> Vec<f64> {
        let most = values.clone().reduce(f64::max).filter(|&most| most > 0.0).unwrap_or(1.0);
        if self.is_logarithmic {
            let first = values.fold(most, f64::min).log10().floor() as i32;
            return (first..=(most.log10().ceil() as i32).max(first + 1))
                .map(|power| 10f64.powi(power))
                .collect();
        }
        let unit = 10f64.powi(most.log10().ceil() as i32 - 2);
        let step =
            unit * [2.0, 5.0, 10.0].into_iter().find(|factor| most <= 6.0 * factor * unit).unwrap_or(20.0);
        (0..=(most / step).ceil() as i32).map(|index| f64::from(index) * step).collect()
    }

    /// Where `value` lies between the coordinates of the first and last tick.
    fn place(&self, value: f64, ticks: &[f64], (from, to): (f64, f64)) -> f64 {
        let scale = |value: f64| if self.is_logarithmic { value.log10() } else { value };
        let (first, last) = (scale(ticks[0]), scale(ticks[ticks.len() - 1]));
        from + (to - from) * (scale(value) - first) / (last - first)
    }
}

impl Display for Chart {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let points = self.series.iter().flat_map(|series| &series.points);
        let x_ticks = self.x.ticks(points.clone().map(|point| point.0));
        let y_ticks = self.y.ticks(points.map(|point| point.1));
        let x = |value| self.x.place(value, &x_ticks, (LEFT, RIGHT));
        let y = |value| self.y.place(value, &y_ticks, (BOTTOM, TOP));

        let (x_label, y_label) = (self.x.label, self.y.label);
        writeln!(f, "<svg viewBox='0 0 {WIDTH} {HEIGHT}' role=img aria-label='{y_label} by {x_label}'>")?;
        for &tick in &y_ticks {
            writeln!(f, "<line x1={LEFT} x2={RIGHT} y1={0:.1} y2={0:.1} />", y(tick))?;
            label(f, (LEFT - 8.0, y(tick) + 4.0), "end", tick as f32)?;
        }
        x_ticks.iter().try_for_each(|&tick| label(f, (x(tick), BOTTOM + 18.0), "middle", tick as f32))?;
        label(f, ((LEFT + RIGHT) / 2.0, HEIGHT - 6.0), "middle", x_label)?;
        label(f, (LEFT - 30.0, 16.0), "start", y_label)?;
        for (index, series) in iter::zip(0.., &self.series) {
            write!(f, "<g class=series{index}><polyline points='")?;
            series.points.iter().try_for_each(|point| write!(f, "{:.1},{:.1} ", x(point.0), y(point.1)))?;
            writeln!(f, "' />")?;
            label(f, (RIGHT - 70.0 * f64::from(index), 16.0), "end", format_args!("— {}", series.name))?;
            writeln!(f, "</g>")?;
        }
        write!(f, "</svg>")
    }
}

fn label(f: &mut Formatter<'_>, (x, y): (f64, f64), anchor: &str, text: impl Display) -> fmt::Result {
    writeln!(f, "<text x={x:.1} y={y:.1} text-anchor={anchor}>{text}</text>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_span_the_values() {
        let ticks = |axis: Axis, values: &[f64]| axis.ticks(values.iter().copied());
        assert_eq!(ticks(Axis::linear(""), &[3.0, 47.0]), [0.0, 10.0, 20.0, 30.0, 40.0, 50.0]);
        assert_eq!(ticks(Axis::linear(""), &[100.0]), [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
        assert_eq!(ticks(Axis::logarithmic(""), &[2.0, 500.0]), [1.0, 10.0, 100.0, 1000.0]);
        assert!(ticks(Axis::linear(""), &[0.0]).len() > 1 && ticks(Axis::logarithmic(""), &[]).len() > 1);
    }
}
