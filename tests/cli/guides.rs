//! Runs the commands that the guides show.
//!
//! A `console` block's `$` lines are run, and must end with status 0 or that of `# exit N`.
//! A block whose first line is a comment with a file's name is saved under that name.

use crate::support::{Sandbox, project_path};

fn follow(guide: &str) {
    let (sandbox, text) = (Sandbox::new(), std::fs::read_to_string(project_path(guide)).unwrap());
    sandbox.shell(&format!("ln -s '{}' .", project_path("configs"))).exits(0);
    let mut commands = 0;
    for (language, body) in
        text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        let first_line = body.lines().next().unwrap_or_default();
        let name = first_line.trim_matches(['#', '/', '*', ' ']);
        if first_line.starts_with(['#', '/']) && name.contains('.') && !name.contains(' ') {
            sandbox.write(name, body);
        }
        for command in body
            .lines()
            .filter(|_| language == "console")
            .filter_map(|line| line.strip_prefix("$ "))
        {
            let status =
                command.split_once("# exit ").map_or(0, |(_, status)| status.parse().unwrap());
            let finished = sandbox.shell(command);
            assert_eq!(finished.status, Some(status), "{guide}: {command}\n{finished:?}");
            commands += 1;
        }
    }
    assert!(commands > 2, "{guide} shows no commands");
}

#[test]
fn running_a_battery() {
    follow("docs/run-a-battery.md");
}

#[test]
fn testing_a_sampler() {
    follow("docs/samplers.md");
}

#[test]
fn comparing_generators() {
    follow("docs/coursework.md");
}

#[test]
fn testing_your_own_generator() {
    follow("docs/own-rng.md");
}

#[test]
fn running_testu01s_batteries() {
    follow("docs/testu01.md");
}

#[test]
fn assessing_a_noise_source() {
    follow("docs/hardware.md");
}

#[test]
fn reading_a_result() {
    follow("docs/results.md");
}
