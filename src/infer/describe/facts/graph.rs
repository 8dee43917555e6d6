//! Checks the facts about trees and graphs.

use super::fact::{Edges, Property};
use super::support::{Support, total};
use crate::infer::describe::table::Table;
use crate::infer::describe::term::{Id, Term};
use crate::spec::Shape;

fn vertex(value: i128, first: i128, vertices: usize) -> Option<usize> {
    usize::try_from(value - first)
        .ok()
        .filter(|it| *it < vertices)
}

pub(super) fn shape(
    table: &Table<'_>,
    outer: Id,
    edges: Edges,
    property: Property,
) -> Option<Support> {
    total(
        table
            .runs(edges.scope)
            .enumerate()
            .map(|(outer_pass, run)| {
                let vertices = table.eval(&Term::Value(edges.vertices), outer, outer_pass)?;
                let vertices = usize::try_from(vertices)
                    .ok()
                    .filter(|it| u32::try_from(*it).is_ok())?;
                let end = |side: usize, pass: usize| {
                    vertex(table.values[edges.ends[side]][pass], edges.first, vertices)
                };
                let list: Option<Vec<[usize; 2]>> = run
                    .map(|pass| Some([end(0, pass)?, end(1, pass)?]))
                    .collect();
                one_graph(list?, vertices, property)
            }),
    )
}

fn one_graph(list: Vec<[usize; 2]>, vertices: usize, property: Property) -> Option<Support> {
    let density = list.len() as f64 / vertices.max(1) as f64;
    let is_large = f64::from(u8::from(list.len() >= 3));
    let (plain, loopless) = (
        Shape::default(),
        Shape {
            loopless: true,
            ..Shape::default()
        },
    );
    let (shape, bits) = match property {
        Property::Graph => (plain, 0.0),
        Property::Simple => (
            Shape {
                simple: true,
                ..loopless
            },
            density + density * density,
        ),
        Property::SimpleDirected => (
            Shape {
                simple: true,
                directed: true,
                ..loopless
            },
            (density + density * density) / 2.0,
        ),
        Property::Unrepeated => (
            Shape {
                simple: true,
                ..plain
            },
            density * density,
        ),
        Property::Connected => (
            Shape {
                connected: true,
                ..plain
            },
            1.5,
        ),
        Property::Forest => (
            Shape {
                acyclic: true,
                ..loopless
            },
            2.0 * density.powi(3),
        ),
        Property::AcyclicDirected => (
            Shape {
                acyclic: true,
                directed: true,
                ..loopless
            },
            (list.len() + 1).saturating_sub(vertices) as f64 / 2.0,
        ),
        Property::Rooted => (Shape::ROOTED_TREE, list.len() as f64 - 1.0),
    };
    let is_full = list.as_flattened().contains(&vertices.wrapping_sub(1));
    let support = Support {
        reached: is_full.then_some(vertices as i128),
        ..Support::of(bits * is_large)
    };
    shape.fits(list, vertices).then_some(support)
}

pub(super) fn parents(table: &Table<'_>, scope: Id, field: Id, root: i128) -> Option<Support> {
    total(table.runs(scope).map(|run| {
        let vertices = run.len() + 1;
        let edge =
            |(child, parent): (usize, &i128)| Some([vertex(*parent, root, vertices)?, child]);
        let list: Option<Vec<[usize; 2]>> =
            (1..).zip(&table.values[field][run]).map(edge).collect();
        Shape::ROOTED_TREE
            .fits(list?, vertices)
            .then(|| Support::of((vertices as f64).log2()))
    }))
}
