//! Joins the three instructions of a small group, such as `(\w+)`, into one.

use polyrex_ir::Greed;

use super::program::{Instruction as I, Label, Program};

pub(super) fn small_groups(program: &mut Program) {
    // Before the first choice, look at a group or jump target, each instruction runs once an
    // attempt, and before anything that reads what it writes. Those writes need never be undone.
    let targets = program.code.iter().flat_map(|instruction| match *instruction {
        I::Fork([first, second]) => [first.0, second.0],
        I::Jump(target) | I::JumpIf(_, target) => [target; 2],
        _ => [Label::MAX; 2],
    });
    let first_target = targets.min().unwrap_or(Label::MAX) as usize;
    let mut is_final = true;
    for address in 0..program.code.len() {
        is_final &= address < first_target;
        if let [I::Store(stored), body, I::Close { group, opened }, ..] = program.code[address..]
            && stored == opened
            && leaves_no_choice(body)
        {
            program.code[address] = I::Capture { group, opened, is_final };
        }
        let instruction = program.code[address];
        is_final &= leaves_no_choice(instruction)
            || matches!(
                instruction,
                I::Store(_) | I::Capture { .. } | I::Close { .. } | I::Assert(_)
            );
    }
}

fn leaves_no_choice(instruction: I) -> bool {
    match instruction {
        I::Char(_) => true,
        I::Run(run) => !run.backward && !run.gives_back && run.greed != Greed::Lazy,
        _ => false,
    }
}
