//! Works out with which bytes each way on can start, so that hopeless choices are never made. A run
//! that shares no byte with what follows it needs no choice at all.

use polyrex_ir::Greed;
use rustc_hash::FxHashMap;

use super::program::{Guard, Instruction as I, Label, OPEN, Program};
use crate::prefilter::ByteSet;

/// The instructions that are looked through for one guard.
const HORIZON: usize = 64;

pub(super) fn add(program: &mut Program) {
    let mut ids = FxHashMap::default();
    let mut guards = vec![ByteSet::ALL];
    let mut guard_at = |program: &Program, label: Label, horizon: usize| -> (Guard, ByteSet) {
        let Some(bytes) = first_bytes(program, label, horizon) else { return (OPEN, ByteSet::ALL) };
        let id = *ids.entry(bytes).or_insert_with(|| {
            guards.push(bytes);
            guards.len() as Guard - 1
        });
        (id, bytes)
    };
    for address in 0..program.code.len() {
        program.code[address] = match program.code[address] {
            I::Fork(ways) => {
                I::Fork(ways.map(|(label, _)| (label, guard_at(program, label, HORIZON).0)))
            }
            I::Run(mut run) if !run.backward && run.greed != Greed::Possessive => {
                let (guard, bytes) = guard_at(program, address as Label + 1, HORIZON);
                run.guard = guard;
                run.gives_back &=
                    !bytes.is_disjoint(&program.classes[run.class as usize].first_bytes);
                I::Run(run)
            }
            other => other,
        };
    }
    program.start_guard = guard_at(program, 0, 4 * program.code.len()).0;
    program.guards = guards;
    program.start_check = match program.code.iter().find(|first| !matches!(first, I::Store(_))) {
        Some(&I::Assert(check)) => Some(check),
        _ => None,
    };
}

/// The bytes with which the code at `label` can start. `None` if it might get anywhere, or have any
/// effect, without consuming.
fn first_bytes(program: &Program, label: Label, horizon: usize) -> Option<ByteSet> {
    let (mut bytes, mut pending) = (ByteSet::default(), vec![label]);
    for _ in 0..horizon {
        let Some(label) = pending.pop() else { return Some(bytes) };
        match program.code[label as usize] {
            I::Char(class) => bytes |= program.classes[class as usize].first_bytes,
            I::Run(run) if !run.backward => {
                bytes |= program.classes[run.class as usize].first_bytes;
                pending.extend((run.min == 0).then_some(label + 1));
            }
            I::Fork(ways) => pending.extend(ways.map(|(label, _)| label)),
            I::Jump(target) | I::Call { entry: target, .. } => pending.push(target),
            I::JumpIf(_, target) => pending.extend([target, label + 1]),
            I::Assert(_)
            | I::Store(_)
            | I::Capture { .. }
            | I::Set(..)
            | I::Copy { .. }
            | I::Count(..)
            | I::Close { .. }
            | I::Height(_)
            | I::NewScope => pending.push(label + 1),
            I::Fail => {}
            I::Run(_)
            | I::Backref(_)
            | I::Restore(_)
            | I::Cut(_)
            | I::Return
            | I::Commit
            | I::GiveUp(_)
            | I::Match => return None,
        }
    }
    None
}
