//! Records as the rows of a table in LaTeX.

use super::Record;
use crate::error::Result;
use crate::motive::Motive;
use crate::text::Latex;
use std::io::Write;

pub(super) const HEADER: &str =
    "\\begin{array}{llrl}\n\\text{motive} & v & \\operatorname{ord} L_v & \\text{special value} \\\\ \\hline\n";
pub(super) const FOOTER: &str = "\\end{array}\n";

/// The text of a line may hold any character. So it stands in a comment, as its error and its warning do, and the table has the formula
/// of its motive.
pub(super) fn write(record: &Record, is_v_adic: bool, rows: &mut impl Write) -> Result<()> {
    let mut comment = |text: String| writeln!(rows, "% {}", text.replace(char::is_control, " "));
    let report = match record.outcome() {
        Ok(report) if report.all_places().next().is_none() => return Ok(()),
        Ok(report) => report,
        Err(message) => {
            comment(format!("line {}: {}: error: {message}", record.line, record.motive))?;
            return Ok(writeln!(rows, r"\text{{line {} is refused}} & & & \\", record.line)?);
        }
    };
    comment(format!("line {}: {}", record.line, record.motive))?;
    record.warning().map_or(Ok(()), |warning| comment(format!("warning: {warning}")))?;
    let field = record.settings.header.field()?;
    let motive = Motive::parse_with(field.constants(), &record.motive, &record.settings.variables.parse()?)?;
    write!(rows, "{}", motive.latex())?;
    for at in report.all_places() {
        match at.place.prime() {
            Some(prime) => write!(rows, " & {} & ", prime.latex())?,
            None => write!(rows, r" & \infty & ")?,
        }
        if !at.proved {
            write!(rows, r"{} \text{{ to }} ", at.order_lower_bound)?;
        }
        write!(rows, "{} & ", at.order)?;
        match &at.value {
            Some(value) if is_v_adic => write!(rows, "{:#}", value.latex())?,
            Some(value) => write!(rows, "{}", value.latex())?,
            None => write!(rows, r"\text{{of valuation }} {}", at.valuation)?,
        }
        let is_undecided = record.settings.positive_valuation && at.is_undecided();
        writeln!(rows, r"{} \\", if is_undecided { r" \text{ (undecided)}" } else { "" })?;
    }
    Ok(())
}
