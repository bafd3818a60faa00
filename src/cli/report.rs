//! `rngauge report`.

use super::run::ExtraFlags;
use super::{interrupt, print};
use crate::ReportFiles;
use crate::error::Result;
use crate::export::text::printable;
use crate::spec::human::counted;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct ReportArguments {
    /// A report's folder; run.json and summary.csv are all that it needs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    extras: ExtraFlags,
}

pub fn execute(ReportArguments { folder, extras }: &ReportArguments) -> Result<()> {
    super::thread_pool::start(None)?;
    interrupt::install();
    let files = extras.add_to(ReportFiles::in_folder(folder));
    let paths = interrupt::uninterrupted(|| files.rewrite())?;
    let (plots, others): (Vec<_>, Vec<_>) =
        paths.iter().partition(|path| path.extension().is_some_and(|end| end == "svg"));
    let show = |path: &Path| printable(&path.display().to_string());
    let mut lines: Vec<_> = others.iter().map(|path| show(path)).collect();
    let plot_folder = plots.first().and_then(|path| path.parent());
    lines.extend(
        plot_folder.map(|path| format!("{} in {}", counted(plots.len(), "plot"), show(path))),
    );
    lines.iter().try_for_each(|line| print(&format!("Wrote {line}\n")))
}
