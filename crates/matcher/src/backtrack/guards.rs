//! Works out with which bytes each way on can start, so that hopeless choices are never made. A run
//! that shares no byte with what follows it needs no choice at all.

use polyrex_ir::{Backref, CharSet, Folding, Greed, UnsetGroup};
use rustc_hash::FxHashMap;

use super::class::Class;
use super::program::{Guard, Instruction as I, Label, OPEN, Program, Register};
use crate::prefilter::ByteSet;

/// The instructions that are looked through for one guard.
const HORIZON: usize = 64;

/// The lazy runs that get a class of their own.
const MAX_LAZY_RUNS: usize = 64;

/// `opened` is the first of the registers that hold where each group opened.
pub(super) fn add(program: &mut Program, opened: Register, single_byte: bool) {
    let openings = first_bytes_of_groups(program, opened);
    let mut lazy_runs = 0..MAX_LAZY_RUNS;
    let mut ids = FxHashMap::default();
    let mut guards = vec![ByteSet::ALL];
    let mut guard_at = |program: &Program, label: Label, horizon: usize| -> (Guard, ByteSet) {
        let Some(bytes) = first_bytes(program, &openings, label, horizon, None) else {
            return (OPEN, ByteSet::ALL);
        };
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
                if run.greed == Greed::Lazy
                    && run.max == u32::MAX
                    && guard != OPEN
                    && lazy_runs.next().is_some()
                {
                    let unguarded: CharSet =
                        (0..0x80).filter(|&byte| !bytes.contains(byte)).map(char::from).collect();
                    let members = unguarded.intersection(&program.classes[run.class as usize].set);
                    run.passed_over = Some(program.classes.len() as u32);
                    program.classes.push(Class::new(&members, single_byte));
                }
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

/// The bytes with which each group's text can start, if it is never empty.
fn first_bytes_of_groups(program: &Program, opened: Register) -> Vec<Option<ByteSet>> {
    let mut openings = vec![Some(ByteSet::default()); program.slots / 2];
    for (label, instruction) in
        (0..).zip(&program.code).take_while(|_| !program.backrefs.is_empty())
    {
        if let I::Store(register) = *instruction
            && let Some(group) = register.checked_sub(opened)
            && let Some(all) = openings.get_mut(group as usize)
        {
            *all = all
                .zip(first_bytes(program, &[], label, HORIZON, Some(group)))
                .map(|(all, these)| all | these);
        }
    }
    openings
}

/// The bytes with which the code at `label` can start. `None` if it might get anywhere, have any
/// effect or close `group`, without consuming.
fn first_bytes(
    program: &Program,
    openings: &[Option<ByteSet>],
    label: Label,
    horizon: usize,
    group: Option<u32>,
) -> Option<ByteSet> {
    let (mut bytes, mut pending) = (ByteSet::default(), vec![label]);
    for _ in 0..horizon {
        let Some(label) = pending.pop() else { return Some(bytes) };
        match program.code[label as usize] {
            I::Char(class) => bytes |= program.classes[class as usize].first_bytes,
            I::Run(run) if !run.backward => {
                bytes |= program.classes[run.class as usize].first_bytes;
                pending.extend((run.min == 0).then_some(label + 1));
            }
            I::Close { group: closed, .. } if Some(closed) == group => return None,
            // What a lookahead consumes is no part of the group.
            I::NewScope if group.is_some() => return None,
            I::Backref(backref) => {
                let Backref { groups, folding: Folding::Exact, unset: UnsetGroup::Fails } =
                    &program.backrefs[backref as usize]
                else {
                    return None;
                };
                for &group in groups {
                    bytes |= (*openings.get(group as usize)?)?;
                }
            }
            I::Fork(ways) => pending.extend(ways.map(|(label, _)| label)),
            I::Jump(target) | I::Call { entry: target, .. } => pending.push(target),
            I::JumpIf(_, target) => pending.extend([target, label + 1]),
            I::Assert(_)
            | I::Store(_)
            | I::Set(..)
            | I::Copy { .. }
            | I::Count(..)
            | I::Close { .. }
            | I::Height(_)
            | I::NewScope => pending.push(label + 1),
            I::Fail => {}
            I::Run(_)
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
