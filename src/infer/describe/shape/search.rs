//! Reads tests side by side, and extends the cheapest unfinished layout until one fits.
//!
//! A repeat of several lines is guessed from its first pass in each test, and checked against the
//! other passes when it is closed. Work is counted in steps, so every machine gets the same result.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::counts::{self, Name};
use super::forms::{Context, Form, forms};
use super::rows::{closing_line, fixed_row_counts, may_run_to_end, varied_rows};
use crate::infer::describe::layout::{Item, Layout, Length, Part, ROOT};
use crate::infer::describe::lines::Lines;
use crate::infer::describe::term::{Id, Term};
use crate::infer::describe::walk::{Walk, Walked};

const REPEAT_COST: u32 = 8;
const CLOSING_LINE_COST: u32 = 30;
const UNTIL_END_COST: u32 = 60;
/// The cost of an open length for each test, since every test that it fits could have had a count.
const OPEN_COST_PER_TEST: u32 = 15;
const SPARED_TEST_COST: u32 = 60;
/// Two like lines in one repeat are less usual than two repeats.
const LIKE_LINES_COST: u32 = 25;
const MAX_PARTS: usize = 16;
const MAX_OPEN_REPEATS: usize = 2;
/// So many layouts that reach the same place in every test are followed further.
const MAX_VISITS: u32 = 3;
const MAX_NODES: usize = 1500;
const MAX_LINES_READ: usize = 60_000_000;

#[derive(Debug, Clone, Copy)]
pub(super) struct Freedom {
    pub has_open_lengths: bool,
    /// How many tests the layout need not fit.
    pub spare_tests: usize,
}

pub(super) struct Found {
    pub layout: Layout,
    pub cost: u32,
}

/// The whole input, or a repeat that is not closed yet.
#[derive(Clone)]
struct Frame {
    repeat: Option<(Id, Length)>,
    parts: Vec<Part>,
    /// How many names were in sight when it was opened.
    outer_names: usize,
}

#[derive(Clone)]
struct Cursor<'a> {
    walk: Walk<'a>,
    /// The number of frames that were open when a repeat turned out to be empty in this test.
    empty_at_depth: Option<usize>,
}

#[derive(Clone)]
struct Node<'a> {
    cost: u32,
    frames: Vec<Frame>,
    names: Vec<Name>,
    next_id: Id,
    cursors: Vec<Cursor<'a>>,
    spare_tests: usize,
    is_open: bool,
}

struct Search<'a> {
    freedom: Freedom,
    test_count: usize,
    to_beat: u32,
    /// The keys are the priority, and a serial number that makes ties go to the earlier node.
    queue: BTreeMap<(u32, usize), Node<'a>>,
    serial: usize,
    lines_read: usize,
}

/// Returns the cheapest layout found, if it costs less than `to_beat`.
pub(super) fn search(tests: &[&Lines], freedom: Freedom, to_beat: u32) -> Option<Found> {
    let mut search = Search {
        freedom,
        test_count: tests.len(),
        to_beat,
        queue: BTreeMap::new(),
        serial: 0,
        lines_read: 0,
    };
    let cursors = tests.iter().map(|lines| Cursor {
        walk: Walk::new(lines),
        empty_at_depth: None,
    });
    search.offer(Node {
        cost: 0,
        frames: vec![Frame {
            repeat: None,
            parts: Vec::new(),
            outer_names: 0,
        }],
        names: Vec::new(),
        next_id: ROOT + 1,
        cursors: cursors.collect(),
        spare_tests: freedom.spare_tests,
        is_open: false,
    });
    let (mut visits, mut expanded) = (HashMap::<_, u32>::default(), 0);
    while let Some((_, mut node)) = search.queue.pop_first() {
        if node.is_finished() {
            let layout = Layout::new(node.frames.pop()?.parts, node.next_id);
            return Some(Found {
                layout,
                cost: node.cost,
            });
        }
        let visit_count = visits.entry(node.place()).or_default();
        *visit_count += 1;
        if *visit_count <= MAX_VISITS && expanded < MAX_NODES && search.lines_read < MAX_LINES_READ
        {
            expanded += 1;
            search.expand(&node);
        }
    }
    None
}

impl<'a> Node<'a> {
    fn is_finished(&self) -> bool {
        matches!(&self.frames[..], [root] if !root.parts.is_empty())
            && self.cursors.iter().all(|it| it.walk.lines_left() == 0)
    }

    fn place(&self) -> (Vec<usize>, Vec<Option<Term>>) {
        let counts = self.frames.iter().map(|frame| match &frame.repeat {
            Some((_, Length::Counted(term))) => Some(term.clone()),
            _ => None,
        });
        (
            self.cursors.iter().map(|it| it.walk.at).collect(),
            counts.collect(),
        )
    }

