//! The arguments of the commands that draw.

use crate::arguments::identity;
use crate::failure::{Failure, Outcome};
use crate::output;
use std::path::PathBuf;
use tmotive::Picture;

#[derive(clap::Args)]
pub struct PictureArguments {
    /// Also draw a picture into this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// The title of the picture [default: what it shows]
    #[arg(long, value_name = "TEXT", requires = "svg", allow_hyphen_values = true)]
    title: Option<String>,
    /// Make the vertical axis of the picture logarithmic
    #[arg(long, requires = "svg")]
    log: bool,
}

impl PictureArguments {
    /// Refuses to draw over the file `input`, which holds `what`.
    pub fn protect(&self, input: &str, what: &str) -> Outcome {
        match &self.svg {
            Some(svg) if output::is_same_file(svg, identity(input)) => {
                Err(Failure::refused(format!("{} holds {what}: choose another file for --svg", svg.display())))
            }
            _ => Ok(()),
        }
    }

    /// Writes the picture, if one was asked for.
    pub fn write(&self, draw: impl FnOnce(&Picture) -> String) -> Outcome {
        let Some(path) = &self.svg else { return Ok(()) };
        output::check_extension(path, "svg");
        let picture = self.title.iter().fold(Picture::new().logarithmic(self.log), Picture::title);
        output::file(path, &draw(&picture))
    }
}
