//! `-XX:Report`: the statistics of a run as one HTML page, which needs no script and no other file.

mod chart;

use serde_json::Value;

use self::chart::{Axis, Chart, Series};

const STYLE: &str = include_str!("style.css");
const MIB: f64 = (1 << 20) as f64;

/// Draws `statistics`, as [`stats::collect`](crate::stats::collect) gives them, for the program `command`.
pub fn render(command: &str, statistics: &Value) -> String {
    let gc = &statistics["gc"];
    let sections = [
        ("Summary", summary(statistics)),
        ("Heap over time", heap(gc, number(&statistics["uptime_ms"]))),
        ("Pauses", pauses(gc)),
        ("Minimum mutator utilisation", utilisation(gc)),
        (
            "Deadline misses",
            table(["Thread", "Misses"], counts("", &statistics["realtime"]["deadline_misses"])),
        ),
        ("Peak use of scopes", scopes(&statistics["scopes"])),
        ("Barrier events", table(["Event", "Count"], counts("", &statistics["barrier"]))),
    ];
    let body = sections.map(|(title, content)| format!("<h2>{title}</h2>\n{content}\n")).concat();
    let command = escape(command);
    format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content='width=device-width'>\n\
         <title>Trestle: {command}</title>\n<style>\n{STYLE}</style>\n<h1>{command}</h1>\n{body}</html>\n"
    )
}

fn summary(statistics: &Value) -> String {
    let gc = &statistics["gc"];
    let mib = |key| number(&gc["heap"][key]) / MIB;
    let rows = [
        ("Run time", format!("{:.3} s", number(&statistics["uptime_ms"]) / 1e3)),
        ("Collector and schedule", format!("{}, {}", text(&gc["collector"]), text(&gc["schedule"]))),
        ("Barrier", text(&statistics["barrier"]["mode"])),
        ("Cycles", text(&gc["cycles"])),
        ("Peak heap", format!("{:.1} of {:.0} MiB", mib("peak"), mib("max"))),
        ("Immortal memory", format!("{:.1} MiB", mib("immortal"))),
        ("Compiled methods", text(&statistics["jit"]["methods"])),
    ];
    table(["Measure", "Value"], rows.map(|(name, value)| [name.to_owned(), value]))
}

fn heap(gc: &Value, uptime_ms: f64) -> String {
    let series = |name, pairs: &[(&str, &str)], last: &str| {
        let of_cycle = |cycle: &Value| -> Vec<_> {
            pairs
                .iter()
                .map(|&(time, bytes)| (number(&cycle[time]) / 1e3, number(&cycle[bytes]) / MIB))
                .collect()
        };
        let at_exit = (uptime_ms / 1e3, number(&gc["heap"][last]) / MIB);
        Series { name, points: items(&gc["timeline"]).flat_map(of_cycle).chain([at_exit]).collect() }
    };
    let used = series("used", &[("start_ms", "used_before"), ("end_ms", "used_after")], "used");
    let size = series("size", &[("end_ms", "committed")], "committed");
    Chart { x: Axis::linear("seconds"), y: Axis::linear("MiB"), series: vec![used, size] }.to_string()
}

fn pauses(gc: &Value) -> String {
    let causes = gc["pause_us_by_cause"].as_object().into_iter().flatten();
    let rows = causes.map(|(cause, pauses)| (cause.replace('_', " "), pauses));
    let rows = [("all but explicit and verification".to_owned(), &gc["pause_us"])].into_iter().chain(rows);
    let row = |(cause, pauses): (String, &Value)| {
        let [p50, p99, p999, max] =
            ["p50", "p99", "p999", "max"].map(|key| format!("{:.1}", number(&pauses[key])));
        [cause, text(&pauses["count"]), p50, p99, p999, max]
    };
    let headings = ["Cause", "Count", "p50, µs", "p99, µs", "p99.9, µs", "Longest, µs"];
    table(headings, rows.filter(|(_, pauses)| number(&pauses["count"]) > 0.0).map(row))
}

fn utilisation(gc: &Value) -> String {
    let point = |window: &Value| (number(&window["window_ms"]), 100.0 * number(&window["utilization"]));
    let series =
        vec![Series { name: "worst window of any thread", points: items(&gc["mmu"]).map(point).collect() }];
    Chart { x: Axis::logarithmic("window, ms"), y: Axis::linear("% left to the thread"), series }.to_string()
}

fn scopes(scopes: &Value) -> String {
    let row = |scope: &Value| ["name", "peak", "size"].map(|key| text(&scope[key]));
    table(["Scope", "Peak bytes", "Size"], items(scopes).map(row))
}

/// A row for each number in nested objects, named by its keys.
fn counts(name: &str, value: &Value) -> Vec<[String; 2]> {
    match value {
        Value::Number(count) => vec![[name.trim_start().to_owned(), count.to_string()]],
        Value::Object(map) => {
            map.iter().flat_map(|(key, value)| counts(&format!("{name} {key}"), value)).collect()
        }
        _ => Vec::new(),
    }
}

/// A table of plain text. Every name that a program chose reaches the page through here.
fn table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let row =
        |cells: [String; N]| format!("<tr>{}\n", cells.map(|cell| format!("<td>{}", escape(&cell))).concat());
    match rows.into_iter().map(row).collect::<String>() {
        rows if rows.is_empty() => "<p>None.</p>".to_owned(),
        rows => format!("<table>\n<tr><th>{}\n{rows}</table>", headings.join("<th>")),
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_default()
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn names_stay_text() {
        let statistics = json!({
            "realtime": { "deadline_misses": { "<script>a&b": 3 } },
            "scopes": [{ "name": "<img>", "peak": 1, "size": 2 }],
        });
        let page = render("Main </title><b>", &statistics);
        assert!(page.contains("<td>&lt;script&gt;a&amp;b<td>3"));
        assert!(["<script", "<img", "<b>", "NaN"].iter().all(|markup| !page.contains(markup)), "{page}");
    }
}
