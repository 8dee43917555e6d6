//! The steps from a pack's tests to a description that each of them satisfies.

use serde::{Deserialize, Serialize};

use super::census::Census;
use super::draft::{Draft, Group, Range};
use super::facts::{Fact, Study};
use super::layout::Layout;
use super::lines::Lines;
use super::probe::{self, Accepts, can_generate};
use super::survey::Survey;
use super::walk::Walk;
use super::{shape, write};
use crate::model::units::MIB;
use crate::model::{Result, SpecSource};
use crate::spec::{Coverage, Spec};

const MAX_TEST_BYTES: u64 = 128 * MIB;
/// The layout is looked for in this many small tests, and then tried on all.
const SEARCHED_TESTS: usize = 20;
const SMALL_TEST_BYTES: u64 = 32 << 10;
/// If other tests do not fit, some of them join the search.
const MAX_SEARCHES: usize = 5;
const ADDED_TESTS: usize = 3;

/// One test of the pack.
#[derive(Debug, Serialize)]
pub(crate) struct Example {
    pub name: String,
    pub size_bytes: u64,
    /// The groups that may get bounds of their own.
    pub groups: Vec<String>,
}

/// A test that an inferred description does not fit.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Misfit {
    /// The name of the test.
    pub test: String,
    /// The line of its input, from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Inference {
    /// It fits every test but the misfits. There is none if it would fit too few.
    pub text: Option<String>,
    pub misfits: Vec<Misfit>,
    /// How many inputs made from it the validator accepts, and how many were tried.
    pub agreement: Option<(usize, usize)>,
}

/// A line of a test, and what is wrong there.
type Fault = (usize, String);
type Read<'a> = &'a dyn Fn(usize) -> Result<Vec<u8>>;

struct Tests<'a> {
    examples: &'a [Example],
    read: Read<'a>,
    /// The tests that fit so far, the smallest first.
    fitting: Vec<usize>,
    misfits: Vec<(usize, Misfit)>,
}

/// `read` returns the input of a test. `accepts` runs the pack's validators, if it has any.
pub(crate) fn infer(
    examples: &[Example],
    read: Read<'_>,
    accepts: Option<Accepts<'_>>,
) -> Result<Inference> {
    let mut tests = Tests {
        examples,
        read,
        fitting: (0..examples.len()).collect(),
        misfits: Vec::new(),
    };
    tests
        .fitting
        .sort_by_key(|index| examples[*index].size_bytes);
    for index in tests
        .fitting
        .clone()
        .into_iter()
        .filter(|it| examples[*it].size_bytes > MAX_TEST_BYTES)
    {
        tests.reject(
            index,
            (1, "jury infers nothing from a test over 128 MiB".to_owned()),
        );
    }
    let mut inference = Inference::default();
    if let Some(survey) = tests.survey()? {
        let (groups, draft) = tests.study(&survey)?;
        let mut draft = Draft {
            groups: &groups,
            ..draft
        };
        keep_generating(&mut draft);
        if let Some(accepts) = accepts {
            let is_small =
                |it: &&usize| examples[**it].size_bytes <= probe::MAX_REMEMBERED_BYTES as u64;
            let small = tests.fitting.iter().filter(is_small).take(SEARCHED_TESTS);
            probe::refine(
                &mut draft,
                small.map(|it| read(*it)).collect::<Result<_>>()?,
                accepts,
            )?;
            inference.agreement = Some(probe::agreement(&draft, accepts)?);
        }
        inference.text =
            Some(tests.confirm(draft)?).filter(|_| tests.fitting.len() > tests.misfits.len());
    }
    tests.misfits.sort_by_key(|(index, _)| *index);
    inference.misfits = tests
        .misfits
        .into_iter()
        .map(|(_, misfit)| misfit)
        .collect();
    Ok(inference)
}

/// Leaves out the weakest facts until inputs can be made, since random values may never meet them all.
fn keep_generating(draft: &mut Draft<'_>) {
    if can_generate(draft) {
        return;
    }
    let is_optional = |index: &usize| {
        let finding = &draft.findings[*index];
        finding.is_stated && !matches!(finding.fact, Fact::Listed(_))
    };
    let mut optional: Vec<usize> = (0..draft.findings.len()).filter(is_optional).collect();
    optional.sort_by(|one, other| {
        draft.findings[*other]
            .bits
            .total_cmp(&draft.findings[*one].bits)
    });
    optional.sort_by_key(|index| !draft.findings[*index].is_certain);
    optional
        .iter()
        .for_each(|index| draft.findings[*index].is_stated = false);
    for index in optional {
        draft.findings[index].is_stated = true;
        draft.findings[index].is_stated = can_generate(draft);
    }
}

