//! The kinds of search, each a run of the engine.

use std::sync::Arc;

use cfpq_core::budget::Budget;
use cfpq_core::output::partition::{self, Placement};
use cfpq_core::output::{
    ForestSearch, Format, PathLimits, PathMode, PathOptions, Paths, PerPair, Reach, Refinement, Subgraph,
};
use cfpq_core::solve::{Algorithm, Ends, Goal, Options, Run, SummaryCache};

use super::round::Round;
use crate::error::Result;
use crate::grammar::Grammar;
use crate::protocol::{algorithm, format, mode, order};
use crate::watch::Refresh;
use crate::words::{MALFORMED, Reader};

/// What Java has asked for.
pub enum Order {
    Pairs(Options),
    Count(Options),
    AnyPair(Options),
    Paths(PathOptions),
    Subgraph,
    /// As nodes, or as text.
    Forest(PathLimits, Option<Format>),
    /// With whether a path's ends must differ.
    Refined(Options, bool),
    /// With the partition whose round it is.
    Round(Placement, u32),
}

/// The large ones are boxed, since a small search spends its time on moving and allocating this.
pub enum Job {
    Pairs(Reach),
    Count(Reach),
    AnyPair(Reach),
    Paths(Box<Paths>),
    Subgraph(Box<Subgraph>),
    Forest(Box<ForestSearch>, Option<Format>),
    Refined(Box<Refinement>),
    Refresh(Refresh),
    Round(Box<Round>),
}

impl Order {
    pub fn read(opening: &mut Reader<'_>) -> Result<Self> {
        let algorithm = match opening.word()? {
            algorithm::AUTO => Algorithm::Auto,
            algorithm::GLL => Algorithm::Gll,
            algorithm::MATRIX => Algorithm::Matrix,
            _ => return Err(MALFORMED),
        };
        let threads = Some(opening.number()?).filter(|&threads| threads > 0);
        let options = |goal| Options { goal, algorithm, threads, ..Options::default() };
        Ok(match opening.word()? {
            order::PAIRS => Self::Pairs(options(Goal::Pairs)),
            order::COUNT => Self::Count(options(Goal::Count)),
            order::ANY_PAIR => Self::AnyPair(options(Goal::Pairs)),
            order::PATHS => Self::Paths(path_options(opening)?),
            order::SUBGRAPH => Self::Subgraph,
            order::FOREST => Self::Forest(forest_limits(opening)?, None),
            order::EXPORT => Self::Forest(forest_limits(opening)?, Some(export_format(opening)?)),
            order::REFINED => Self::Refined(options(Goal::Pairs), opening.flag()?),
            order::ROUND => {
                Self::Round(Placement { count: opening.number()?, shift: opening.number()? }, opening.number()?)
            }
            _ => return Err(MALFORMED),
        })
    }

    /// Where its runs look for solved calls and leave theirs, if they are of a kind that does.
    pub fn summaries(&mut self) -> Option<&mut Option<Arc<SummaryCache>>> {
        match self {
            Self::Pairs(options) | Self::Count(options) | Self::AnyPair(options) => Some(&mut options.summaries),
            _ => None,
        }
    }

    pub fn start(&self, grammar: &Grammar, ends: Ends, budget: &Budget) -> Result<Job> {
        let query = grammar.query();
        Ok(match self {
            Self::Pairs(options) => Job::Pairs(Reach::new(query, ends, options, budget)?),
            Self::Count(options) => Job::Count(Reach::new(query, ends, options, budget)?),
            Self::AnyPair(options) => Job::AnyPair(Reach::new(query, ends, options, budget)?),
            Self::Paths(options) => Job::Paths(Box::new(Paths::new(query, ends, options, budget)?)),
            Self::Subgraph => Job::Subgraph(Box::new(Subgraph::new(query, ends, &[], budget)?)),
            Self::Forest(limits, format) => {
                Job::Forest(Box::new(ForestSearch::new(query, ends, limits, budget)?), *format)
            }
            &Self::Round(placement, own) => {
                Job::Round(Box::new(Round::new(partition::Round::new(query, ends, placement, own, budget)?, budget)))
            }
            Self::Refined(options, has_distinct_ends) => {
                let (grammars, witness) = grammar.parts();
                Job::Refined(Box::new(Refinement::new(
                    (&grammars, witness),
                    ends,
                    *has_distinct_ends,
                    options,
                    budget,
                )?))
            }
        })
    }
}

impl Job {
    pub fn run(&self) -> &dyn Run {
        match self {
            Self::Pairs(run) | Self::Count(run) | Self::AnyPair(run) => run,
            Self::Paths(run) => &**run,
            Self::Subgraph(run) => &**run,
            Self::Forest(run, _) => &**run,
            Self::Refined(run) => &**run,
            Self::Refresh(refresh) => refresh.engine(),
            Self::Round(round) => &round.run,
        }
    }

    pub fn run_mut(&mut self) -> &mut dyn Run {
        match self {
            Self::Pairs(run) | Self::Count(run) | Self::AnyPair(run) => run,
            Self::Paths(run) => &mut **run,
            Self::Subgraph(run) => &mut **run,
            Self::Forest(run, _) => &mut **run,
            Self::Refined(run) => &mut **run,
            Self::Refresh(refresh) => refresh.engine_mut(),
            Self::Round(round) => &mut round.run,
        }
    }
}

fn export_format(words: &mut Reader<'_>) -> Result<Format> {
    match words.word()? {
        format::JSON => Ok(Format::Json),
        format::DOT => Ok(Format::Dot),
        format::GRAMMAR => Ok(Format::Grammar),
        _ => Err(MALFORMED),
    }
}

/// A negative number is no bound.
fn path_options(words: &mut Reader<'_>) -> Result<PathOptions> {
    Ok(PathOptions {
        per_pair: u64::try_from(words.word()?).map_or(PerPair::All, PerPair::Shortest),
        max_length: u64::try_from(words.word()?).ok(),
        ties: words.flag()?,
        mode: match words.word()? {
            mode::WALK => PathMode::Walk,
            mode::TRAIL => PathMode::Trail,
            mode::ACYCLIC => PathMode::Acyclic,
            mode::SIMPLE => PathMode::Simple,
            _ => return Err(MALFORMED),
        },
        weight: words.optional(Reader::string)?,
        trees: words.flag()?,
        limits: PathLimits {
            path_steps: words.number()?,
            tree_nodes: words.number()?,
            tree_depth: words.number()?,
            ..PathLimits::default()
        },
        ..PathOptions::default()
    })
}

fn forest_limits(words: &mut Reader<'_>) -> Result<PathLimits> {
    Ok(PathLimits { forest_nodes: words.number()?, ..PathLimits::default() })
}