    fn walks(&self) -> impl Iterator<Item = &Walk<'a>> + Clone {
        let awake = self.cursors.iter().filter(|it| it.empty_at_depth.is_none());
        awake.map(|it| &it.walk)
    }

    fn repeat(&self) -> Option<(Id, &Length)> {
        let (scope, length) = self.frames.last()?.repeat.as_ref()?;
        Some((*scope, length))
    }

    fn mark_used(&mut self, length: &Length) {
        if let Length::Counted(term) = length {
            let ids = term.ids();
            self.names
                .iter_mut()
                .for_each(|name| name.is_used |= ids.contains(&name.id));
        }
    }

    fn add(&mut self, part: Part) {
        match &part {
            Part::Line(items) => {
                for item in items {
                    match item {
                        Item::Array { length, .. } => self.mark_used(length),
                        Item::Single(id) if self.walks().all(|walk| walk.value(*id) >= Some(0)) => {
                            self.names.push(Name {
                                id: *id,
                                is_used: false,
                            });
                        }
                        Item::Single(_) => {}
                    }
                }
            }
            Part::Repeat { length, .. } => self.mark_used(length),
            Part::OneOf(_) => {}
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.parts.push(part);
        }
    }
}

impl<'a> Search<'a> {
    fn open_cost(&self) -> u32 {
        OPEN_COST_PER_TEST * self.test_count as u32
    }

    fn offer(&mut self, node: Node<'a>) {
        // Without this discount, the search would run out of steps before it tried an open length.
        let priority = node.cost - if node.is_open { self.open_cost() } else { 0 };
        if node.cost < self.to_beat {
            self.serial += 1;
            self.queue.insert((priority, self.serial), node);
        }
        if self.queue.len() > 4 * MAX_NODES {
            self.queue.pop_last();
        }
    }

    /// Takes a step in every test. Returns `None` if more tests fail than can be spared.
    fn step(
        &mut self,
        node: &Node<'a>,
        cost: u32,
        step: impl Fn(&mut Cursor<'a>) -> Walked,
    ) -> Option<Node<'a>> {
        let (mut cursors, mut spare_tests, mut cost) =
            (Vec::new(), node.spare_tests, node.cost + cost);
        for cursor in &node.cursors {
            let mut next = cursor.clone();
            let outcome = step(&mut next);
            self.lines_read += 1 + next.walk.at - cursor.walk.at;
            match outcome {
                Ok(()) => cursors.push(next),
                Err(_) => {
                    (spare_tests, cost) = (spare_tests.checked_sub(1)?, cost + SPARED_TEST_COST)
                }
            }
        }
        Some(Node {
            cost,
            frames: node.frames.clone(),
            names: node.names.clone(),
            cursors,
            spare_tests,
            ..*node
        })
    }

    fn expand(&mut self, node: &Node<'a>) {
        self.close(node);
        if node
            .frames
            .last()
            .is_none_or(|frame| frame.parts.len() >= MAX_PARTS)
        {
            return;
        }
        let examples: Vec<Walk<'a>> = node
            .walks()
            .filter(|it| it.lines_left() > 0)
            .cloned()
            .collect();
        for form in forms(&examples, self.context(node, node.repeat(), node.next_id)) {
            self.append(node, form);
        }
        for (length, cost) in self.lengths(node) {
            self.rows(node, &length, cost);
            self.open(node, length, cost);
        }
    }

