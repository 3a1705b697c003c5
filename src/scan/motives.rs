//! The input of a scan: a text, or the members of a family.

use crate::error::Result;
use crate::field::FiniteField;
use crate::motive::Motive;
use crate::text::Variables;
use crate::text::list::List;
use std::io::Read;
use std::sync::Arc;

/// What makes a member of a family, on any thread.
pub(super) type Maker = Arc<dyn Fn() -> Result<Motive> + Send + Sync>;

/// The motives of a scan. Any [reader](Read) is such a list, with one expression on each line.
pub struct Motives<'a>(Source<'a, Box<dyn Read + 'a>>);

enum Source<'a, Text> {
    Text(Text),
    Members(Box<dyn Iterator<Item = Result<(String, Maker)>> + 'a>),
}

impl<'a> Motives<'a> {
    /// Motives that are made, and not read. Each has the text for its record, and a function that makes it.
    ///
    /// The text must be an expression for that motive. The records are then those of the list of the texts, so that each can
    /// resume the other. If a function fails, its text is read in its place. An error among the members ends the scan.
    ///
    /// ```
    /// use tmotive::scan::{Motives, Scan};
    /// use tmotive::{FiniteField, Motive, Options};
    /// let f3 = FiniteField::new(3)?;
    /// let members = (1..=50).map(|n| {
    ///     let field = f3.clone();
    ///     Ok((format!("zeta({n})"), move || Motive::zeta(&field, n)))
    /// });
    /// let summary = Scan::new(&f3, 2, 20, &Options::new())?.for_each(Motives::made(members), drop)?;
    /// assert_eq!((summary.motives, summary.errors), (50, 0));
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    pub fn made<F>(members: impl IntoIterator<Item = Result<(String, F)>, IntoIter: 'a>) -> Self
    where
        F: Fn() -> Result<Motive> + Send + Sync + 'static,
    {
        let shared = |(text, make)| (text, Arc::new(make) as Maker);
        Self(Source::Members(Box::new(members.into_iter().map(move |member| member.map(shared)))))
    }

    pub(super) fn open(self, field: &FiniteField, variables: &Variables) -> Result<Lines<'a>> {
        let source = match self.0 {
            Source::Text(input) => Source::Text(List::of_motives(input, field, variables)?),
            Source::Members(members) => Source::Members(members),
        };
        Ok(Lines { source, count: 0 })
    }
}

impl<'a, R: Read + 'a> From<R> for Motives<'a> {
    fn from(input: R) -> Self {
        Self(Source::Text(Box::new(input)))
    }
}

impl std::fmt::Debug for Motives<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Motives").finish_non_exhaustive()
    }
}

/// What one record is made from.
#[derive(Clone)]
pub(super) struct Item {
    pub line: u64,
    pub text: Arc<str>,
    pub maker: Option<Maker>,
    pub part: u64,
}

/// The motives, while they are read.
pub(super) struct Lines<'a> {
    source: Source<'a, List<'a>>,
    count: u64,
}

impl Lines<'_> {
    /// The first part of the next motive.
    pub fn next(&mut self) -> Result<Option<Item>> {
        self.count += 1;
        let found = match &mut self.source {
            Source::Text(list) => list.next()?.map(|listed| (listed.number, listed.text, None)),
            Source::Members(members) => {
                members.next().transpose()?.map(|(text, maker)| (self.count, text, Some(maker)))
            }
        };
        Ok(found.map(|(line, text, maker)| Item { line, text: text.into(), maker, part: 0 }))
    }

    /// As [`List::read_as_lines_if_first_is`].
    pub fn read_as_lines_if_first_is(&mut self, number: u64, its_label: &str) {
        if let Source::Text(list) = &mut self.source {
            list.read_as_lines_if_first_is(number, its_label);
        }
    }
}
