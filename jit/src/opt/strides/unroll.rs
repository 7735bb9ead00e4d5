//! A stride of several copies of the loop's body, with one test and one poll between them all.

use rustc_hash::FxHashMap;

use super::CountedLoop;
use crate::ir::{Block, End, Graph, Op, Value};

/// The most copies.
const LONGEST_STRIDE: usize = 4;
/// The most weight in all the copies together.
const MOST_WEIGHT: usize = 96;
/// The weight of a node that has a slow path or a deopt. Others weigh one.
const HEAVY: usize = 4;

/// Unrolls `cycle`, unless it is too heavy for its test and its poll to matter.
pub fn run(graph: &mut Graph, cycle: &CountedLoop) -> bool {
    let weigh = |&node: &Value| match graph[node].op {
        Op::New(_) | Op::NewArray(_) | Op::Lock | Op::Unlock | Op::Leaf(_) | Op::Atomic(..) | Op::Copy(_) => {
            MOST_WEIGHT
        }
        Op::Check { .. } | Op::InstanceOf(..) | Op::Fits => HEAVY,
        _ => 1,
    };
    let weight: usize = cycle.nodes(graph).iter().map(weigh).sum();
    let stride = (MOST_WEIGHT / weight).min(LONGEST_STRIDE);
    if stride < 2 {
        return false;
    }
    let kinds: Vec<_> = graph[cycle.header()].parameters.iter().map(|&it| graph[it].kind).collect();
    let strider = cycle.add_strider(graph, stride, &kinds, |_, _| None);
    let first = (0..stride)
        .fold(strider.header, |next, _| copy_body(graph, cycle, stride, next, next == strider.header));
    let parameters = graph[strider.header].parameters.clone();
    graph.jump(strider.setup, strider.header, strider.starts);
    graph.jump(strider.body, first, parameters.clone());
    graph.jump(strider.exit, cycle.header(), parameters);
    cycle.demote(graph);
    true
}

/// Copies one iteration that passes the loop's test and goes on to `next`. Gives the copy of the header.
fn copy_body(graph: &mut Graph, cycle: &CountedLoop, stride: usize, next: Block, polls: bool) -> Block {
    let (test, holds) = cycle.counter.test;
    let mut values = FxHashMap::from_iter([(test, graph.int(holds.into()))]);
    let copy_of = |&block: &Block| (block, graph.add_block(graph[block].frequency / stride as f32));
    let blocks: FxHashMap<Block, Block> = cycle.blocks.iter().map(copy_of).collect();
    for block in &cycle.blocks {
        let (mut data, copy) = (graph[*block].clone(), blocks[block]);
        for &parameter in &data.parameters {
            let twin = graph.add_parameter(copy, graph[parameter].kind);
            graph[twin].stamp = graph[parameter].stamp;
            values.insert(parameter, twin);
        }
        for &original in &data.nodes {
            let mut node = graph[original].clone();
            if original != test && (polls || !matches!(node.op, Op::Poll { .. })) {
                node.inputs_mut().for_each(|input| *input = *values.get(input).unwrap_or(input));
                values.insert(original, graph.append(copy, node));
            }
        }
        if matches!(data.end, End::Branch(tested) if tested == test) {
            data.take_only(usize::from(!holds));
        }
        data.outputs_mut().for_each(|output| *output = *values.get(output).unwrap_or(output));
        for edge in &mut data.edges {
            edge.target = if edge.target == cycle.header() { next } else { blocks[&edge.target] };
        }
        (graph[copy].end, graph[copy].edges) = (data.end, data.edges);
    }
    blocks[&cycle.header()]
}
