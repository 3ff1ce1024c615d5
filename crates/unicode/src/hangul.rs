//! Hangul syllables, whose parts and names follow from their code points.

const FIRST_SYLLABLE: u32 = 0xAC00;
const FIRST_LEAD: u32 = 0x1100;
const FIRST_VOWEL: u32 = 0x1161;
/// One before the first tail, since tail 0 is none.
const NO_TAIL: u32 = 0x11A7;

const LEADS: u32 = 19;
const VOWELS: u32 = 21;
const TAILS: u32 = 28;

const LEAD_NAMES: &str = "G,GG,N,D,DD,R,M,B,BB,S,SS,,J,JJ,C,K,T,P,H";
const VOWEL_NAMES: &str = "A,AE,YA,YAE,EO,E,YEO,YE,O,WA,WAE,OE,YO,U,WEO,WE,WI,YU,EU,YI,I";
const TAIL_NAMES: &str = ",G,GG,GS,N,NJ,NH,D,L,LG,LM,LB,LS,LT,LP,LH,M,B,BS,S,SS,NG,J,C,K,T,P,H";

/// The position of `c` among the `count` code points from `first`.
fn index(c: char, first: u32, count: u32) -> Option<u32> {
    u32::from(c).checked_sub(first).filter(|&index| index < count)
}

fn syllable_index(c: char) -> Option<u32> {
    index(c, FIRST_SYLLABLE, LEADS * VOWELS * TAILS)
}

fn syllable(lead: u32, vowel: u32, tail: u32) -> Option<char> {
    char::from_u32(FIRST_SYLLABLE + (lead * VOWELS + vowel) * TAILS + tail)
}

/// Splits off the last letter of a syllable.
pub(crate) fn decompose(c: char) -> Option<[char; 2]> {
    let index = syllable_index(c)?;
    let (first, second) = match (index / TAILS, index % TAILS) {
        (open, 0) => (FIRST_LEAD + open / VOWELS, FIRST_VOWEL + open % VOWELS),
        (_, tail) => (u32::from(c) - tail, NO_TAIL + tail),
    };
    Some([char::from_u32(first)?, char::from_u32(second)?])
}

pub(crate) fn compose(first: char, second: char) -> Option<char> {
    if let Some(lead) = index(first, FIRST_LEAD, LEADS) {
        return syllable(lead, index(second, FIRST_VOWEL, VOWELS)?, 0);
    }
    syllable_index(first).filter(|index| index % TAILS == 0)?;
    let tail = index(second, NO_TAIL, TAILS).filter(|&tail| tail > 0)?;
    char::from_u32(u32::from(first) + tail)
}

/// The syllable that is spelled `sound`, such as `GAG`.
pub(crate) fn by_sound(sound: &str) -> Option<char> {
    let is_vowel = |c| "AEIOUWY".contains(c);
    let (start, end) = (sound.find(is_vowel)?, sound.rfind(is_vowel)? + 1);
    let position =
        |names: &'static str, part| names.split(',').zip(0..).find(|&(name, _)| name == part);
    syllable(
        position(LEAD_NAMES, &sound[..start])?.1,
        position(VOWEL_NAMES, &sound[start..end])?.1,
        position(TAIL_NAMES, &sound[end..])?.1,
    )
}
