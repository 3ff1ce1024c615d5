//! Reads ahead in the finished code for what must hold where a run stops, or an attempt starts.

use polyrex_ir::Folding;

use crate::backtrack::program::{Instruction as I, Program, Repetition, Run, When};

/// The instructions that are looked through.
const NEARBY: usize = 8;

/// Notes for each run the assertion and the backreference that come directly after it, if any, and
/// for the program the assertion that it starts with.
pub(super) fn note_what_comes_next(program: &mut Program) {
    for address in 0..program.code.len() {
        if let I::Run(run @ Run { backward: false, .. }) = program.code[address] {
            program.code[address] = I::Run(with_what_follows(run, program, address + 1));
        }
    }
    program.start_assertion = match program.code.iter().find(|it| !matches!(it, I::Store(_))) {
        Some(&I::Assert(assertion)) => Some(assertion),
        _ => None,
    };
}

fn with_what_follows(mut run: Run, program: &Program, mut address: usize) -> Run {
    // Each group that is closed on the way, with whether it was opened before the run's end.
    let (mut stored, mut closed) = (Vec::new(), Vec::new());
    for _ in 0..NEARBY {
        match program.code[address..] {
            [I::Store(register), ..] => stored.push(register),
            [I::Close { group, opened }, ..] => {
                closed.push((group, opened == program.opened(group) && !stored.contains(&opened)));
            }
            [I::Assert(assertion), ..] => run.assertion = run.assertion.or(Some(assertion)),
            // These lead into the first iteration of `\1+` and of `\1{2,}`.
            [I::Jump(target), ..] => {
                address = target as usize;
                continue;
            }
            [I::Set(counter, Some(0)), I::JumpIf(When::Below(tested, 1..), target), ..]
                if counter == tested =>
            {
                address = target as usize;
                continue;
            }
            [I::Backref(backref), ..] => {
                let backref = &program.backrefs[backref as usize];
                let (&[group], false) = (&backref.groups[..], backref.is_cut_short) else { break };
                debug_assert!(backref.folding.keeps_ascii_apart());
                let is_exact = backref.folding == Folding::Exact;
                run.repetition = match closed.iter().rfind(|closed| closed.0 == group) {
                    Some((_, false)) => None,
                    closed => Some(Repetition { group, is_square: closed.is_some(), is_exact }),
                };
                break;
            }
            _ => break,
        }
        address += 1;
    }
    run
}
