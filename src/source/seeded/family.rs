//! Opens a source on one pattern, and makes a source for each pattern that a battery asks for.

use super::pattern::{Pattern, PatternFamily, PatternSet};
use super::probe::Probed;
use super::seeder::Seeder;
use super::stream::Patterned;
use super::suppliers::{BuiltInSeeder, CommandSeeder};
use crate::error::{Error, Result};
use crate::source::parallel::Parallel;
use crate::source::plugin::PluginSeeder;
use crate::source::recipe::{Source, Supply};
use crate::source::view::View;
use crate::stream::{Notice, Stream};
use std::rc::Rc;

const FEWEST_INPUT_BITS: u32 = 24;
/// Of a command, only so many seeds give their first output.
const MOST_STARTS: u64 = 1024;

impl<'a> Source<'a> {
    /// A source for each pattern of these `families`, or for the one that it names itself.
    pub(crate) fn on_patterns(mut self, families: &[PatternFamily]) -> Result<Vec<Self>> {
        let place = self.place.take();
        self.patterns(families).map_err(|error| place.iter().fold(error, Error::at))
    }

    fn patterns(mut self, families: &[PatternFamily]) -> Result<Vec<Self>> {
        self.mistake.take().map_or(Ok(()), Err)?;
        if self.options.views.iter().any(|view| matches!(view, View::Every(_))) {
            return Err(Error::bad_source(
                "the view `every` would mix up the patterns of inputs; leave it out",
            ));
        }
        let probed =
            self.probe(families.iter().any(|family| family.is_of_mixer()), self.options.inputs)?;
        let (kind, width) = (probed.seeder.kind(), probed.width);
        let set = PatternSet { count: 0, width, most_seeds: kind.most_seeds };
        let mut patterns =
            Vec::from_iter(families.iter().flat_map(|it| it.patterns(set, kind.can_split)));
        if let Some(own) = self.options.inputs {
            patterns = Vec::from_iter(families.contains(&own.family()).then_some(own));
        }
        if patterns.is_empty() {
            let problem = "the battery has no test for these <<inputs>>, or for a source that cannot split; choose another";
            return Err(Error::bad_source(problem).in_source(&self.name));
        }
        (self.options.seed, self.probed) = (Some(self.seed()), Some(probed));
        self.options.patterns = Some(PatternSet { count: patterns.len() as u32, ..set });
        let on_pattern = |pattern| {
            let mut source = self.again(None)?;
            source.options.inputs = Some(pattern);
            Ok(source)
        };
        patterns.into_iter().map(on_pattern).collect()
    }

    pub(in crate::source) fn open_pattern(&self, pattern: Pattern) -> Result<Box<dyn Stream + 'a>> {
        let probed = match &self.probed {
            Some(probed) => probed.clone(),
            None => self.probe(pattern.family().is_of_mixer(), Some(pattern))?,
        };
        self.check_family(&probed, pattern.family())?;
        let has_flips = matches!(pattern, Pattern::Flips | Pattern::SeedFlips);
        if has_flips && probed.width < 64 && self.options.patterns.is_none() {
            let problem = "with fewer than 64 bits these <<inputs>> repeat, which other tests would take for a flaw; give <<battery seeding>> or <<battery mixer>>";
            return Err(Error::bad_source(problem).in_source(&self.name));
        }
        Ok(Box::new(Patterned::new(probed, pattern, self.word_seed()?)))
    }

    pub(in crate::source) fn open_first_outputs(&self) -> Result<Box<dyn Stream + 'a>> {
        let (mut probed, first) = (self.seeder(false)?, self.word_seed()?);
        let is_command = matches!(self.supply, Supply::Command { .. });
        probed.notices.extend(is_command.then(|| {
            Notice::info(format!(
                "The program starts anew for each seed, so only {MOST_STARTS} seeds are tried."
            ))
        }));
        let stream = Patterned::new(probed, Pattern::Step { step: 1, first }, first);
        Ok(Box::new(if is_command { stream.of_at_most(MOST_STARTS) } else { stream }))
    }

    fn probe(&self, wants_mixer: bool, pattern: Option<Pattern>) -> Result<Probed<'a>> {
        if self.options.parallel != Parallel::default() || self.options.input.sampled().is_some() {
            return Err(Error::bad_source(
                "patterns of seeds or inputs do not go with <<streams>>, <<first_outputs>> or a <<distribution>>; leave that out",
            ));
        }
        let in_source = |error: Error| error.in_source(&self.name);
        let mut probed = self.seeder(wants_mixer)?.probed().map_err(in_source)?;
        let kind = probed.seeder.kind();
        if matches!(pattern, Some(Pattern::Splits(_))) && !kind.can_split {
            return Err(in_source(Error::bad_source(
                "it has no function that splits; choose other <<inputs>>",
            )));
        }
        if matches!(self.supply, Supply::Command { .. }) {
            probed.notices.push(Notice::info(format!(
                "The program starts anew for each seed, so a pattern has only about {} seeds, and only gross flaws show. A plug-in gets a thousand times as many.",
                kind.most_seeds
            )));
        }
        Ok(probed)
    }

    fn check_family(&self, probed: &Probed, family: PatternFamily) -> Result<()> {
        let problem = match family.is_of_mixer() {
            false if probed.seeder.kind().is_mixer => {
                "it is a mixer, which has no seeds; run it with <<battery mixer>>"
            }
            true if matches!(self.supply, Supply::Command { .. }) => {
                "a mixer needs millions of inputs, and a program starts anew for each; give it as a <<plugin>>"
            }
            true if probed.width < FEWEST_INPUT_BITS => {
                "its seeds have too few bits for a mixer; run it with <<battery seeding>>"
            }
            _ => return Ok(()),
        };
        Err(Error::bad_source(problem).in_source(&self.name))
    }

    /// A plug-in with both functions is taken as a mixer if that is wanted.
    fn seeder(&self, wants_mixer: bool) -> Result<Probed<'a>> {
        let (options, name) = (&self.options, &self.name);
        let (seeder, narrowed): (Rc<dyn Seeder + 'a>, _) = match &self.supply {
            Supply::Generator(spec) => (Rc::new(BuiltInSeeder::new(spec, self.seed())?), None),
            Supply::Plugin(path) => {
                let (seeder, notices) = PluginSeeder::open(path, options, wants_mixer)
                    .map_err(|error| error.at(name))?;
                return Ok(Probed { notices, ..Probed::trusted(Rc::new(seeder), None) });
            }
            Supply::Command { line, folder } if self.supply.is_seedable() => {
                let seeder = CommandSeeder::new(line, folder, &options.input, self.seed());
                (Rc::new(seeder.map_err(|error| error.in_source(name))?), None)
            }
            Supply::Seeded(seeder) => (seeder.clone(), options.input.bounds()?),
            _ => return Err(self.lacks_seed()),
        };
        Ok(Probed::trusted(seeder, narrowed))
    }
}