impl Tests<'_> {
    fn lines(&self, index: usize) -> Result<Lines> {
        (self.read)(index).map(Lines::new)
    }

    fn reject(&mut self, index: usize, (line, message): Fault) {
        let test = self.examples[index].name.clone();
        self.fitting.retain(|it| *it != index);
        self.misfits.push((
            index,
            Misfit {
                test,
                line,
                message,
            },
        ));
    }

    /// Returns some small tests of all sizes, or else the smallest there are.
    fn first_searched(&self) -> Vec<usize> {
        let small = self
            .fitting
            .iter()
            .filter(|it| self.examples[**it].size_bytes <= SMALL_TEST_BYTES)
            .count();
        let pool = &self.fitting[..small.max(ADDED_TESTS).min(self.fitting.len())];
        let count = pool.len().min(SEARCHED_TESTS);
        (0..count).map(|at| pool[at * pool.len() / count]).collect()
    }

    /// Returns the layout that fits most tests. The others become misfits.
    fn layout(&mut self) -> Result<Option<Layout>> {
        let mut searched = self.first_searched();
        let mut loaded = searched
            .iter()
            .map(|it| self.lines(*it))
            .collect::<Result<Vec<_>>>()?;
        let mut best: Option<(Layout, Vec<(usize, Fault)>)> = None;
        for _ in 0..MAX_SEARCHES {
            let all = Vec::from_iter(&loaded);
            // With no layout for all, that of the smallest tests shows where the others depart from it.
            let counts = std::iter::successors(Some(all.len()), |count| {
                (*count > 1 && best.is_none()).then_some(count / 2)
            });
            let Some((count, layout)) = counts
                .into_iter()
                .find_map(|count| Some((count, shape::find(&all[..count])?)))
            else {
                break;
            };
            let mut faults = Vec::new();
            for &index in &self.fitting {
                faults.extend(
                    Walk::whole(&layout, &self.lines(index)?, &mut ())
                        .err()
                        .map(|fault| (index, fault)),
                );
            }
            let unseen = faults
                .iter()
                .map(|(index, _)| *index)
                .filter(|it| !searched.contains(it));
            let added: Vec<usize> = unseen
                .take(if count == all.len() { ADDED_TESTS } else { 0 })
                .collect();
            if best
                .as_ref()
                .is_none_or(|(_, fewest)| faults.len() < fewest.len())
            {
                best = Some((layout, faults));
            }
            if added.is_empty() {
                break;
            }
            for index in added {
                searched.push(index);
                loaded.push(self.lines(index)?);
            }
        }
        let Some((layout, faults)) = best else {
            if let Some(&first) = self.fitting.first() {
                self.reject(
                    first,
                    (
                        1,
                        "no layout that jury knows fits this test, which is the smallest"
                            .to_owned(),
                    ),
                );
            }
            return Ok(None);
        };
        faults
            .into_iter()
            .for_each(|(index, fault)| self.reject(index, fault));
        Ok(Some(layout))
    }

    fn survey(&mut self) -> Result<Option<Survey>> {
        let Some(layout) = self
            .layout()?
            .filter(|_| self.fitting.len() > self.misfits.len())
        else {
            return Ok(None);
        };
        let mut census = Census::new(&layout);
        for index in self.fitting.clone() {
            census.test = index;
            if let Err(fault) = Walk::whole(&layout, &self.lines(index)?, &mut census) {
                self.reject(index, fault);
            }
        }
        let mut unlisted = census
            .columns
            .iter()
            .filter(|column| column.words.is_none());
        if let Some((index, line)) = unlisted.find_map(|column| column.foreign_at) {
            self.reject(
                index,
                (
                    line as usize,
                    "a description can hold text outside ASCII only as a short list of words"
                        .to_owned(),
                ),
            );
            return Ok(None);
        }
        Ok(Some(Survey::new(layout, census.columns)))
    }

    /// Finds the facts and the ranges, in all tests and in each group.
    fn study<'s>(&self, survey: &'s Survey) -> Result<(Vec<Group>, Draft<'s>)> {
        let id_count = survey.layout.slots.len();
        let (mut study, mut extents, mut groups) = (
            Study::new(survey),
            vec![None; id_count],
            Vec::<Group>::new(),
        );
        for &index in &self.fitting {
            let lines = self.lines(index)?;
            let Some(table) = survey.table(&lines) else {
                continue;
            };
            study.add(&table);
            for name in &self.examples[index].groups {
                if groups.iter().all(|group| group.name != *name) {
                    groups.push(Group {
                        name: name.clone(),
                        peaks: vec![None; id_count],
                    });
                }
            }
            for (id, (low, high)) in (0..id_count).filter_map(|id| Some((id, table.extent(id)?))) {
                let (least, most) = extents[id].unwrap_or((low, high));
                extents[id] = Some((low.min(least), high.max(most)));
                for group in groups
                    .iter_mut()
                    .filter(|it| self.examples[index].groups.contains(&it.name))
                {
                    group.peaks[id] = group.peaks[id].max(Some(high));
                }
            }
        }
        groups.sort_by(|one, other| one.name.cmp(&other.name));
        let draft = Draft {
            survey,
            findings: study.findings(),
            ranges: extents
                .into_iter()
                .map(|it| Range::new(it.unwrap_or_default()))
                .collect(),
            added_letters: vec![0; id_count],
            groups: &[],
            pinned: None,
            test_count: self.fitting.len(),
            is_loose: false,
        };
        Ok((groups, draft))
    }

    /// Returns the text, after holding every test to it just as `validate` would.
    fn confirm(&mut self, mut draft: Draft<'_>) -> Result<String> {
        let parse = |draft: &Draft<'_>| {
            let text = write::text(draft);
            Spec::parse(&SpecSource {
                text,
                file: "the inferred description".to_owned(),
                first_line: 1,
            })
        };
        let (strict, loose) = (
            parse(&draft)?,
            parse(&Draft {
                is_loose: true,
                ..draft.clone()
            })?,
        );
        for index in self.fitting.clone() {
            let (input, groups) = ((self.read)(index)?, &self.examples[index].groups);
            let check = |spec: &Spec| spec.validate(&input, groups, &mut Coverage::default());
            if draft.is_loose || check(&strict).is_err() {
                match check(&loose) {
                    Ok(()) => draft.is_loose = true,
                    Err(violation) => self.reject(index, (violation.line, violation.message)),
                }
            }
        }
        draft.test_count = self.fitting.len();
        Ok(write::text(&draft))
    }
}
