//! `rngauge report`.

use super::{interrupt, print};
use crate::error::Result;
use crate::report::folder::{self, Extras};
use crate::report::text::printable;
use crate::spec::human::counted;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct ReportArguments {
    /// A report's folder; run.json and summary.csv are all that it needs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    extras: Extras,
}

pub fn execute(ReportArguments { folder, extras }: &ReportArguments) -> Result<()> {
    interrupt::install();
    let names = interrupt::uninterrupted(|| folder::rewrite(folder, extras))?;
    let (plots, others): (Vec<_>, Vec<_>) = names.iter().partition(|name| name.ends_with(".svg"));
    let show = |name: &Path| printable(&folder.join(name).display().to_string());
    let mut lines: Vec<_> = others.iter().map(|name| show(name.as_ref())).collect();
    let plot_folder = plots.first().and_then(|name| Path::new(name).parent());
    lines.extend(
        plot_folder.map(|name| format!("{} in {}", counted(plots.len(), "plot"), show(name))),
    );
    lines.iter().try_for_each(|line| print(&format!("Wrote {line}\n")))
}