    fn context<'n>(
        &self,
        node: &'n Node<'a>,
        repeat: Option<(Id, &Length)>,
        next_id: Id,
    ) -> Context<'n> {
        Context {
            names: &node.names,
            position: repeat
                .and_then(|(scope, length)| matches!(length, Length::Counted(_)).then_some(scope)),
            is_repeated: repeat.is_some(),
            next_id,
            test_count: self.test_count,
            allows_open_words: self.freedom.has_open_lengths,
            // Lines of numbers with no count at all would fit any input.
            allows_open_numbers: self.freedom.has_open_lengths && !node.is_open,
        }
    }

    fn append(&mut self, node: &Node<'a>, form: Form) {
        let cost = form.cost + if form.is_open { self.open_cost() } else { 0 };
        let read = |cursor: &mut Cursor<'a>| match cursor.empty_at_depth {
            None => cursor.walk.part(&form.part, &mut ()),
            Some(_) => Ok(()),
        };
        if let Some(mut next) = self.step(node, cost, read) {
            (next.next_id, next.is_open) = (form.next_id, next.is_open || form.is_open);
            next.add(form.part);
            self.offer(next);
        }
    }

    /// Lists what may count a repeat that starts here.
    fn lengths(&self, node: &Node<'a>) -> Vec<(Length, u32)> {
        let mut terms = counts::terms(&node.names, None);
        let walks = Vec::from_iter(node.walks());
        let fixed = fixed_row_counts(&walks, node.spare_tests)
            .into_iter()
            .map(|rows| Term::Constant(rows as i128));
        terms.extend(fixed.map(|term| (term, counts::fixed_cost(self.test_count))));
        let mut lengths = Vec::new();
        for (term, cost) in terms {
            let fitting =
                |walk: &Walk<'a>| walk.count(&term).ok().filter(|it| *it <= walk.lines_left());
            let misfits = node.walks().filter(|walk| fitting(walk).is_none());
            let passes = node.walks().filter_map(fitting);
            if misfits.take(node.spare_tests + 1).count() <= node.spare_tests
                && passes.clone().any(|it| it > 0)
            {
                let cost = cost + counts::shortness_cost(passes);
                lengths.push((Length::Counted(term), cost));
            }
        }
        if node.frames.len() == 1 {
            let open = |closing| Length::Open {
                count: node.next_id,
                closing,
            };
            lengths.extend(closing_line(&walks).map(|line| {
                (
                    open(Some(line)),
                    CLOSING_LINE_COST + 40 / self.test_count as u32,
                )
            }));
            if self.freedom.has_open_lengths && may_run_to_end(&walks, &node.names) {
                lengths.push((open(None), UNTIL_END_COST));
            }
        }
        lengths
    }

    /// Tries a repeat of one line, whose form is guessed from all its passes.
    fn rows(&mut self, node: &Node<'a>, length: &Length, cost: u32) {
        let scope = node.next_id + usize::from(matches!(length, Length::Open { .. }));
        let is_open = matches!(length, Length::Open { closing: None, .. });
        let mut examples = Vec::new();
        for walk in node.walks() {
            let rows = match length {
                Length::Counted(term) => walk.count(term).unwrap_or(0).min(walk.lines_left()),
                Length::Open { closing, .. } => walk
                    .lines_left()
                    .saturating_sub(usize::from(closing.is_some())),
            };
            self.lines_read += rows;
            examples.extend(varied_rows(walk, scope, rows));
        }
        let mut context = self.context(node, Some((scope, length)), scope + 1);
        context.allows_open_numbers &= !is_open;
        // 2*N or N+M lines are more often two lists.
        let may_be_two = matches!(length, Length::Counted(term) if term.as_shifted().is_none() && !term.ids().is_empty());
        for form in forms(&examples, context) {
            let repeat = Form {
                part: Part::Repeat {
                    scope,
                    length: length.clone(),
                    body: vec![form.part],
                },
                cost: REPEAT_COST + cost + form.cost * (1 + u32::from(may_be_two)),
                next_id: form.next_id,
                is_open: form.is_open || is_open,
            };
            self.append(node, repeat);
        }
    }

    /// Starts a repeat of several lines.
    fn open(&mut self, node: &Node<'a>, length: Length, cost: u32) {
        let is_usual = match &length {
            Length::Counted(term) => term
                .as_shifted()
                .is_some_and(|(_, offset)| matches!(offset, -1..=0)),
            Length::Open { .. } => true,
        };
        if !is_usual || node.frames.len() > MAX_OPEN_REPEATS {
            return;
        }
        let scope = node.next_id + usize::from(matches!(length, Length::Open { .. }));
        let is_open = matches!(length, Length::Open { closing: None, .. });
        let depth = node.frames.len() + 1;
        let enter = |cursor: &mut Cursor<'a>| {
            if cursor.empty_at_depth.is_none() {
                cursor.empty_at_depth = (!cursor.walk.has_pass(0, &length)?).then_some(depth);
                cursor.walk.enter(scope, 1);
            }
            Ok(())
        };
        let cost = REPEAT_COST + cost + if is_open { self.open_cost() } else { 0 };
        if let Some(mut next) = self.step(node, cost, enter) {
            next.mark_used(&length);
            (next.next_id, next.is_open) = (scope + 1, next.is_open || is_open);
            let outer_names = next.names.len();
            next.frames.push(Frame {
                repeat: Some((scope, length)),
                parts: Vec::new(),
                outer_names,
            });
            self.offer(next);
        }
    }

    /// Ends the innermost repeat, or the input, giving up any tests that do not end here.
    fn close(&mut self, node: &Node<'a>) {
        let Some(frame) = node.frames.last() else {
            return;
        };
        let Some((scope, length)) = &frame.repeat else {
            let end = |cursor: &mut Cursor<'a>| cursor.walk.end();
            let ended = (!frame.parts.is_empty()).then(|| self.step(node, 0, end));
            return ended
                .flatten()
                .into_iter()
                .for_each(|next| self.offer(next));
        };
        let are_alike = match &frame.parts[..] {
            [] | [Part::Line(_) | Part::OneOf(_)] => return,
            [Part::Line(one), Part::Line(other)] => one
                .iter()
                .map(Item::length)
                .eq(other.iter().map(Item::length)),
            _ => false,
        };
        let depth = node.frames.len();
        let finish = |cursor: &mut Cursor<'a>| {
            let done = match cursor.empty_at_depth {
                None => 1,
                Some(empty) if empty == depth => 0,
                Some(_) => return Ok(()),
            };
            cursor.empty_at_depth = None;
            cursor
                .walk
                .passes_after(done, *scope, length, &frame.parts, &mut ())
        };
        if let Some(mut next) = self.step(node, LIKE_LINES_COST * u32::from(are_alike), finish) {
            next.frames.pop();
            next.names.truncate(frame.outer_names);
            next.add(Part::Repeat {
                scope: *scope,
                length: length.clone(),
                body: frame.parts.clone(),
            });
            self.offer(next);
        }
    }
}
