//! The result of an attempt, as a row of a spreadsheet or of a page.

use twin_interp::Units;

/// The result of one attempt, or of one graded program.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Marks {
    /// Who it was.
    pub student: String,
    /// The name of the lesson.
    pub lesson: String,
    /// What planted the faults. A graded program has none.
    pub seed: Option<u64>,
    /// Whether every step was done.
    pub passed: bool,
    /// The machine's time: the whole attempt, or a program's cycle.
    pub seconds: f64,
    /// How many steps were done.
    pub steps_done: usize,
    /// How many there were.
    pub steps: usize,
    /// How many hints were asked for.
    pub hints: u32,
    /// How often the machine crashed.
    pub crashes: u32,
    /// How many parts were cut beyond saving.
    pub scrapped: u32,
    /// The units in which errors are shown.
    pub units: Units,
    /// Each offset and size that the lesson asks for, less its true value.
    pub errors_mm: Vec<(String, f64)>,
    /// Why it is not a pass.
    pub remark: String,
}

/// A cell, and whether it is a number and not somebody's words.
type Cell = (String, bool);

impl Marks {
    /// The marks of work that could not be read.
    pub fn unreadable(student: &str, lesson: &str, why: String) -> Marks {
        Marks {
            student: student.to_owned(),
            lesson: lesson.to_owned(),
            remark: why,
            ..Marks::default()
        }
    }

    /// A spreadsheet with a row for each. No text in it can be taken for a formula.
    pub fn csv(class: &[Marks]) -> String {
        let mut sheet =
            csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
        let inert = |(text, is_number): Cell| {
            let is_formula = !is_number
                && text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
            if is_formula { format!("'{text}") } else { text }
        };
        for row in table(class) {
            sheet
                .write_record(row.into_iter().map(inert))
                .expect("rows of one length go into memory");
        }
        String::from_utf8_lossy(&sheet.into_inner().unwrap_or_default()).into_owned()
    }

    /// One self-contained page with a row for each.
    pub fn html(class: &[Marks]) -> String {
        let escaped = |text: &str| {
            text.replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('"', "&quot;")
        };
        let mut page = PAGE_HEAD.to_owned();
        let looks = [""]
            .into_iter()
            .chain(class.iter().map(|marks| if marks.passed { "pass" } else { "fail" }));
        for (row, look) in table(class).into_iter().zip(looks) {
            let tag = if look.is_empty() { "th" } else { "td" };
            let cell = |(text, is_number): &Cell| {
                format!(
                    "<{tag}{}>{}</{tag}>",
                    if *is_number { " class=\"number\"" } else { "" },
                    escaped(text)
                )
            };
            page += &format!(
                "<tr class=\"{look}\">{}</tr>\n",
                row.iter().map(cell).collect::<String>()
            );
        }
        page + "</table>\n</html>\n"
    }
}

const PAGE_HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Lesson results</title>
<style>
body { font: 15px system-ui, sans-serif; margin: 2em; color: #1c2126 }
table { border-collapse: collapse }
th, td { padding: .4em .8em; border-bottom: 1px solid #d5dadf; text-align: left }
.number { text-align: right; font-variant-numeric: tabular-nums }
.pass td:nth-child(3) { color: #1a7f37; font-weight: 600 }
.fail td:nth-child(3) { color: #c0262d; font-weight: 600 }
</style>
<h1>Lesson results</h1>
<table>
"#;

/// The heading and the rows, with a column for each error that anybody has.
fn table(class: &[Marks]) -> Vec<Vec<Cell>> {
    let words = |text: &str| (text.replace(char::is_control, " "), false);
    let column = |marks: &Marks, name: &str| format!("{name} error ({})", marks.units.symbol());
    let mut errors: Vec<String> = Vec::new();
    for name in
        class.iter().flat_map(|marks| marks.errors_mm.iter().map(|error| column(marks, &error.0)))
    {
        if !errors.contains(&name) {
            errors.push(name);
        }
    }
    let names = [
        "student",
        "lesson",
        "result",
        "steps done",
        "steps",
        "seconds",
        "hints",
        "crashes",
        "scrapped",
        "seed",
    ];
    let heading = names
        .into_iter()
        .chain(errors.iter().map(String::as_str))
        .chain(["remark"])
        .map(words)
        .collect();
    let row = |marks: &Marks| {
        let counts = [
            marks.steps_done.to_string(),
            marks.steps.to_string(),
            format!("{:.1}", marks.seconds),
        ];
        let slips = [marks.hints, marks.crashes, marks.scrapped].map(|count| count.to_string());
        let error = |name: &String| {
            let scale = 10f64.powi(marks.units.decimals() as i32);
            let found = marks.errors_mm.iter().find(|error| column(marks, &error.0) == *name);
            found
                .map(|error| {
                    format!(
                        "{:.*}",
                        marks.units.decimals(),
                        (marks.units.of_mm(error.1) * scale).round() / scale + 0.0
                    )
                })
                .unwrap_or_default()
        };
        let seed = marks.seed.map(|seed| seed.to_string()).unwrap_or_default();
        let numbers = counts
            .into_iter()
            .chain(slips)
            .chain([seed])
            .chain(errors.iter().map(error))
            .map(|number| (number, true));
        let who =
            [marks.student.as_str(), &marks.lesson, if marks.passed { "pass" } else { "fail" }]
                .map(words);
        who.into_iter().chain(numbers).chain([words(&marks.remark)]).collect()
    };
    [heading].into_iter().chain(class.iter().map(row)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marks() -> Marks {
        let errors_mm = vec![("G54 X".to_owned(), -0.0254)];
        Marks {
            errors_mm,
            ..Marks::unreadable("=SUM(A1), \"Jo\"", "mdi", "line 2: <script>\n(@X)".to_owned())
        }
    }

    #[test]
    fn a_name_is_never_a_formula_and_an_error_is_still_a_number() {
        let sheet = Marks::csv(&[marks()]);
        let rows: Vec<&str> = sheet.lines().collect();
        assert!(rows[0].ends_with("seed,G54 X error (in),remark"));
        assert_eq!(
            rows[1],
            "\"'=SUM(A1), \"\"Jo\"\"\",mdi,fail,0,0,0.0,0,0,0,,-0.0010,line 2: <script> (@X)"
        );
    }

    #[test]
    fn markup_in_a_remark_stays_text() {
        let page = Marks::html(&[marks()]);
        assert!(page.contains("line 2: &lt;script&gt;") && !page.contains("<script"));
    }
}
